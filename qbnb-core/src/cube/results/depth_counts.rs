//! Counts and least bounds by depth.

use crate::arithmetic::Vector;

/// The cubes of one depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DepthCount {
    pub(crate) depth: u32,
    pub(crate) cubes: u64,
    /// The least bound of those that were not discarded.
    pub(crate) least_bound: f64,
}

/// A level for each of the narrow range of depths that one unit of work meets.
#[derive(Debug, Default)]
pub(crate) struct DepthCounts {
    levels: Vec<DepthCount>,
}

impl DepthCounts {
    /// Takes in more `cubes` of `depth`, and a `bound` that was kept there.
    #[inline]
    pub(crate) fn add(&mut self, depth: u32, cubes: usize, bound: f64) {
        let first = self.levels.first().map_or(depth, |level| level.depth);
        if depth < first || (depth - first) as usize >= self.levels.len() {
            self.widen(first, depth);
        }
        let level = &mut self.levels[(depth - first.min(depth)) as usize];
        level.cubes += cubes as u64;
        // Adding zero leaves one sign of zero, so the order of the bounds does not matter.
        level.least_bound = Vector::min(bound + 0.0, level.least_bound);
    }

    #[cold]
    fn widen(&mut self, first: u32, depth: u32) {
        let empty = |depth| DepthCount {
            depth,
            cubes: 0,
            least_bound: f64::INFINITY,
        };
        let end = first + self.levels.len() as u32;
        self.levels.extend((end..=depth).map(empty));
        self.levels.splice(0..0, (depth..first).map(empty));
    }

    /// The levels that have cubes, by depth.
    pub(crate) fn into_levels(mut self) -> Vec<DepthCount> {
        self.levels.retain(|level| level.cubes > 0);
        self.levels
    }
}
