//! What a search returns.

use std::fmt;
use std::time::Duration;

use super::minimizers::Minimizers;
use crate::arithmetic::{Decimal, Vector};
use crate::error::{Contradiction, Error};
use crate::rule::Guarantee;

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
    /// Near [`Solution::unresolved_point`] no finite bound holds or can be proved, as at a pole.
    NoLowerBound,
    /// What the rule assumes is false, so the lower bound is -∞. See [`Solution::contradiction`].
    Contradicted,
    /// An error ended the search. The solution is that of a [`SolveError`].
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
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The cubes at one depth of the search tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generation {
    pub(super) cubes: u64,
    pub(super) least_bound: f64,
    pub(super) upper_bound: f64,
    pub(super) elapsed: Duration,
}

impl Generation {
    pub(super) const EMPTY: Self = Self {
        cubes: 0,
        least_bound: f64::INFINITY,
        upper_bound: f64::INFINITY,
        elapsed: Duration::ZERO,
    };

    /// How many were bounded.
    #[must_use]
    pub fn cubes(&self) -> u64 {
        self.cubes
    }

    /// The least bound of those that were kept. In a breadth-first search it is a lower bound on
    /// the minimum, once the generation is complete.
    #[must_use]
    pub fn least_bound(&self) -> f64 {
        self.least_bound
    }

    /// The best value known when the last of them had been bounded.
    #[must_use]
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// The time that the search had taken by then.
    #[must_use]
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

/// Bounds on the minimum, a point that attains the upper one, and what they rest on.
///
/// It prints with its bounds rounded outward.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) status: Status,
    pub(super) guarantee: Guarantee,
    pub(super) lower_bound: f64,
    pub(super) upper_bound: f64,
    /// The absolute tolerance, if the search converged at values that are smaller than it.
    pub(super) oversized_tolerance: Option<f64>,
    pub(super) point: Vec<f64>,
    pub(super) cubes: u64,
    pub(super) elapsed: Duration,
    pub(super) undefined_point: Option<Vec<f64>>,
    pub(super) unresolved_point: Option<Vec<f64>>,
    pub(super) contradiction: Option<Contradiction>,
    pub(super) generations: Vec<Generation>,
    pub(super) minimizers: Option<Minimizers>,
}

impl Solution {
    /// Why the search stopped.
    #[must_use]
    pub fn status(&self) -> Status {
        self.status
    }

    /// What the bounds rest on.
    #[must_use]
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// No value of the function on the box is below this. It may be -∞.
    #[must_use]
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The value at [`point`](Self::point) is not above this. It is +∞ if a time limit or a
    /// cancellation came before any point could be evaluated.
    #[must_use]
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// The distance between the bounds, rounded up.
    #[must_use]
    pub fn gap(&self) -> f64 {
        self.upper_bound.sub_up(self.lower_bound)
    }

    /// The best point found. It lies in the box.
    #[must_use]
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The number of cubes whose bound was evaluated.
    #[must_use]
    pub fn cubes(&self) -> u64 {
        self.cubes
    }

    /// The time that the search took.
    #[must_use]
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// A point of the box at which the function is undefined, if the search found one. For a
    /// formula it looks for one, but `None` is no proof that there is none.
    #[must_use]
    pub fn undefined_point(&self) -> Option<&[f64]> {
        self.undefined_point.as_deref()
    }

    /// Where a cube that could be neither split nor discarded holds the lower bound down.
    #[must_use]
    pub fn unresolved_point(&self) -> Option<&[f64]> {
        self.unresolved_point.as_deref()
    }

    /// The evidence behind [`Status::Contradicted`].
    #[must_use]
    pub fn contradiction(&self) -> Option<&Contradiction> {
        self.contradiction.as_ref()
    }

    /// Boxes that hold every global minimiser, if the solver was [asked](crate::Solver::minimizers).
    #[must_use]
    pub fn minimizers(&self) -> Option<&Minimizers> {
        self.minimizers.as_ref()
    }

    /// The search tree by depth. It is empty if the parts of a sum were minimised one by one, or if
    /// several ranks shared the search.
    #[must_use]
    pub fn generations(&self) -> &[Generation] {
        &self.generations
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.cubes == 1 { "" } else { "s" };
        write!(
            f,
            "{} after {} cube{plural}\nminimum in [",
            self.status, self.cubes
        )?;
        Decimal::down(self.lower_bound).fmt(f)?;
        f.write_str(", ")?;
        Decimal::up(self.upper_bound).fmt(f)?;
        write!(f, "], {}\nat {:?}", self.guarantee, self.point)?;
        if let Some(tolerance) = self.oversized_tolerance {
            let advice = "set it below them if they matter";
            write!(
                f,
                "\nthe tolerance, {tolerance:e}, is larger than the values themselves: {advice}"
            )?;
        }
        if let Some(contradiction) = &self.contradiction {
            write!(f, "\n{contradiction}")?;
        }
        if let Some(point) = &self.unresolved_point {
            write!(f, "\nthe lower bound cannot be raised near {point:?}")?;
        }
        if let Some(point) = &self.undefined_point {
            write!(f, "\nthe function is undefined at {point:?}")?;
        }
        if let Some(minimizers) = &self.minimizers {
            f.write_str("\n")?;
            minimizers.fmt(f)?;
        }
        Ok(())
    }
}

/// The error that ended a search, with the best result that it had by then.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{cause}")]
pub struct SolveError {
    pub(super) cause: Error,
    pub(super) solution: Option<Box<Solution>>,
}

impl SolveError {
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
        Self {
            cause,
            solution: None,
        }
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        error.cause
    }
}
