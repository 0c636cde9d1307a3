//! The notes of cubes as columns of floats, so that they pass from parent to child on lanes.

use super::list::CubeState;
use super::split::Split;
use crate::arithmetic::{Table, Vector};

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
pub(super) const NOTE_FIELDS: usize = 6;
const FIELDS: usize = 8;

/// The fields of `note`, in their order.
#[inline]
pub(super) fn fields(note: &CubeState) -> [f64; NOTE_FIELDS] {
    let (axis, at) = split_fields(note.split);
    let (depth, pause) = (f64::from(note.depth), f64::from(note.pause));
    [note.bound, note.memo, depth, pause, axis, at]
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
pub(super) struct StateColumns(pub(super) Table);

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

    /// The note in `row`. A cube whose split is still to be chosen stays whole.
    #[inline]
    pub(super) fn note(&self, row: usize) -> CubeState {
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
