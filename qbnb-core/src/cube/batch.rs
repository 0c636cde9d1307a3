//! Cubes that are bounded together.

use super::cache::Cache;
use super::findings::BestSeen;
use super::list::CubeList;
use super::log::{CubeRecord, Recorder};
use super::notes::{Field, StateColumns};
use crate::arithmetic::{Interval, Mask, Table, Vector, rows_in};
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::Objective;

/// The levels against which bounds are judged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Thresholds {
    /// The best value known. A cube whose bound is above it holds no minimiser.
    pub(crate) upper_bound: f64,
    /// A cube whose bound reaches this needs no more work.
    pub(crate) cutoff: f64,
    /// The gap that is asked for.
    pub(crate) tolerance: f64,
}

impl Thresholds {
    /// Thresholds that discard only the cubes with an infinite bound.
    pub(crate) const NONE: Self = Self {
        upper_bound: f64::INFINITY,
        cutoff: f64::INFINITY,
        tolerance: 0.0,
    };

    #[inline(always)]
    pub(crate) fn discards<V: Vector>(&self, bound: V) -> V::Mask {
        bound.gt(V::splat(self.upper_bound.min(f64::MAX)))
    }
}

/// Cubes of one domain, each with a sample point and a quasi-lower bound.
///
/// The methods that take a [`Vector`] work on the rows from `row` on: one cube for `f64`, and one
/// in each lane inside a [`Kernel`](crate::arithmetic::Kernel). What a rule finds for a cube must not depend on the others in
/// its batch, or results would vary with the division of the work.
#[derive(Clone, Debug)]
pub struct Batch {
    pub(super) domain: Domain,
    pub(super) thresholds: Thresholds,
    pub(super) edges: Table,
    pub(super) samples: Table,
    pub(super) bounds: Table,
    pub(super) cache: Cache,
    /// The row that each cube started in.
    pub(super) first_rows: Vec<u32>,
    /// Whether every cube is still in its first row.
    pub(super) is_in_order: bool,
    /// Whether every parent was split, so that its halves started in an even row and the next.
    pub(super) started_in_pairs: bool,
    pub(super) notes: StateColumns,
    pub(super) findings: BestSeen,
    /// The cubes that `pack` took out because they need no more work.
    pub(super) settled: CubeList,
    pub(super) log: Option<Recorder>,
    /// Room for the cubes that sit out a rule: their first rows, and their floats.
    pub(super) resting: (Vec<u32>, Vec<f64>),
    pub(super) moves: Vec<(usize, usize)>,
    /// Room to unload: the edges in their first rows, and the rows that the search is to keep.
    pub(super) unpacked: [Table; 2],
    pub(super) leaving: Vec<usize>,
}

