//! What passes between a strategy and the search.

use crate::cube::Thresholds;

/// A cube that may hold a global minimiser, as a strategy holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OpenCube {
    pub(crate) bound: f64,
    pub(crate) serial: u64,
    pub(crate) depth: u32,
    /// Where the search keeps the cube.
    pub(crate) slot: u32,
}

impl OpenCube {
    /// Its quasi-lower bound, which is never NaN.
    #[must_use]
    #[inline]
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// How many splits lie between the domain and this cube.
    #[must_use]
    #[inline]
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// A number that grows with each cube pushed.
    #[must_use]
    #[inline]
    pub fn serial(&self) -> u64 {
        self.serial
    }
}

/// What a strategy wants done with a cube.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Split,
    /// Discarded if its bound is above the upper bound, and otherwise set aside.
    Close,
}

/// How much work and memory a batch may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// The cubes bounded so far.
    pub(crate) cubes: u64,
    /// How many open cubes fit in half the memory limit.
    pub(crate) room: usize,
    pub(crate) is_short_of_memory: bool,
}

/// The cubes that a strategy gives up in one step of the search.
#[derive(Debug)]
pub struct Selection {
    thresholds: Thresholds,
    budget: Budget,
    capacity: usize,
    to_split: usize,
    pub(crate) generations: u32,
    pub(crate) fates: Vec<(OpenCube, Fate)>,
}

impl Selection {
    /// The fewest and the most cubes that fill a batch.
    const CAPACITY: (u64, u64) = (8, 4096);
    /// How many batches' worth of descendants a depth-first search may have waiting.
    const NESTED_BATCHES: usize = 64;

    pub(crate) fn new(thresholds: Thresholds, budget: Budget) -> Self {
        // A batch is a small share of the work so far, so little is wasted on a stale upper bound.
        // It depends on nothing else, or results would vary with the number of threads.
        let wanted = (budget.cubes / 16)
            .clamp(Self::CAPACITY.0, Self::CAPACITY.1)
            .next_multiple_of(8) as usize;
        let capacity = wanted.min(budget.room / (2 * Self::NESTED_BATCHES)).max(1);
        Self {
            thresholds,
            budget,
            capacity,
            to_split: 0,
            generations: 1,
            fates: Vec::with_capacity(capacity),
        }
    }

    /// The best value found so far.
    #[must_use]
    #[inline]
    pub fn upper_bound(&self) -> f64 {
        self.thresholds.upper_bound
    }

    /// Whether a cube with `bound` needs no more work: it is above the upper bound, or within the
    /// tolerance of it.
    #[must_use]
    #[inline]
    pub fn settles(&self, bound: f64) -> bool {
        bound >= self.thresholds.cutoff
    }

    /// Whether the batch has as many cubes to split as it should take.
    #[must_use]
    #[inline]
    pub fn is_full(&self) -> bool {
        self.to_split >= self.capacity
    }

    /// Whether the open cubes take more than half of the memory limit. The search stops at the limit.
    #[must_use]
    pub fn is_short_of_memory(&self) -> bool {
        self.budget.is_short_of_memory
    }

    /// Has `cube` split, unless its bound [settles](Self::settles) it.
    #[inline]
    pub fn offer(&mut self, cube: OpenCube) {
        if self.settles(cube.bound) {
            self.fates.push((cube, Fate::Close));
        } else {
            self.split(cube);
        }
    }

    /// Has `cube` split, whatever its bound.
    #[inline]
    pub fn split(&mut self, cube: OpenCube) {
        self.fates.push((cube, Fate::Split));
        self.to_split += 1;
    }

    /// Lets the threads follow each cube for up to `generations` splits before its descendants come
    /// back, which spares most cubes a visit to the strategy. Call it before giving any cube.
    ///
    /// Early in a search, and under a tight memory limit, they follow it for fewer.
    pub fn descend(&mut self, generations: u32) {
        // Each further generation can double a batch, which stays a share of the work so far.
        let affordable = (self.budget.cubes / 4096).max(1).ilog2() + 1;
        let fits = (self.budget.room / (8 * Self::NESTED_BATCHES))
            .max(2)
            .ilog2();
        self.generations = generations.min(affordable).min(fits).clamp(1, 16);
        let share = (self.budget.cubes >> (self.generations + 1)).max(Self::CAPACITY.0) as usize;
        let room = (self.budget.room / Self::NESTED_BATCHES) >> self.generations;
        self.capacity = self.capacity.min(share).min(room).max(1);
    }
}
