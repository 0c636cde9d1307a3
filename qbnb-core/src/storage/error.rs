//! Why a checkpoint could not be saved, or was refused.

use std::io;
use std::sync::Arc;

/// Why a checkpoint could not be saved, or was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// The reader failed.
    #[error("cannot be read: {0}")]
    Read(Arc<io::Error>),

    /// The writer failed. A file that was to be replaced is as it was.
    #[error("cannot be saved: {0}")]
    Write(Arc<io::Error>),

    /// Another search, in this process or in another, is running with the same file.
    #[error("is in use by another search: wait until that stops, or choose another file")]
    InUse,

    /// The file has changed since this search read or saved it, and is left as it is.
    #[error(
        "has been replaced since this search last had it, and may hold newer work: start again from it, or save to another file"
    )]
    Superseded,

    /// The data is something else.
    #[error("is not a qbnb checkpoint")]
    NotACheckpoint,

    /// A later release wrote it.
    #[error("has format version {found}, and this release reads up to version {supported}")]
    #[non_exhaustive]
    NewerVersion {
        /// The version of the data.
        found: u32,
        /// The latest version that this release knows.
        supported: u32,
    },

    /// The data ends too early.
    #[error("is truncated")]
    Truncated,

    /// A checksum is wrong.
    #[error("is damaged: a checksum does not match")]
    Damaged,

    /// The checksums are right, but no search could have written the data.
    #[error("is invalid: {0}")]
    Invalid(&'static str),

    /// It was saved for another function, or for other data.
    #[error("belongs to another problem: the function or its data differ")]
    OtherFunction,

    /// It was saved for another box.
    #[error("belongs to another problem: the domain differs")]
    OtherDomain,

    /// It holds a search for each part of a sum, and the rule needs the function whole.
    #[error(
        "holds the parts of a sum one by one, which this rule cannot take up: resume with the rule that saved it"
    )]
    Separated,
}

impl CheckpointError {
    pub(crate) fn reading(cause: io::Error) -> Self {
        Self::Read(Arc::new(cause))
    }

    pub(crate) fn writing(cause: io::Error) -> Self {
        Self::Write(Arc::new(cause))
    }
}
