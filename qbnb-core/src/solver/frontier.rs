//! The account of every cube of one search tree: open, set aside, or discarded.
//!
//! Together they cover every global minimiser, so the least of their bounds is a lower bound.

use std::cmp::Ordering;

use crate::arithmetic::Interval;
use crate::cube::{CubeList, CubeState, Split, Thresholds};
use crate::strategy::OpenCube;

/// The serial number of a slot that holds no cube.
const VACANT: u64 = u64::MAX;

/// The cubes that have yet to be split.
#[derive(Debug)]
pub(super) struct OpenCubes {
    slots: CubeList,
    serials: Vec<u64>,
    vacant: Vec<u32>,
    pub(super) next_serial: u64,
}

impl OpenCubes {
    pub(super) fn new(dimension: usize) -> Self {
        Self {
            slots: CubeList::new(dimension),
            serials: Vec::new(),
            vacant: Vec::new(),
            next_serial: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.serials.len() - self.vacant.len()
    }

    /// The bytes that one cube takes, here and in the strategy.
    pub(super) fn bytes_per_cube(&self) -> usize {
        self.slots.bytes_per_cube() + size_of::<u64>() + size_of::<u32>() + size_of::<OpenCube>()
    }

    pub(super) fn insert(&mut self, edges: &[Interval], note: CubeState) -> OpenCube {
        let serial = self.next_serial;
        self.next_serial += 1;
        let slot = if let Some(slot) = self.vacant.pop() {
            self.slots.set(slot as usize, edges, note);
            self.serials[slot as usize] = serial;
            slot
        } else {
            self.slots.push(edges, note);
            self.serials.push(serial);
            self.serials.len() as u32 - 1
        };
        self.handle(slot)
    }

    /// Takes a cube out, unless a faulty strategy has given it up before.
    pub(super) fn remove(&mut self, cube: OpenCube) -> Option<(&[Interval], &CubeState)> {
        let serial = self
            .serials
            .get_mut(cube.slot as usize)
            .filter(|serial| **serial == cube.serial)?;
        *serial = VACANT;
        self.vacant.push(cube.slot);
        Some(self.slots.get(cube.slot as usize))
    }

    /// The cubes, in no particular order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&[Interval], &CubeState)> {
        let slots = self.serials.iter().zip(self.slots.iter());
        slots.filter_map(|(&serial, cube)| (serial != VACANT).then_some(cube))
    }

    /// The cubes as the strategy holds them, in the order in which they came.
    pub(super) fn in_order(&self) -> Vec<OpenCube> {
        let slots = (0..self.serials.len()).filter(|&slot| self.serials[slot] != VACANT);
        let mut cubes: Vec<_> = slots.map(|slot| self.handle(slot as u32)).collect();
        cubes.sort_unstable_by_key(OpenCube::serial);
        cubes
    }

    pub(super) fn get(&self, cube: OpenCube) -> (&[Interval], &CubeState) {
        self.slots.get(cube.slot as usize)
    }

    #[inline]
    fn handle(&self, slot: u32) -> OpenCube {
        let &CubeState { bound, depth, .. } = self.slots.get(slot as usize).1;
        OpenCube {
            bound,
            serial: self.serials[slot as usize],
            depth,
            slot,
        }
    }
}

/// A cube that could not be split or discarded.
#[derive(Clone, Debug)]
pub(super) struct Stuck {
    pub(super) bound: f64,
    pub(super) centre: Vec<f64>,
}

/// The cubes that need no more work.
#[derive(Debug)]
pub(super) struct ClosedCubes {
    /// Those within the tolerance, kept so that a tighter one can take them up again.
    pub(super) aside: CubeList,
    /// The least bound of any cube that has been set aside and could still be split.
    pub(super) least_aside: f64,
    /// Whether some of those were dropped for lack of room.
    pub(super) has_forgotten: bool,
    pub(super) least_discarded: f64,
    /// Of the cubes that cannot be split, the one with the least bound.
    pub(super) stuck: Option<Stuck>,
}

impl ClosedCubes {
    pub(super) fn new(dimension: usize) -> Self {
        Self {
            aside: CubeList::new(dimension),
            least_aside: f64::INFINITY,
            has_forgotten: false,
            least_discarded: f64::INFINITY,
            stuck: None,
        }
    }

    /// Sets a cube aside. Once more than `room` are, only their least bound is kept.
    pub(super) fn set_aside(&mut self, edges: &[Interval], note: CubeState, room: usize) {
        if note.split == Split::Never {
            self.note_stuck(Stuck {
                bound: note.bound,
                centre: edges.iter().map(|edge| edge.midpoint()).collect(),
            });
        } else {
            self.least_aside = self.least_aside.min(note.bound);
        }
        if self.aside.len() >= room {
            (self.aside, self.has_forgotten) = (CubeList::new(edges.len()), true);
        } else if !self.has_forgotten {
            self.aside.push(edges, note);
        }
    }

    pub(super) fn note_stuck(&mut self, stuck: Stuck) {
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
        for (edges, note) in all.iter() {
            if thresholds.discards(note.bound) {
                self.least_discarded = self.least_discarded.min(note.bound);
            } else {
                cubes.push(((edges, note), split(edges)));
            }
        }
        cubes.sort_by(|a, b| canonical_order(a.0, b.0));
        let fits = cubes.len() + cubes.iter().filter(|cube| cube.1.is_some()).count() <= limit;
        let mut taken = CubeList::new(all.dimension());
        for ((edges, &note), split) in cubes {
            match split.filter(|_| fits) {
                Some(split) => taken.push(edges, CubeState { split, ..note }),
                None => self.aside.push(edges, note),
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
        self.least_aside = f64::INFINITY;
        for (edges, &note) in cubes {
            if note.bound < cutoff && note.split != Split::Never {
                reopened.push(edges, note);
            } else {
                self.set_aside(edges, note, usize::MAX);
            }
        }
        reopened
    }

    pub(super) fn least_bound(&self) -> f64 {
        let stuck = self
            .stuck
            .as_ref()
            .map_or(f64::INFINITY, |stuck| stuck.bound);
        self.least_aside.min(self.least_discarded).min(stuck)
    }
}

fn canonical_order(a: (&[Interval], &CubeState), b: (&[Interval], &CubeState)) -> Ordering {
    fn key<'a>((edges, note): (&'a [Interval], &CubeState)) -> impl Iterator<Item = u64> + use<'a> {
        let ends = edges.iter().flat_map(|edge| [edge.lo(), edge.hi()]);
        ends.chain([
            note.bound,
            note.memo,
            f64::from(note.depth),
            f64::from(note.pause),
        ])
        .map(f64::to_bits)
    }
    key(a).cmp(key(b))
}
