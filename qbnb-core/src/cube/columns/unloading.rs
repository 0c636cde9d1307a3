//! How cubes leave a batch: discarded, as parents of the next one, or for the search to keep.

use super::parents::Parents;
use super::states::{Field, NEVER, StateColumns, WHOLE};
use crate::arithmetic::{Kernel, Mask, Table, Vector, rows_in};
use crate::cube::results::DepthCounts;
use crate::cube::thresholds::Thresholds;

/// Where the cubes of a batch go.
pub(in crate::cube) struct Destinations<'a> {
    pub thresholds: Thresholds,
    /// Takes in every cube.
    pub counts: &'a mut DepthCounts,
    /// Takes the cubes that need more work, if it is given.
    pub onward: Option<&'a mut Parents>,
}

/// Completes the states of cubes that are in their first rows, and sends them to their
/// destinations. Returns the least bound of those that it discards.
pub(super) struct Unload<'a, 'b> {
    pub(super) edges: &'a Table,
    pub(super) bounds: &'a mut Table,
    pub(super) states: &'a mut StateColumns,
    pub(super) destinations: Destinations<'b>,
    /// Gets the rows that are neither discarded nor sent onward.
    pub(super) leaving: &'a mut Vec<usize>,
}

impl Kernel for Unload<'_, '_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let Self {
            edges,
            bounds,
            states,
            destinations,
            leaving,
        } = self;
        let Destinations {
            thresholds,
            counts,
            mut onward,
        } = destinations;
        let (rows, infinity) = (states.rows(), V::splat(f64::INFINITY));
        // The unused lanes are discarded, and so go nowhere.
        for row in rows..rows.next_multiple_of(V::LEN) {
            bounds.set(row, 0, f64::INFINITY);
        }
        leaving.clear();
        let mut least_discarded = infinity;
        for row in (0..rows).step_by(V::LEN) {
            let bound = bounds.load::<V>(row, 0);
            let is_kept = !thresholds.discards(bound);
            least_discarded = V::select(is_kept, infinity, bound).min(least_discarded);
            states.store(row, Field::Bound, V::select(is_kept, bound, infinity));
            if !is_kept.any() {
                continue;
            }
            let is_stuck = choose_splits::<V>(edges, states, row);
            let mut leaves = is_kept;
            if let Some(parents) = &mut onward {
                let goes_on = is_kept & !is_stuck & bound.lt(V::splat(thresholds.cutoff));
                parents.append::<V>((states, edges), row, goes_on);
                leaves = is_kept & !goes_on;
            }
            leaving.extend(rows_in(leaves, row));
        }
        count_by_depth::<V>(states, counts);
        least_discarded.least_lane()
    }
}

/// Writes the split of the cubes from `row` on, and returns where there is none.
#[inline(always)]
fn choose_splits<V: Vector>(edges: &Table, states: &mut StateColumns, row: usize) -> V::Mask {
    let zero = V::splat(0.0);
    let (mut axis, mut at) = longest_edge::<V>(edges, row);
    // A cube that shrank to a point was bounded while it was larger, so it gets another turn.
    let has_shrunk = states.load::<V>(row, Field::HasShrunk).gt(zero);
    let last_resort = V::select(has_shrunk, V::splat(WHOLE), V::splat(NEVER));
    axis = V::select(axis.ge(zero), axis, last_resort);

    let chosen_axis = states.load::<V>(row, Field::SplitAxis);
    if chosen_axis.ge(zero).any() {
        let chosen_at = states.load::<V>(row, Field::SplitAt);
        for (index, edge) in edges.interval_vectors::<V>(row).enumerate() {
            // A later stage may have shrunk the cube away from the plane that a rule chose.
            let is_inside = edge.lo().lt(chosen_at) & chosen_at.lt(edge.hi());
            let plane = V::select(is_inside, chosen_at, edge.midpoint());
            let holds = chosen_axis.eq_lanes(V::splat(index as f64))
                & edge.lo().lt(plane)
                & plane.lt(edge.hi());
            axis = V::select(holds, chosen_axis, axis);
            at = V::select(holds, plane, at);
        }
    }
    axis = V::select(chosen_axis.le(V::splat(WHOLE)), chosen_axis, axis);
    states.store(row, Field::SplitAxis, axis);
    states.store(row, Field::SplitAt, at);
    axis.eq_lanes(V::splat(NEVER))
}

/// The axis and the middle of the longest edge that can be halved, and the first of several equally
/// long. The axis is negative if there is none.
#[inline(always)]
fn longest_edge<V: Vector>(edges: &Table, row: usize) -> (V, V) {
    let (half, zero) = (V::splat(0.5), V::splat(0.0));
    let (mut chosen, mut at, mut to_beat) = (V::splat(-1.0), zero, V::splat(f64::NEG_INFINITY));
    for (axis, edge) in edges.interval_vectors::<V>(row).enumerate() {
        let (middle, length) = (edge.midpoint(), half * edge.hi() - half * edge.lo());
        // Edges that were halved equally often differ by the rounding of their ends alone.
        let rounding = V::splat(4.0 * f64::EPSILON) * edge.magnitude();
        let wins = (length - rounding).gt(to_beat) & edge.lo().lt(middle) & middle.lt(edge.hi());
        chosen = V::select(wins, V::splat(axis as f64), chosen);
        at = V::select(wins, middle, at);
        to_beat = V::select(wins, length * V::splat(1.0 + 1e-12) + rounding, to_beat);
    }
    (chosen, at)
}

/// Counts every cube of `states`, in which those that are discarded have an infinite bound.
#[inline(always)]
fn count_by_depth<V: Vector>(states: &StateColumns, counts: &mut DepthCounts) {
    let mut row = 0;
    while row < states.rows() {
        // Most batches have one depth, so whole vectors of the same depth are taken together.
        let (first, depth) = (row, states.count(row, Field::Depth));
        let mut least = V::splat(f64::INFINITY);
        while row + V::LEN <= states.rows() {
            let depths = states.load::<V>(row, Field::Depth);
            if !depths.eq_lanes(V::splat(depth.into())).all() {
                break;
            }
            least = least.min(states.load(row, Field::Bound));
            row += V::LEN;
        }
        if row > first {
            counts.add(depth, row - first, least.least_lane());
            continue;
        }
        row = states.rows().min(first + V::LEN);
        for row in first..row {
            let bound = states.load(row, Field::Bound);
            counts.add(states.count(row, Field::Depth), 1, bound);
        }
    }
}
