//! Why a study could not be run or saved.

use std::io;
use std::path::PathBuf;

use qbnb_core::Error;
use qbnb_problems::cloud::CloudError;

/// Why a [`Study`](crate::Study) could not be run, or its report written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// A problem or its constants could not be set up.
    #[error(transparent)]
    SetUp(#[from] Error),

    /// A problem on generated clouds could not be set up.
    #[error(transparent)]
    Cloud(#[from] CloudError),

    /// A search failed.
    #[error("{method} failed on {problem}: {cause}")]
    #[non_exhaustive]
    Search {
        /// The name of the problem.
        problem: String,
        /// The name of the method.
        method: String,
        /// What went wrong.
        cause: Error,
    },

    /// A file or directory could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// Its path.
        path: PathBuf,
        /// What the system reported.
        cause: io::Error,
    },
}
