//! The default strategy.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::selection::{OpenCube, Selection};
use super::traits::Strategy;
use crate::arithmetic::Interval;

/// Splits the cubes with the lowest bounds, and of equals the deepest.
///
/// When memory runs short it finishes each cube depth-first before it takes the next.
#[derive(Clone, Debug, Default)]
pub struct BestFirst {
    heap: BinaryHeap<Ranked>,
    /// The cubes that have come in since memory ran short.
    stack: Vec<OpenCube>,
    /// While memory is short, the least serial number that goes on the stack.
    diving_from: Option<u64>,
    next_serial: u64,
    dimension: usize,
}

/// The generations for which a cube is followed in a long search.
const DESCENT: u32 = 5;
/// A cube with no bound after this many splits for each axis probably holds a pole.
const POLE_DEPTH: usize = 8;
/// The cubes in a batch that follows one down.
const POLE_BATCH: usize = 8;

impl Strategy for BestFirst {
    fn push(&mut self, cube: OpenCube, edges: &[Interval]) {
        self.dimension = edges.len();
        self.next_serial = self.next_serial.max(cube.serial() + 1);
        if self
            .diving_from
            .is_some_and(|serial| cube.serial() >= serial)
        {
            self.stack.push(cube);
        } else {
            self.heap.push(Ranked(cube));
        }
    }

    fn next_batch(&mut self, batch: &mut Selection) {
        if self.stack.is_empty() {
            self.diving_from = batch.is_short_of_memory().then_some(self.next_serial);
        }
        // A pole can be a whole surface, and full batches would cover it before they reach the bottom.
        let is_at_pole = self.heap.peek().is_some_and(|Ranked(best)| {
            best.bound() == f64::NEG_INFINITY && best.depth() as usize > POLE_DEPTH * self.dimension
        });
        batch.descend(if is_at_pole { 1 } else { DESCENT });
        for _ in 0..if is_at_pole { POLE_BATCH } else { usize::MAX } {
            if batch.is_full() {
                break;
            } else if let Some(cube) = self.stack.pop() {
                batch.offer(cube);
            } else if self
                .heap
                .peek()
                .is_some_and(|best| batch.settles(best.0.bound()))
            {
                // So are all the others, and they need no sorting.
                self.heap.drain().for_each(|Ranked(cube)| batch.offer(cube));
            } else if let Some(Ranked(cube)) = self.heap.pop() {
                batch.offer(cube);
            } else {
                break;
            }
        }
    }

    fn name(&self) -> &'static str {
        "best-first"
    }

    fn state(&self) -> Vec<u64> {
        [self.next_serial]
            .into_iter()
            .chain(self.diving_from)
            .collect()
    }

    fn restore(&mut self, state: &[u64]) {
        (self.next_serial, self.diving_from) =
            (state.first().copied().unwrap_or(0), state.get(1).copied());
    }
}

/// Orders cubes so that the one to split first is the greatest.
#[derive(Clone, Copy, Debug)]
struct Ranked(OpenCube);

impl Ord for Ranked {
    #[inline]
    fn cmp(&self, Self(other): &Self) -> Ordering {
        let by_age = || (self.0.depth(), other.serial()).cmp(&(other.depth(), self.0.serial()));
        other
            .bound()
            .partial_cmp(&self.0.bound())
            .unwrap_or(Ordering::Equal)
            .then_with(by_age)
    }
}

impl PartialOrd for Ranked {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}
