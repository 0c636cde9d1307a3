//! Why a search stops.

use std::fmt;

/// Why a search stopped. The bounds are valid whatever it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The gap is within the tolerance.
    Converged,
    /// The time limit was reached.
    TimeLimit,
    /// The next split would have passed the limit on cubes.
    CubeLimit,
    /// The open cubes and the tapes reached the memory limit.
    MemoryLimit,
    /// The caller stopped the search, or has not run it to its end.
    Cancelled,
    /// Rounding keeps the gap above the tolerance.
    PrecisionLimit,
    /// Near [`Solution::unresolved_point`](crate::Solution::unresolved_point) no finite bound holds
    /// or can be proved, as at a pole.
    NoLowerBound,
    /// What the rule assumes is false, so the lower bound is -∞. See
    /// [`Solution::contradiction`](crate::Solution::contradiction).
    Contradicted,
    /// An error ended the search. The solution is that of a [`SolveError`](crate::SolveError).
    Failed,
}

impl Status {
    /// A short name that stays the same in every release, such as `converged` or `time-limit`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::TimeLimit => "time-limit",
            Self::CubeLimit => "cube-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Cancelled => "cancelled",
            Self::PrecisionLimit => "precision-limit",
            Self::NoLowerBound => "no-lower-bound",
            Self::Contradicted => "contradicted",
            Self::Failed => "failed",
        }
    }

    /// Whether it is a limit that the caller sets: on time, cubes or memory.
    pub(super) fn is_limit(self) -> bool {
        matches!(self, Self::TimeLimit | Self::CubeLimit | Self::MemoryLimit)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
