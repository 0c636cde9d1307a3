//! The cubes of one batch, and the rows that they are in.

use std::ops::Range;

use super::loading::Load;
use super::parents::Parents;
use super::states::{Field, NO_AXIS, StateColumns};
use super::unloading::{Destinations, Unload};
use crate::arithmetic::{Interval, Mask, Table, Vector, dispatch, rows_in};
use crate::cube::stored::{CubeState, Split};

/// Cubes with their samples, bounds and states.
///
/// A sample stays in its cube, an edge only shrinks, and a bound only rises. When cubes are taken
/// out, others fill their rows, but each state stays in the row that its cube started in.
#[derive(Clone, Debug, Default)]
pub(in crate::cube) struct CubeColumns {
    edges: Table,
    samples: Table,
    bounds: Table,
    states: StateColumns,
    /// The row that each cube started in.
    first_rows: Vec<u32>,
    /// Whether every cube is still in its first row.
    is_in_order: bool,
    /// Whether every parent was split, so that its halves started in an even row and the next.
    started_in_pairs: bool,
    /// The rows, from and to, between which the last removal moved cubes.
    moves: Vec<(usize, usize)>,
    /// Room to unload: edges and bounds in their first rows, and the rows that the search keeps.
    spare_tables: [Table; 2],
    leaving: Vec<usize>,
}

/// The rows, from and to, between which cubes have moved, and the number of rows that are left.
pub(in crate::cube) type Moves<'a> = (&'a [(usize, usize)], usize);

/// Cubes that sit out a rule.
#[derive(Clone, Debug, Default)]
pub(in crate::cube) struct Paused {
    first_rows: Vec<u32>,
    /// The edges, sample and bound of one cube after another.
    floats: Vec<f64>,
}

/// Edges, samples and bounds.
impl CubeColumns {
    #[inline]
    pub fn len(&self) -> usize {
        self.first_rows.len()
    }

    #[inline(always)]
    pub fn edges(&self) -> &Table {
        &self.edges
    }

    #[inline(always)]
    pub fn samples(&self) -> &Table {
        &self.samples
    }

    #[inline(always)]
    pub fn bound<V: Vector>(&self, row: usize) -> V {
        self.bounds.load(row, 0)
    }

    #[inline(always)]
    pub fn raise<V: Vector>(&mut self, row: usize, bound: V) {
        let old = self.bound::<V>(row);
        self.bounds
            .store(row, 0, V::select(bound.gt(old), bound, old));
    }

    #[inline(always)]
    pub fn discard<V: Vector>(&mut self, row: usize, lanes: V::Mask) {
        let infinity = V::splat(f64::INFINITY);
        self.raise(row, V::select(lanes, infinity, -infinity));
    }

    /// Cuts the edges on `axis` down to `kept`, and returns where that has moved the sample.
    #[inline(always)]
    pub fn shrink<V: Vector>(&mut self, row: usize, axis: usize, kept: Interval<V>) -> V::Mask {
        let edge = self.edges.load_interval::<V>(row, axis);
        let is_empty = kept.lo().gt(edge.hi()) | kept.hi().lt(edge.lo());
        self.discard::<V>(row, is_empty);
        let cuts_lo = kept.lo().gt(edge.lo()) & !is_empty;
        let cuts_hi = kept.hi().lt(edge.hi()) & !is_empty;
        let is_cut = cuts_lo | cuts_hi;
        if !is_cut.any() {
            return is_cut;
        }
        let lo = V::select(cuts_lo, kept.lo(), edge.lo());
        let hi = V::select(cuts_hi, kept.hi(), edge.hi());
        self.edges
            .store_interval(row, axis, Interval::between(lo, hi));
        for row in rows_in(is_cut, row) {
            if row < self.len() {
                self.set_field(row, Field::HasShrunk, 1.0);
            }
        }
        self.move_sample(row, axis, self.samples.load::<V>(row, axis))
    }

    /// Moves the samples on `axis` as near to `to` as they can go, and returns which have moved.
    #[inline(always)]
    pub fn move_sample<V: Vector>(&mut self, row: usize, axis: usize, to: V) -> V::Mask {
        let edge = self.edges.load_interval::<V>(row, axis);
        // Written so that NaN goes to the lower end.
        let to = V::select(to.ge(edge.lo()), to, edge.lo()).min(edge.hi());
        let has_moved = !to.eq_lanes(self.samples.load(row, axis));
        if has_moved.any() {
            self.samples.store(row, axis, to);
        }
        has_moved
    }
}

/// The state of the cube that is now in a row.
impl CubeColumns {
    #[inline]
    pub fn first_row(&self, row: usize) -> usize {
        self.first_rows[row] as usize
    }

    #[inline]
    fn field(&self, row: usize, field: Field) -> f64 {
        self.states.load(self.first_row(row), field)
    }

    #[inline]
    fn set_field(&mut self, row: usize, field: Field, value: f64) {
        self.states.store(self.first_row(row), field, value);
    }

    /// The state, whose bound is still the parent's.
    #[inline]
    pub fn state(&self, row: usize) -> CubeState {
        self.states.get(self.first_row(row))
    }

    #[inline]
    pub fn has_shrunk(&self, row: usize) -> bool {
        self.field(row, Field::HasShrunk) > 0.0
    }

    #[inline]
    pub fn inherited_bound(&self, row: usize) -> f64 {
        self.field(row, Field::Bound)
    }

    #[inline]
    pub fn depth(&self, row: usize) -> u32 {
        self.field(row, Field::Depth) as u32
    }

    #[inline]
    pub fn memo(&self, row: usize) -> f64 {
        self.field(row, Field::Memo)
    }

