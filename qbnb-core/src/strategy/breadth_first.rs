//! Searches that finish one generation of cubes before they begin the next.

use std::collections::VecDeque;

use super::selection::{OpenCube, Selection};
use super::traits::Strategy;
use crate::arithmetic::Interval;

/// Algorithm 1 of the paper, exactly as printed: one cube at a time, each judged by the best value
/// at that moment. It uses one thread and few lanes, so [`BreadthFirst`] is much faster.
#[derive(Clone, Debug, Default)]
pub struct AlgorithmOne(Generations);

/// Algorithm 1 with the upper bound frozen for each generation, so that the order within one does
/// not matter and its cubes are bounded in parallel.
#[derive(Clone, Debug, Default)]
pub struct BreadthFirst(Generations);

impl Strategy for AlgorithmOne {
    fn name(&self) -> &'static str {
        "algorithm-1"
    }

    fn push(&mut self, cube: OpenCube, _: &[Interval]) {
        self.0.queue.push_back(cube);
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        self.0.begin_if_due(batch);
        while let Some(cube) = self.0.pop() {
            if cube.bound() <= batch.upper_bound() {
                return batch.split(cube);
            }
            batch.offer(cube);
        }
    }

    fn state(&self) -> Vec<u64> {
        self.0.state()
    }

    fn restore(&mut self, state: &[u64]) {
        self.0.restore(state);
    }
}

impl Strategy for BreadthFirst {
    fn name(&self) -> &'static str {
        "breadth-first"
    }

    fn push(&mut self, cube: OpenCube, _: &[Interval]) {
        self.0.queue.push_back(cube);
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        self.0.begin_if_due(batch);
        while !batch.is_full()
            && let Some(cube) = self.0.pop()
        {
            if cube.bound() <= self.0.upper_bound {
                batch.split(cube);
            } else {
                batch.offer(cube);
            }
        }
    }

    fn state(&self) -> Vec<u64> {
        self.0.state()
    }

    fn restore(&mut self, state: &[u64]) {
        self.0.restore(state);
    }
}

/// The rest of the current generation, followed by what there is of the next.
#[derive(Clone, Debug, Default)]
struct Generations {
    queue: VecDeque<OpenCube>,
    /// How many cubes of the current generation are left.
    remaining: usize,
    /// The best value when it began.
    upper_bound: f64,
}

impl Generations {
    /// Begins a generation once the last has run out, or closes it whole if its least bound is
    /// within the tolerance (line 5 of Algorithm 1).
    fn begin_if_due(&mut self, batch: &mut Selection) {
        if self.remaining > 0 {
            return;
        }
        if self.queue.iter().all(|cube| batch.settles(cube.bound())) {
            self.queue.drain(..).for_each(|cube| batch.offer(cube));
        }
        (self.remaining, self.upper_bound) = (self.queue.len(), batch.upper_bound());
    }

    fn pop(&mut self) -> Option<OpenCube> {
        self.remaining = self.remaining.min(self.queue.len()).checked_sub(1)?;
        self.queue.pop_front()
    }

    fn state(&self) -> Vec<u64> {
        vec![self.remaining as u64, self.upper_bound.to_bits()]
    }

    fn restore(&mut self, state: &[u64]) {
        if let &[remaining, upper_bound] = state {
            (self.remaining, self.upper_bound) = (remaining as usize, f64::from_bits(upper_bound));
        }
    }
}
