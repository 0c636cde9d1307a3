//! The states of cubes as columns of floats, so that they pass from parent to child on lanes.

use crate::arithmetic::{Table, Vector};
use crate::cube::stored::{CubeState, Split};

/// A column of [`StateColumns`]. Counts and axes are below 2^32, so a float holds them exactly.
#[derive(Clone, Copy, Debug)]
pub(super) enum Field {
    /// The parent's bound until the batch is unloaded, and then the cube's own.
    Bound,
    Memo,
    Depth,
    /// For how many more splits the costly rules rest.
    Pause,
    /// The axis to split, or [`WHOLE`], [`NEVER`] or [`NO_AXIS`].
    SplitAxis,
    SplitAt,
    /// For the upper half of a split, of which the cube before it is the lower, the axis. Otherwise
    /// [`NO_AXIS`].
    UpperHalfOn,
    /// 1 if a rule has shrunk the cube, and otherwise 0.
    HasShrunk,
}

pub(super) const NO_AXIS: f64 = -1.0;
pub(super) const WHOLE: f64 = -2.0;
pub(super) const NEVER: f64 = -3.0;

/// The number of fields that make up a [`CubeState`]. They come first.
pub(super) const STATE_FIELDS: usize = 6;
const FIELDS: usize = 8;

/// The fields of `state`, in their order.
#[inline]
pub(super) fn fields(state: &CubeState) -> [f64; STATE_FIELDS] {
    let (axis, at) = split_fields(state.split);
    let (depth, pause) = (f64::from(state.depth), f64::from(state.pause));
    [state.bound, state.memo, depth, pause, axis, at]
}

#[inline]
fn split_fields(split: Split) -> (f64, f64) {
    match split {
        Split::Across { axis, at } => (f64::from(axis), at),
        Split::Whole => (WHOLE, 0.0),
        Split::Never => (NEVER, 0.0),
    }
}

/// What a batch keeps of each cube that it started with, under the cube's first row.
#[derive(Clone, Debug, Default)]
pub(super) struct StateColumns(Table);

impl StateColumns {
    #[inline]
    pub(super) fn reset(&mut self, rows: usize) {
        self.0.reset(FIELDS, rows);
    }

    /// The number of cubes that the batch started with.
    #[inline]
    pub(super) fn rows(&self) -> usize {
        self.0.rows()
    }

    #[inline(always)]
    pub(super) fn load<V: Vector>(&self, row: usize, field: Field) -> V {
        self.0.load(row, field as usize)
    }

    #[inline(always)]
    pub(super) fn store<V: Vector>(&mut self, row: usize, field: Field, value: V) {
        self.0.store(row, field as usize, value);
    }

    /// Stores `value`, and returns what it replaces.
    #[inline(always)]
    pub(super) fn replace<V: Vector>(&mut self, row: usize, field: Field, value: V) -> V {
        let old = self.load(row, field);
        self.store(row, field, value);
        old
    }

    /// As [`Table::store_interleaved`].
    #[inline(always)]
    pub(super) fn store_halves<V: Vector>(&mut self, row: usize, field: Field, halves: [V; 2]) {
        self.0.store_interleaved(row, field as usize, halves);
    }

    /// The vector at `row` of each of the [`fields`] of a state.
    #[inline(always)]
    pub(super) fn vectors<V: Vector>(&self, row: usize) -> impl Iterator<Item = V> {
        self.0.vectors(row).take(STATE_FIELDS)
    }

    pub(super) fn copy_row(&mut self, row: usize, source: &Self, source_row: usize) {
        self.0.set_row(row, source.0.row(source_row));
    }

    /// As [`Table::compact`].
    pub(super) fn compact(&mut self, moves: &[(usize, usize)], rows: usize) {
        self.0.compact(moves, rows);
    }

    #[inline]
    pub(super) fn count(&self, row: usize, field: Field) -> u32 {
        self.load::<f64>(row, field) as u32
    }

    /// The axis in `field`, if it holds one.
    #[inline]
    pub(super) fn axis(&self, row: usize, field: Field) -> Option<u32> {
        let axis = self.load::<f64>(row, field);
        (axis >= 0.0).then_some(axis as u32)
    }

    #[inline]
    pub(super) fn set_split(&mut self, row: usize, split: Split) {
        let (axis, at) = split_fields(split);
        self.store(row, Field::SplitAxis, axis);
        self.store(row, Field::SplitAt, at);
    }

    /// The state in `row`. A cube whose split is still to be chosen stays whole.
    #[inline]
    pub(super) fn get(&self, row: usize) -> CubeState {
        let split = match self.axis(row, Field::SplitAxis) {
            Some(axis) => Split::Across {
                axis,
                at: self.load(row, Field::SplitAt),
            },
            None if self.load::<f64>(row, Field::SplitAxis) == NEVER => Split::Never,
            None => Split::Whole,
        };
        CubeState {
            bound: self.load(row, Field::Bound),
            memo: self.load(row, Field::Memo),
            split,
            depth: self.count(row, Field::Depth),
            pause: self.count(row, Field::Pause),
        }
    }
}
