//! How cubes enter a batch, as the halves of their parents.

use std::ops::Range;

use super::batch::Batch;
use super::list::CubeState;
use super::notes::{Field, NO_AXIS};
use super::parents::Parents;
use crate::arithmetic::{Interval, Kernel, Mask, Table, Vector, dispatch};

impl Batch {
    /// Replaces the cubes with the children of a `group` of `parents`, sampled at their centres.
    pub(crate) fn load(&mut self, parents: &Parents, group: Range<usize>) {
        dispatch(Load(self, parents, group));
        self.cache.clear();
        self.is_in_order = true;
        self.open_records();
    }

    /// Replaces the cubes with `cubes` themselves.
    pub(super) fn load_whole(&mut self, cubes: &[&[Interval]]) {
        let mut parents = Parents::default();
        let fresh = cubes.iter().map(|&edges| (edges, &CubeState::FRESH));
        parents.set(self.dimension(), fresh);
        self.load(&parents, 0..cubes.len());
    }

    /// Closes the gaps left by the parents that stay whole, and so have no upper half.
    #[cold]
    fn drop_absent_halves(&mut self) {
        let is_present =
            |&row: &usize| row % 2 == 0 || self.notes.axis(row, Field::UpperHalfOn).is_some();
        self.moves.clear();
        (self.moves).extend((0..self.notes.rows()).filter(is_present).zip(0..));
        for table in [&mut self.edges, &mut self.notes.0] {
            table.compact(&self.moves, self.moves.len());
        }
    }
}

struct Load<'a>(&'a mut Batch, &'a Parents, Range<usize>);

impl Kernel for Load<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(batch, parents, group) = self;
        let dimension = batch.dimension();
        let room = 2 * group.len().next_multiple_of(V::LEN);
        batch.edges.reset(2 * dimension, room);
        batch.notes.reset(room);
        let mut splits = 0;
        for index in group.clone().step_by(V::LEN) {
            let is_split = halve::<V>(batch, 2 * (index - group.start), parents, index);
            let in_group = (1_u32 << (group.end - index).min(V::LEN)) - 1;
            splits += (u32::from(is_split.bits()) & in_group).count_ones() as usize;
        }
        batch.edges.reset(2 * dimension, 2 * group.len());
        batch.notes.reset(2 * group.len());
        batch.started_in_pairs = splits == group.len();
        if !batch.started_in_pairs {
            batch.drop_absent_halves();
        }
        batch.edges.pad();

        let rows = batch.edges.rows();
        batch.samples.reset(dimension, rows);
        batch.bounds.reset(1, rows);
        for row in (0..rows).step_by(V::LEN) {
            for (axis, edge) in batch.edges.interval_vectors::<V>(row).enumerate() {
                batch.samples.store(row, axis, edge.midpoint());
            }
            batch.bounds.store(row, 0, V::splat(f64::NEG_INFINITY));
        }
        batch.first_rows.clear();
        batch.first_rows.extend(0..rows as u32);
    }
}

/// Writes two rows from `row` on for each parent from `index` on, and returns which are split.
#[inline(always)]
fn halve<V: Vector>(batch: &mut Batch, row: usize, parents: &Parents, index: usize) -> V::Mask {
    let split_axis = parents.field::<V>(index, Field::SplitAxis);
    let at = parents.field::<V>(index, Field::SplitAt);
    for axis in 0..batch.dimension() {
        let (lo, hi) = parents.ends::<V>(index, axis);
        let is_cut = split_axis.eq_lanes(V::splat(axis as f64));
        let (upper_lo, lower_hi) = (V::select(is_cut, at, lo), V::select(is_cut, at, hi));
        store_halves(&mut batch.edges, row, 2 * axis, lo, upper_lo);
        store_halves(&mut batch.edges, row, 2 * axis + 1, lower_hi, hi);
    }

    let (zero, no_axis) = (V::splat(0.0), V::splat(NO_AXIS));
    let is_split = split_axis.ge(zero);
    let depth = parents.field::<V>(index, Field::Depth) + V::select(is_split, V::splat(1.0), zero);
    let notes = &mut batch.notes.0;
    for field in [Field::Bound, Field::Memo, Field::Pause] {
        let inherited = parents.field::<V>(index, field);
        store_halves(notes, row, field as usize, inherited, inherited);
    }
    store_halves(notes, row, Field::Depth as usize, depth, depth);
    store_halves(notes, row, Field::SplitAxis as usize, no_axis, no_axis);
    store_halves(notes, row, Field::HasShrunk as usize, zero, zero);
    let upper_half_on = split_axis.max(no_axis);
    store_halves(
        notes,
        row,
        Field::UpperHalfOn as usize,
        no_axis,
        upper_half_on,
    );
    is_split
}

/// Stores each lane of `lower` with that of `upper` in the row after it.
#[inline(always)]
fn store_halves<V: Vector>(table: &mut Table, row: usize, column: usize, lower: V, upper: V) {
    let (first, second) = lower.interleave(upper);
    table.store(row, column, first);
    table.store(row + V::LEN, column, second);
}
