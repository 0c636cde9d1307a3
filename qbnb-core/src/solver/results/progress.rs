//! The state of a search, summed over its trees.

use std::fmt;
use std::time::Duration;

use crate::solver::scheduling::{Scheduler, Trees};

/// A view of a search between two steps.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    trees: &'a Trees<'a>,
    elapsed: Duration,
}

impl<'a> Progress<'a> {
    pub(crate) fn of(scheduler: &'a Scheduler<'a>) -> Self {
        Self {
            trees: scheduler.trees(),
            elapsed: scheduler.clock().elapsed(),
        }
    }

    /// A lower bound on the minimum. This takes time in proportion to the open cubes.
    #[must_use]
    pub fn lower_bound(&self) -> f64 {
        self.trees.lower_bound()
    }

    /// The best value found, or +∞.
    #[must_use]
    pub fn upper_bound(&self) -> f64 {
        self.trees.upper_bound()
    }

    /// The number of cubes whose bound has been evaluated.
    #[must_use]
    pub fn cubes(&self) -> u64 {
        self.trees.cubes()
    }

    /// The number of cubes that wait to be split.
    #[must_use]
    pub fn open_cubes(&self) -> usize {
        self.trees.open_cubes()
    }

    /// The time that the search has taken.
    #[must_use]
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

impl fmt::Debug for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress")
            .field("lower_bound", &self.lower_bound())
            .field("upper_bound", &self.upper_bound())
            .field("cubes", &self.cubes())
            .field("open_cubes", &self.open_cubes())
            .field("elapsed", &self.elapsed)
            .finish()
    }
}
