//! A search in bounded memory.

use super::selection::{OpenCube, Selection};
use super::traits::Strategy;
use crate::arithmetic::Interval;

/// Splits the deepest cubes, and of those the ones with the lowest bounds.
///
/// It holds the descendants of one batch at each depth, however long the search. The order depends
/// on the open cubes alone, so a checkpoint has no state to keep.
#[derive(Clone, Debug, Default)]
pub struct DepthFirst {
    /// The open cubes by depth.
    levels: Vec<Level>,
}

#[derive(Clone, Debug, Default)]
struct Level {
    cubes: Vec<OpenCube>,
    /// Whether the cubes are in order, with the one to split first at the end.
    is_sorted: bool,
}

/// The generations for which the threads follow a cube on their own.
const DESCENT: u32 = 8;

impl Strategy for DepthFirst {
    fn name(&self) -> &'static str {
        "depth-first"
    }

    fn push(&mut self, cube: OpenCube, _: &[Interval]) {
        let depth = cube.depth() as usize;
        if depth >= self.levels.len() {
            self.levels.resize_with(depth + 1, Level::default);
        }
        self.levels[depth].cubes.push(cube);
        self.levels[depth].is_sorted = false;
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        batch.descend(DESCENT);
        while !batch.is_full()
            && let Some(level) = self.levels.last_mut()
        {
            if !level.is_sorted {
                level.cubes.sort_unstable_by(|a, b| {
                    b.bound()
                        .total_cmp(&a.bound())
                        .then(b.serial().cmp(&a.serial()))
                });
                level.is_sorted = true;
            }
            match level.cubes.pop() {
                Some(cube) => batch.offer(cube),
                None => drop(self.levels.pop()),
            }
        }
    }
}