impl Batch {
    /// A batch of `cubes`, sampled at their centres, to try a rule on outside a search.
    ///
    /// # Errors
    /// If a cube has the wrong dimension, or does not lie in `domain`.
    pub fn new<'a>(
        domain: &Domain,
        cubes: impl IntoIterator<Item = &'a [Interval]>,
    ) -> Result<Self, Error> {
        let cubes: Vec<_> = cubes.into_iter().collect();
        cubes.iter().try_for_each(|cube| domain.check_holds(cube))?;
        let mut batch = Self::empty(domain);
        batch.load_whole(&cubes);
        Ok(batch)
    }

    pub(crate) fn empty(domain: &Domain) -> Self {
        Self {
            domain: domain.clone(),
            thresholds: Thresholds::NONE,
            edges: Table::default(),
            samples: Table::default(),
            bounds: Table::default(),
            cache: Cache::default(),
            first_rows: Vec::new(),
            is_in_order: true,
            started_in_pairs: false,
            notes: StateColumns::default(),
            findings: BestSeen::default(),
            settled: CubeList::new(domain.dimension()),
            log: None,
            resting: Default::default(),
            moves: Vec::new(),
            unpacked: Default::default(),
            leaving: Vec::new(),
        }
    }

    /// Readies the batch for cubes of `domain`, with nothing seen or settled.
    pub(crate) fn begin(&mut self, domain: &Domain, thresholds: Thresholds, is_recording: bool) {
        // The count of a shared domain is a contended cache line, so it is left alone if it can be.
        if !std::ptr::eq(self.domain.edges(), domain.edges()) {
            self.domain = domain.clone();
        }
        self.thresholds = thresholds;
        self.findings = BestSeen::default();
        self.settled.reset(domain.dimension());
        self.log = is_recording.then(Recorder::default);
    }

    /// The cubes that `pack` took out because they need no more work.
    pub(crate) fn settled(&self) -> &CubeList {
        &self.settled
    }

    /// Hands over what has been seen since [`begin`](Self::begin).
    pub(crate) fn take_best_seen(&mut self) -> BestSeen {
        std::mem::take(&mut self.findings)
    }

    /// Hands over the record of each cube since [`begin`](Self::begin), if it asked for them.
    pub(crate) fn take_records(&mut self) -> Vec<CubeRecord> {
        self.log.take().unwrap_or_default().records
    }

    /// The number of cubes.
    #[must_use]
    #[inline]
    pub fn len(&self) -> usize {
        self.first_rows.len()
    }

    /// Whether no cube is left.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.first_rows.is_empty()
    }

    /// The box that the search covers.
    #[must_use]
    #[inline]
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The number of variables.
    #[must_use]
    #[inline]
    pub fn dimension(&self) -> usize {
        self.domain.dimension()
    }

    /// The best value known when the batch began. A cube whose bound passes it is discarded.
    #[must_use]
    #[inline]
    pub fn upper_bound(&self) -> f64 {
        self.thresholds.upper_bound
    }

    /// The bound from which on a cube needs no more work, because it is within the tolerance.
    #[must_use]
    #[inline]
    pub fn cutoff(&self) -> f64 {
        self.thresholds.cutoff
    }

    /// The gap that the search is asked to reach.
    #[must_use]
    #[inline]
    pub fn tolerance(&self) -> f64 {
        self.thresholds.tolerance
    }

    /// The cubes, with an interval column for each axis.
    #[must_use]
    #[inline]
    pub fn edges(&self) -> &Table {
        &self.edges
    }

    /// The sample points, with a column for each axis.
    #[must_use]
    #[inline]
    pub fn samples(&self) -> &Table {
        &self.samples
    }

    /// The edges on `axis`.
    #[must_use]
    #[inline(always)]
    pub fn edge<V: Vector>(&self, row: usize, axis: usize) -> Interval<V> {
        self.edges.load_interval(row, axis)
    }

    /// The coordinates of the samples on `axis`.
    #[must_use]
    #[inline(always)]
    pub fn sample<V: Vector>(&self, row: usize, axis: usize) -> V {
        self.samples.load(row, axis)
    }

    /// The edges on `axis`, measured from the samples and rounded outward. They hold zero.
    #[must_use]
    #[inline(always)]
    pub fn offsets<V: Vector>(&self, row: usize, axis: usize) -> Interval<V> {
        self.edge(row, axis) - Interval::point(self.sample(row, axis))
    }

    /// Where the cubes touch the lower face of the domain on `axis`, and where the upper.
    ///
    /// This is exact: a cube inherits the ends of the domain, and never recomputes them.
    #[must_use]
    #[inline(always)]
    pub fn touches<V: Vector>(&self, row: usize, axis: usize) -> (V::Mask, V::Mask) {
        let (edge, face) = (
            self.edges.load_interval::<V>(row, axis),
            self.domain.edges()[axis],
        );
        (
            edge.lo().le(V::splat(face.lo())),
            edge.hi().ge(V::splat(face.hi())),
        )
    }

    /// The squared distance from each sample to the farthest corner of its cube.
    #[must_use]
    #[inline(always)]
    pub fn squared_reach<V: Vector>(&self, row: usize) -> V {
        let mut sum = V::splat(0.0);
        for axis in 0..self.samples.columns() {
            let (edge, x) = (
                self.edges.load_interval::<V>(row, axis),
                self.samples.load::<V>(row, axis),
            );
            let reach = (x - edge.lo()).max(edge.hi() - x);
            sum = sum + reach * reach;
        }
        sum
    }

    /// The values at the samples, or NaN unless they have been [evaluated](Self::evaluate) since a
    /// sample last moved.
    #[must_use]
    #[inline(always)]
    pub fn value<V: Vector>(&self, row: usize) -> V {
        self.cache.value(row)
    }

    /// The bounds so far.
    #[must_use]
    #[inline(always)]
    pub fn bound<V: Vector>(&self, row: usize) -> V {
        self.bounds.load(row, 0)
    }

    /// Raises the bounds to `bound` where that is higher. NaN changes nothing.
    #[inline(always)]
    pub fn raise<V: Vector>(&mut self, row: usize, bound: V) {
        let old = self.bound::<V>(row);
        self.bounds
            .store(row, 0, V::select(bound.gt(old), bound, old));
    }

    /// Discards the cubes in `lanes`, which hold no global minimiser.
    #[inline(always)]
    pub fn discard<V: Vector>(&mut self, row: usize, lanes: V::Mask) {
        self.raise(
            row,
            V::select(lanes, V::splat(f64::INFINITY), V::splat(f64::NEG_INFINITY)),
        );
    }

    /// Cuts the edges on `axis` down to `kept`, outside which they hold no global minimiser.
    ///
    /// A cube of which nothing is left is discarded. A sample moves to stay in its cube.
    #[inline(always)]
    pub fn shrink<V: Vector>(&mut self, row: usize, axis: usize, kept: Interval<V>) {
        let edge = self.edges.load_interval::<V>(row, axis);
        let is_empty = kept.lo().gt(edge.hi()) | kept.hi().lt(edge.lo());
        let (cuts_lo, cuts_hi) = (
            kept.lo().gt(edge.lo()) & !is_empty,
            kept.hi().lt(edge.hi()) & !is_empty,
        );
        self.discard::<V>(row, is_empty);
        let is_cut = cuts_lo | cuts_hi;
        if !is_cut.any() {
            return;
        }
        let edge = Interval::between(
            V::select(cuts_lo, kept.lo(), edge.lo()),
            V::select(cuts_hi, kept.hi(), edge.hi()),
        );
        self.edges.store_interval(row, axis, edge);
        self.move_sample(row, axis, self.samples.load::<V>(row, axis));
        for row in rows_in(is_cut, row) {
            if let Some(&first_row) = self.first_rows.get(row) {
                self.notes.store(first_row as usize, Field::HasShrunk, 1.0);
            }
        }
    }

    /// Moves the samples on `axis` to the point of their edge that is nearest to `to`.
    #[inline(always)]
    pub fn move_sample<V: Vector>(&mut self, row: usize, axis: usize, to: V) {
        let edge = self.edges.load_interval::<V>(row, axis);
        // Written so that NaN goes to the lower end.
        let to = V::select(to.ge(edge.lo()), to, edge.lo()).min(edge.hi());
        let moves = !to.eq_lanes(self.samples.load(row, axis));
        if moves.any() {
            self.samples.store(row, axis, to);
            self.cache.forget_samples::<V>(row, moves);
        }
    }

    /// The value at each sample, as one column, or NaN where it is undefined or overflows. The
    /// samples are offered as upper bounds.
    ///
    /// # Errors
    /// If the objective fails.
    pub fn evaluate(&mut self, objective: &(impl Objective + ?Sized)) -> Result<&Table, Error> {
        self.cache
            .evaluate(objective, &self.samples, &mut self.findings)
    }
}