    #[inline(always)]
    pub fn replace_memos<V: Vector>(&mut self, row: usize, memos: V) -> V {
        if V::LEN > 1 && self.is_in_order {
            return self.states.replace(row, Field::Memo, memos);
        }
        let mut lanes = [0.0; 8];
        memos.store(&mut lanes);
        for (lane, &first_row) in lanes[..V::LEN].iter_mut().zip(&self.first_rows[row..]) {
            *lane = self.states.replace(first_row as usize, Field::Memo, *lane);
        }
        V::load(&lanes)
    }

    #[inline]
    pub fn set_pause(&mut self, row: usize, splits: u32) {
        self.set_field(row, Field::Pause, splits.into());
    }

    #[inline]
    pub fn set_split(&mut self, row: usize, split: Split) {
        self.states.set_split(self.first_row(row), split);
    }

    /// The axis that parts the cube in `row` from the next, if they are the halves of one parent.
    #[inline]
    pub fn parting_axis(&self, row: usize) -> Option<usize> {
        match self.first_rows.get(row..row + 2)? {
            &[lower, upper] if upper == lower + 1 => {
                Some(self.states.axis(upper as usize, Field::UpperHalfOn)? as usize)
            }
            _ => None,
        }
    }

    #[inline]
    pub fn is_in_pairs(&self) -> bool {
        self.started_in_pairs && self.is_in_order
    }

    /// Gives the one cube here the sample and the state of its original, in `row` of `source`.
    pub fn imitate(&mut self, source: &Self, row: usize) {
        self.samples.set_row(0, source.samples.row(row));
        self.states
            .copy_row(0, &source.states, source.first_row(row));
        self.states.store(0, Field::UpperHalfOn, NO_AXIS);
    }

    /// Takes over for `row` what rules have chosen for its [imitation](Self::imitate), even if that
    /// has been taken out.
    pub fn adopt_choices(&mut self, row: usize, imitation: &Self) {
        for field in [Field::Memo, Field::Pause, Field::SplitAxis, Field::SplitAt] {
            self.set_field(row, field, imitation.states.load(0, field));
        }
    }
}

/// How cubes enter, change rows and leave.
impl CubeColumns {
    /// Replaces the cubes with the children of a `group` of `parents`, sampled at their centres.
    pub fn load(&mut self, parents: &Parents, group: Range<usize>) {
        self.started_in_pairs = dispatch(Load {
            parents,
            group,
            edges: &mut self.edges,
            samples: &mut self.samples,
            bounds: &mut self.bounds,
            states: &mut self.states,
        });
        self.first_rows.clear();
        self.first_rows.extend(0..self.edges.rows() as u32);
        self.is_in_order = true;
    }

    /// Fills the rows that `leaves` picks with the last ones, and returns those moves.
    #[inline]
    pub fn remove(&mut self, mut leaves: impl FnMut(&mut Self, usize) -> bool) -> Moves<'_> {
        self.moves.clear();
        // From the back, so that the row which fills a hole has been judged already.
        for row in (0..self.len()).rev() {
            if leaves(self, row) {
                self.first_rows.swap_remove(row);
                if row < self.len() {
                    self.moves.push((self.len(), row));
                }
            }
        }
        if self.len() < self.bounds.rows() {
            self.is_in_order = false;
            for table in [&mut self.edges, &mut self.samples, &mut self.bounds] {
                table.compact(&self.moves, self.first_rows.len());
            }
        }
        (&self.moves, self.len())
    }

    /// Moves to `paused` the cubes that have a pause left, and counts it down. Returns as
    /// [`remove`](Self::remove) does.
    pub fn remove_paused(&mut self, paused: &mut Paused) -> Moves<'_> {
        self.remove(|cubes, row| {
            let Some(rest) = (cubes.field(row, Field::Pause) as u32).checked_sub(1) else {
                return false;
            };
            cubes.set_pause(row, rest);
            paused.first_rows.push(cubes.first_rows[row]);
            for table in [&cubes.edges, &cubes.samples, &cubes.bounds] {
                paused.floats.extend(table.row(row));
            }
            true
        })
    }

    /// Puts the cubes of `paused` back, after the others.
    pub fn restore(&mut self, paused: &mut Paused) {
        let first_free = self.len();
        self.first_rows.append(&mut paused.first_rows);
        for table in [&mut self.edges, &mut self.samples, &mut self.bounds] {
            table.reset(table.columns(), self.first_rows.len());
        }
        let mut floats = paused.floats.drain(..);
        for row in first_free..self.len() {
            for table in [&mut self.edges, &mut self.samples, &mut self.bounds] {
                table.set_row(row, floats.by_ref());
            }
        }
    }

    /// Chooses the splits, and sends each cube to its destination or else to `keep`, in the order
    /// in which they were loaded. Returns the least bound of those that it discards.
    #[inline]
    pub fn unload(
        &mut self,
        destinations: Destinations<'_>,
        mut keep: impl FnMut((&Table, usize), CubeState),
    ) -> f64 {
        let least_discarded = self.sort_out(destinations);
        for &row in &self.leaving {
            keep((&self.edges, row), self.states.get(row));
        }
        least_discarded
    }

    fn sort_out(&mut self, destinations: Destinations<'_>) -> f64 {
        if !self.is_in_order {
            self.unpack();
        }
        dispatch(Unload {
            edges: &self.edges,
            bounds: &mut self.bounds,
            states: &mut self.states,
            destinations,
            leaving: &mut self.leaving,
        })
    }

    /// Puts each cube's edges and bound back in its first row. The rows of the cubes that were taken
    /// out, which are accounted for already, get an infinite bound.
    fn unpack(&mut self) {
        let ([edges, bounds], rows) = (&mut self.spare_tables, self.states.rows());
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
}
