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

/// The generations for which the threads follow a cube on their own.
const DESCENT: u32 = 9;
/// In a level with more cubes than this, runs of consecutive serial numbers stay together. They are
/// neighbours in memory, and picking single cubes from among many would miss the cache for each.
const CROWD: usize = 4096;
/// The length of a run, a power of two.
const RUN: u64 = 64;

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
        self.levels[depth].sorted_in_runs_of = None;
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        batch.descend(DESCENT);
        while !batch.is_full()
            && let Some(level) = self.levels.last_mut()
        {
            if level.cubes.is_empty() {
                self.levels.pop();
            } else {
                level.take_best_run().for_each(|cube| batch.offer(cube));
            }
        }
    }
}

/// The open cubes of one depth. Once sorted, those to split first are at the end.
#[derive(Clone, Debug, Default)]
struct Level {
    cubes: Vec<OpenCube>,
    sorted_in_runs_of: Option<u64>,
}

impl Level {
    /// Takes out the run that has the lowest bound, and of equals the oldest.
    fn take_best_run(&mut self) -> impl Iterator<Item = OpenCube> {
        let length = if self.cubes.len() > CROWD { RUN } else { 1 };
        let is_one_run = |a: &OpenCube, b: &OpenCube| (a.serial() ^ b.serial()) < length;
        if self.sorted_in_runs_of.replace(length) != Some(length) {
            self.cubes.sort_unstable_by_key(OpenCube::serial);
            let least = |run: &[OpenCube]| {
                run.iter()
                    .map(OpenCube::bound)
                    .fold(f64::INFINITY, f64::min)
            };
            let mut runs: Vec<_> = self
                .cubes
                .chunk_by(is_one_run)
                .map(|run| (least(run), run))
                .collect();
            runs.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.cubes = runs
                .iter()
                .rev()
                .map(|&(_, run)| run)
                .collect::<Vec<_>>()
                .concat();
        }
        let last = self
            .cubes
            .chunk_by(is_one_run)
            .next_back()
            .map_or(0, <[_]>::len);
        self.cubes.drain(self.cubes.len() - last..)
    }
}
