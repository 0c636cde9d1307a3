//! Why a certificate could not be made or read.

use crate::error::Error;

/// Why a certificate could not be made or read.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CertificateError {
    /// The search kept no record, or lost it.
    #[error(
        "the search has no record of all its cubes: it has to be recorded from its start in one process, not resumed from a checkpoint, and the record has to fit the memory limit"
    )]
    NotRecorded,

    /// The lower bound is -∞, so there is nothing to prove.
    #[error("the search has no finite lower bound to prove")]
    NoLowerBound,

    /// The proof would rest on a rule that gives no reasons.
    #[error("the rule gives no reasons that can be checked: use the default rule")]
    NoReason,

    /// The search has no solution.
    #[error(transparent)]
    Search(#[from] Error),

    /// The text is a certificate in the format of a later release.
    #[error("the certificate has format version {version}, which needs a later release of qbnb")]
    #[non_exhaustive]
    LaterVersion {
        /// The version that it states.
        version: u64,
    },

    /// The text is damaged, or is no certificate.
    #[error("line {line} of the certificate should have {expected}")]
    #[non_exhaustive]
    Malformed {
        /// The line, counted from 1.
        line: usize,
        /// What was not found there.
        expected: &'static str,
    },
}
