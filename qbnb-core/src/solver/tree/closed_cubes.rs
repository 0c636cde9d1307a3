//! The cubes that need no more work: those that are set aside, and the bounds of the discarded.

use std::cmp::Ordering;

use super::memory::Memory;
use crate::arithmetic::Interval;
use crate::cube::{CubeList, CubeState, Split, Thresholds};
use crate::storage::{Decoder, Encoder, Malformed};

/// A cube that could not be split or discarded.
#[derive(Clone, Debug)]
pub(crate) struct Stuck {
    pub(crate) bound: f64,
    pub(crate) centre: Vec<f64>,
}

/// What is known of closed cubes even once the cubes themselves are gone.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClosedBounds {
    least_discarded: f64,
    /// The least bound of any cube that has been set aside and could still be split.
    least_aside: f64,
    /// Whether some of those were dropped for lack of room.
    has_forgotten: bool,
}

impl ClosedBounds {
    /// Counts in a cube with `bound` that was discarded.
    pub(super) fn discard(&mut self, bound: f64) {
        self.least_discarded = self.least_discarded.min(bound);
    }

    /// Counts in a cube with `bound` that was set aside, and could still be split.
    pub(super) fn set_aside(&mut self, bound: f64) {
        self.least_aside = self.least_aside.min(bound);
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        out.floats(&[self.least_discarded, self.least_aside]);
        out.flag(self.has_forgotten);
    }

    pub(super) fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            least_discarded: input.float()?,
            least_aside: input.float()?,
            has_forgotten: input.flag()?,
        })
    }
}

/// No cube that has been closed here has a bound below [`least_bound`](Self::least_bound).
#[derive(Debug)]
pub(super) struct ClosedCubes {
    /// Those within the tolerance, kept so that a tighter one can take them up again.
    aside: CubeList,
    bounds: ClosedBounds,
    /// Of the cubes that cannot be split, the one with the least bound.
    stuck: Option<Stuck>,
}

impl ClosedCubes {
    pub(super) fn new(dimension: usize) -> Self {
        Self {
            aside: CubeList::new(dimension),
            bounds: ClosedBounds {
                least_discarded: f64::INFINITY,
                least_aside: f64::INFINITY,
                has_forgotten: false,
            },
            stuck: None,
        }
    }

    pub(super) fn aside(&self) -> &CubeList {
        &self.aside
    }

    pub(super) fn bounds(&self) -> ClosedBounds {
        self.bounds
    }

    pub(super) fn stuck(&self) -> Option<&Stuck> {
        self.stuck.as_ref()
    }

    /// Whether some cubes that were set aside have been dropped for lack of room.
    pub(super) fn has_forgotten(&self) -> bool {
        self.bounds.has_forgotten
    }

    /// Whether every cube that could still be split has a bound of at least `cutoff`.
    pub(super) fn are_settled_by(&self, cutoff: f64) -> bool {
        self.bounds.least_aside >= cutoff
    }

    pub(super) fn least_discarded(&self) -> f64 {
        self.bounds.least_discarded
    }

    pub(super) fn least_bound(&self) -> f64 {
        let stuck = self.stuck().map_or(f64::INFINITY, |stuck| stuck.bound);
        let least_aside = self.bounds.least_aside;
        least_aside.min(self.least_discarded()).min(stuck)
    }

    /// How many cubes `memory` allows to be set aside.
    pub(super) fn room(&self, memory: Memory) -> usize {
        memory.for_cubes_set_aside() / self.aside.bytes_per_cube()
    }

    pub(super) fn discard(&mut self, bound: f64) {
        self.bounds.discard(bound);
    }

    /// Takes in the bounds of cubes that were closed elsewhere.
    pub(super) fn add_bounds(&mut self, other: ClosedBounds) {
        self.bounds.discard(other.least_discarded);
        self.bounds.set_aside(other.least_aside);
        self.bounds.has_forgotten |= other.has_forgotten;
    }

    /// Sets a cube aside. Once more than `room` are, only their least bound is kept.
    pub(super) fn set_aside(&mut self, edges: &[Interval], state: CubeState, room: usize) {
        if state.split == Split::Never {
            self.add_stuck(Stuck {
                bound: state.bound,
                centre: edges.iter().map(|edge| edge.midpoint()).collect(),
            });
        } else {
            self.bounds.set_aside(state.bound);
        }
        if self.aside.len() >= room {
            (self.aside, self.bounds.has_forgotten) = (CubeList::new(edges.len()), true);
        } else if !self.bounds.has_forgotten {
            self.aside.push(edges, state);
        }
    }

    pub(super) fn add_stuck(&mut self, stuck: Stuck) {
        let is_lower = |old: &Stuck| (stuck.bound, &stuck.centre) < (old.bound, &old.centre);
        if self.stuck.as_ref().is_none_or(is_lower) {
            self.stuck = Some(stuck);
        }
    }

    /// Takes out the cubes that `split` has a split for, unless that would make more than `limit`
    /// cubes, and drops those that `thresholds` discards. The least bounds stay, and so stay true.
    pub(super) fn take_to_split(
        &mut self,
        thresholds: Thresholds,
        limit: usize,
        split: impl Fn(&[Interval]) -> Option<Split>,
    ) -> CubeList {
        let all = self.aside.take();
        let mut cubes = Vec::with_capacity(all.len());
        for (edges, state) in all.iter() {
            if thresholds.discards(state.bound) {
                self.discard(state.bound);
            } else {
                cubes.push(((edges, state), split(edges)));
            }
        }
        cubes.sort_by(|a, b| canonical_order(a.0, b.0));
        let fits = cubes.len() + cubes.iter().filter(|cube| cube.1.is_some()).count() <= limit;
        let mut taken = CubeList::new(all.dimension());
        for ((edges, &state), split) in cubes {
            match split.filter(|_| fits) {
                Some(split) => taken.push(edges, CubeState { split, ..state }),
                None => self.aside.push(edges, state),
            }
        }
        taken
    }

    /// Takes out the cubes that can be split and whose bound is below `cutoff`, in an order that
    /// does not depend on the order in which they came.
    pub(super) fn reopen(&mut self, cutoff: f64) -> CubeList {
        let all = self.aside.take();
        let mut reopened = CubeList::new(all.dimension());
        let mut cubes: Vec<_> = all.iter().collect();
        cubes.sort_by(|a, b| canonical_order(*a, *b));
        self.bounds.least_aside = f64::INFINITY;
        for (edges, &state) in cubes {
            if state.bound < cutoff && state.split != Split::Never {
                reopened.push(edges, state);
            } else {
                self.set_aside(edges, state, usize::MAX);
            }
        }
        reopened
    }
}

fn canonical_order(a: (&[Interval], &CubeState), b: (&[Interval], &CubeState)) -> Ordering {
    fn key<'a>(
        (edges, state): (&'a [Interval], &CubeState),
    ) -> impl Iterator<Item = u64> + use<'a> {
        let ends = edges.iter().flat_map(|edge| [edge.lo(), edge.hi()]);
        ends.chain([
            state.bound,
            state.memo,
            f64::from(state.depth),
            f64::from(state.pause),
        ])
        .map(f64::to_bits)
    }
    key(a).cmp(key(b))
}
