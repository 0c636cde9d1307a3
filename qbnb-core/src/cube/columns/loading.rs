//! How cubes enter a batch, as the halves of their parents.

use std::ops::Range;

use super::parents::Parents;
use super::states::{Field, NO_AXIS, StateColumns};
use crate::arithmetic::{Kernel, Mask, Table, Vector};

/// Writes the children of a `group` of `parents`, sampled at their centres and without bounds.
/// Returns whether every parent was split.
pub(super) struct Load<'a> {
    pub(super) parents: &'a Parents,
    pub(super) group: Range<usize>,
    pub(super) edges: &'a mut Table,
    pub(super) samples: &'a mut Table,
    pub(super) bounds: &'a mut Table,
    pub(super) states: &'a mut StateColumns,
}

impl Kernel for Load<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let Self {
            parents,
            group,
            edges,
            samples,
            bounds,
            states,
        } = self;
        let dimension = parents.dimension();
        let room = 2 * group.len().next_multiple_of(V::LEN);
        edges.reset(2 * dimension, room);
        states.reset(room);
        let mut splits = 0;
        for index in group.clone().step_by(V::LEN) {
            let is_split = halve::<V>(parents, index, (edges, states), 2 * (index - group.start));
            let in_group = (1_u32 << (group.end - index).min(V::LEN)) - 1;
            splits += (u32::from(is_split.bits()) & in_group).count_ones() as usize;
        }
        edges.reset(2 * dimension, 2 * group.len());
        states.reset(2 * group.len());
        let are_all_split = splits == group.len();
        if !are_all_split {
            drop_absent_halves(edges, states);
        }
        edges.pad();

        let rows = edges.rows();
        samples.reset(dimension, rows);
        bounds.reset(1, rows);
        for row in (0..rows).step_by(V::LEN) {
            for (axis, edge) in edges.interval_vectors::<V>(row).enumerate() {
                samples.store(row, axis, edge.midpoint());
            }
            bounds.store(row, 0, V::splat(f64::NEG_INFINITY));
        }
        are_all_split
    }
}

/// Writes two rows from `row` on for each parent from `index` on, and returns which are split.
#[inline(always)]
fn halve<V: Vector>(
    parents: &Parents,
    index: usize,
    (edges, states): (&mut Table, &mut StateColumns),
    row: usize,
) -> V::Mask {
    let split_axis = parents.field::<V>(index, Field::SplitAxis);
    let at = parents.field::<V>(index, Field::SplitAt);
    for axis in 0..parents.dimension() {
        let (lo, hi) = parents.ends::<V>(index, axis);
        let is_cut = split_axis.eq_lanes(V::splat(axis as f64));
        let (upper_lo, lower_hi) = (V::select(is_cut, at, lo), V::select(is_cut, at, hi));
        edges.store_interleaved(row, 2 * axis, [lo, upper_lo]);
        edges.store_interleaved(row, 2 * axis + 1, [lower_hi, hi]);
    }

    let (zero, no_axis) = (V::splat(0.0), V::splat(NO_AXIS));
    let is_split = split_axis.ge(zero);
    let depth = parents.field::<V>(index, Field::Depth) + V::select(is_split, V::splat(1.0), zero);
    for field in [Field::Bound, Field::Memo, Field::Pause] {
        states.store_halves(row, field, [parents.field::<V>(index, field); 2]);
    }
    states.store_halves(row, Field::Depth, [depth; 2]);
    states.store_halves(row, Field::SplitAxis, [no_axis; 2]);
    states.store_halves(row, Field::HasShrunk, [zero; 2]);
    states.store_halves(row, Field::UpperHalfOn, [no_axis, split_axis.max(no_axis)]);
    is_split
}

/// Closes the gaps left by the parents that stay whole, and so have no upper half.
#[cold]
fn drop_absent_halves(edges: &mut Table, states: &mut StateColumns) {
    let is_present = |&row: &usize| row % 2 == 0 || states.axis(row, Field::UpperHalfOn).is_some();
    let moves: Vec<_> = (0..states.rows()).filter(is_present).zip(0..).collect();
    edges.compact(&moves, moves.len());
    states.compact(&moves, moves.len());
}
