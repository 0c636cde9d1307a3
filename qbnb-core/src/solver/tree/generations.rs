//! How many cubes a tree has bounded at each depth, and with what result.

use std::time::Duration;

use crate::cube::DepthCount;
use crate::storage::{Decoder, Encoder, Malformed};

/// The cubes at one depth of the search tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generation {
    cubes: u64,
    least_bound: f64,
    upper_bound: f64,
    elapsed: Duration,
}

impl Generation {
    const EMPTY: Self = Self {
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

/// A generation for each depth from 0 on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Generations {
    by_depth: Vec<Generation>,
    /// The sum of their cubes.
    cubes: u64,
}

impl Generations {
    pub(crate) fn as_slice(&self) -> &[Generation] {
        &self.by_depth
    }

    pub(crate) fn cubes(&self) -> u64 {
        self.cubes
    }

    /// Lists every generation above `depth`.
    pub(super) fn reach(&mut self, depth: usize) {
        let depths = self.by_depth.len().max(depth);
        self.by_depth.resize(depths, Generation::EMPTY);
    }

    /// Counts in some cubes that have just been bounded.
    pub(super) fn count(&mut self, count: &DepthCount) {
        self.reach(count.depth as usize + 1);
        let generation = &mut self.by_depth[count.depth as usize];
        generation.cubes += count.cubes;
        generation.least_bound = generation.least_bound.min(count.least_bound);
        self.cubes += count.cubes;
    }

    /// Records the best value and the time, at `depths` where cubes have just been counted.
    pub(super) fn stamp(&mut self, depths: &[u32], upper_bound: f64, elapsed: Duration) {
        for &depth in depths {
            let generation = &mut self.by_depth[depth as usize];
            (generation.upper_bound, generation.elapsed) = (upper_bound, elapsed);
        }
    }

    /// Adds those of another rank.
    pub(super) fn merge(&mut self, other: &Self) {
        self.reach(other.by_depth.len());
        for (total, more) in self.by_depth.iter_mut().zip(&other.by_depth) {
            total.cubes += more.cubes;
            total.least_bound = total.least_bound.min(more.least_bound);
            total.upper_bound = total.upper_bound.min(more.upper_bound);
            total.elapsed = total.elapsed.max(more.elapsed);
        }
        self.cubes += other.cubes;
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        out.list(&self.by_depth, |out, generation| {
            out.word(generation.cubes);
            out.floats(&[generation.least_bound, generation.upper_bound]);
            out.duration(generation.elapsed);
        });
    }

    /// The sum saturates, so that the reader can refuse one that is too large.
    pub(super) fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        let by_depth = input.list(|input| {
            Ok(Generation {
                cubes: input.count()?,
                least_bound: input.float()?,
                upper_bound: input.float()?,
                elapsed: input.duration()?,
            })
        })?;
        let counts = by_depth.iter().map(Generation::cubes);
        let cubes = counts.fold(0, u64::saturating_add);
        Ok(Self { by_depth, cubes })
    }
}
