//! A search that fails keeps its bounds.

use super::solution::Solution;
use crate::error::Error;

/// The error that ended a search, with the best result that it had by then.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{cause}")]
pub struct SolveError {
    cause: Error,
    solution: Option<Box<Solution>>,
}

impl SolveError {
    pub(crate) fn new(cause: Error, solution: Option<Solution>) -> Self {
        let solution = solution.map(Box::new);
        Self { cause, solution }
    }

    /// What went wrong.
    #[must_use]
    pub fn cause(&self) -> &Error {
        &self.cause
    }

    /// Valid bounds and the best point so far, if the search had found a point.
    #[must_use]
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_deref()
    }
}

impl From<Error> for SolveError {
    fn from(cause: Error) -> Self {
        Self::new(cause, None)
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        error.cause
    }
}
