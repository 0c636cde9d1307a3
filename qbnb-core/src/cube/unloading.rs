//! How cubes leave a batch: discarded, as parents of the next one, or for the search to keep.

use super::batch::Batch;
use super::list::CubeState;
use super::log::Reason;
use super::notes::{Field, NEVER, WHOLE};
use super::parents::Parents;
use super::split::longest_edge;
use super::tally::DepthCounts;
use crate::arithmetic::{Kernel, Mask, Table, Vector, dispatch, rows_in};

impl Batch {
    /// Counts the cubes in `tally`, and passes on those that are not discarded, in the order in
    /// which they were loaded. A cube that needs more work goes to `onward`, if that is given. Any
    /// other goes to `keep`, as a row of a table of edges.
    pub(crate) fn unload(
        &mut self,
        tally: &mut DepthCounts,
        onward: Option<&mut Parents>,
        mut keep: impl FnMut((&Table, usize), CubeState),
    ) {
        self.record_changes(Reason::Unstated);
        if !self.is_in_order {
            self.unpack();
        }
        dispatch(Unload(self, tally, onward));
        for &row in &self.leaving {
            keep((&self.edges, row), self.notes.note(row));
        }
    }

    /// Puts each cube's edges and bound back in its first row. The rows of the cubes that were taken
    /// out, which are accounted for already, get an infinite bound.
    fn unpack(&mut self) {
        let rows = self.notes.rows();
        let [edges, bounds] = &mut self.unpacked;
        edges.reset(self.edges.columns(), rows);
        bounds.reset(1, rows);
        bounds.fill(f64::INFINITY);
        for (row, &first_row) in self.first_rows.iter().enumerate() {
            edges.set_row(first_row as usize, self.edges.row(row));
            bounds.set(first_row as usize, 0, self.bounds.get(row, 0));
        }
        std::mem::swap(&mut self.edges, edges);
        std::mem::swap(&mut self.bounds, bounds);
    }

    /// Writes the split of the cubes from `row` on, and returns where there is none.
    #[inline(always)]
    fn choose_splits<V: Vector>(&mut self, row: usize) -> V::Mask {
        let zero = V::splat(0.0);
        let (mut axis, mut at) = longest_edge::<V>(&self.edges, row);
        // A cube that shrank to a point was bounded while it was larger, so it gets another turn.
        let has_shrunk = self.notes.load::<V>(row, Field::HasShrunk).gt(zero);
        let last_resort = V::select(has_shrunk, V::splat(WHOLE), V::splat(NEVER));
        axis = V::select(axis.ge(zero), axis, last_resort);

        let chosen_axis = self.notes.load::<V>(row, Field::SplitAxis);
        if chosen_axis.ge(zero).any() {
            let chosen_at = self.notes.load::<V>(row, Field::SplitAt);
            for (index, edge) in self.edges.interval_vectors::<V>(row).enumerate() {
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
        self.notes.store(row, Field::SplitAxis, axis);
        self.notes.store(row, Field::SplitAt, at);
        axis.eq_lanes(V::splat(NEVER))
    }
}

struct Unload<'a>(&'a mut Batch, &'a mut DepthCounts, Option<&'a mut Parents>);

impl Kernel for Unload<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(batch, tally, mut onward) = self;
        let (rows, infinity) = (batch.notes.rows(), V::splat(f64::INFINITY));
        // The unused lanes are discarded, and so go nowhere.
        for row in rows..rows.next_multiple_of(V::LEN) {
            batch.bounds.set(row, 0, f64::INFINITY);
        }
        batch.leaving.clear();
        let mut least_discarded = infinity;
        for row in (0..rows).step_by(V::LEN) {
            let bound = batch.bound::<V>(row);
            let is_kept = !batch.thresholds.discards(bound);
            least_discarded = V::select(is_kept, infinity, bound).min(least_discarded);
            (batch.notes).store(row, Field::Bound, V::select(is_kept, bound, infinity));
            if !is_kept.any() {
                continue;
            }
            let is_stuck = batch.choose_splits::<V>(row);
            let mut leaves = is_kept;
            if let Some(parents) = &mut onward {
                let goes_on = is_kept & !is_stuck & bound.lt(V::splat(batch.thresholds.cutoff));
                parents.append::<V>((&batch.notes.0, &batch.edges), row, goes_on);
                leaves = is_kept & !goes_on;
            }
            batch.leaving.extend(rows_in(leaves, row));
        }
        let findings = &mut batch.findings;
        findings.least_discarded = findings.least_discarded.min(least_discarded.least_lane());
        tally.count::<V>(&batch.notes);
    }
}
