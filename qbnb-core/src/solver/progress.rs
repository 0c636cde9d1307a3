//! The state of a search, summed over its trees.

use std::fmt;
use std::time::Duration;

use super::tree::Tree;
use crate::arithmetic::{sum_down, sum_up};

/// A view of a search between two steps.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    pub(super) trees: &'a [Tree<'a>],
    pub(super) elapsed: Duration,
}

impl Progress<'_> {
    /// A lower bound on the minimum. This takes time in proportion to the open cubes.
    #[must_use]
    pub fn lower_bound(&self) -> f64 {
        sum_down(self.trees.iter().map(Tree::lower_bound))
    }

    /// The best value found, or +∞.
    #[must_use]
    pub fn upper_bound(&self) -> f64 {
        sum_up(self.trees.iter().map(|tree| tree.incumbent.upper_bound()))
    }

    /// The number of cubes whose bound has been evaluated.
    #[must_use]
    pub fn cubes(&self) -> u64 {
        let cubes = |tree: &Tree<'_>| tree.overall.as_ref().map_or(tree.cubes, |all| all.cubes);
        self.trees.iter().map(cubes).sum()
    }

    /// The number of cubes that wait to be split.
    #[must_use]
    pub fn open_cubes(&self) -> usize {
        let open = |tree: &Tree<'_>| {
            (tree.overall.as_ref()).map_or(tree.open_cubes(), |all| all.open_cubes)
        };
        self.trees.iter().map(open).sum()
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
