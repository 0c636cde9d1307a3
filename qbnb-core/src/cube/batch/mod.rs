//! Cubes that are bounded together, and what a rule reads of them and writes.

mod cache;
mod flow;
mod one_cube;
mod one_cube_enclosures;
mod quantity;
mod watch;

use cache::Cache;
pub use one_cube::Cube;
pub use quantity::Quantity;

use super::columns::{CubeColumns, Paused};
use super::record::Recorder;
use super::results::{BestSeen, Gains};
use super::stored::CubeList;
use super::thresholds::Thresholds;
use crate::arithmetic::{Interval, Table, Vector};
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::{Enclosable, Enclosures, Objective};

/// Cubes of one domain, each with a sample point and a quasi-lower bound.
///
/// The methods that take a [`Vector`] work on the rows from `row` on: one cube for `f64`, and one
/// in each lane inside a [`Stage`](crate::rule::Stage) or a [`Kernel`](crate::arithmetic::Kernel).
/// What a rule finds for a cube must not depend on the others in its batch, or results would vary
/// with the division of the work.
#[derive(Clone, Debug)]
pub struct Batch {
    domain: Domain,
    thresholds: Thresholds,
    cubes: CubeColumns,
    /// It is told of every sample that moves, and of every cube that changes its row.
    cache: Cache,
    best_seen: BestSeen,
    gains: Gains,
    /// The cubes that were taken out because they need no more work.
    settled: CubeList,
    recorder: Option<Recorder>,
    /// Room for the cubes that sit out a rule.
    paused: Paused,
}

/// The cubes and the search.
impl Batch {
    /// The number of cubes.
    #[must_use]
    #[inline]
    pub fn len(&self) -> usize {
        self.cubes.len()
    }

    /// Whether no cube is left.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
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
        self.cubes.edges()
    }

    /// The sample points, with a column for each axis.
    #[must_use]
    #[inline]
    pub fn samples(&self) -> &Table {
        self.cubes.samples()
    }

    /// The edges on `axis`.
    #[must_use]
    #[inline(always)]
    pub fn edge<V: Vector>(&self, row: usize, axis: usize) -> Interval<V> {
        self.edges().load_interval(row, axis)
    }

    /// The coordinates of the samples on `axis`.
    #[must_use]
    #[inline(always)]
    pub fn sample<V: Vector>(&self, row: usize, axis: usize) -> V {
        self.samples().load(row, axis)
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
        let (edge, range) = (self.edge::<V>(row, axis), self.domain.edges()[axis]);
        let range = Interval::<V>::splat(range);
        (edge.lo().le(range.lo()), edge.hi().ge(range.hi()))
    }

    /// The squared distance from each sample to the farthest corner of its cube.
    #[must_use]
    #[inline(always)]
    pub fn squared_reach<V: Vector>(&self, row: usize) -> V {
        let mut sum = V::splat(0.0);
        for axis in 0..self.samples().columns() {
            let (edge, x) = (self.edge::<V>(row, axis), self.sample::<V>(row, axis));
            let reach = (x - edge.lo()).max(edge.hi() - x);
            sum = sum + reach * reach;
        }
        sum
    }

    /// The axis across which the cubes of `row` and the next row were split, if they are the lower
    /// and upper half of one parent.
    #[must_use]
    #[inline]
    pub fn parting_axis(&self, row: usize) -> Option<usize> {
        self.cubes.parting_axis(row)
    }

    /// Whether each even row and the next hold the halves of one parent, as they were loaded.
    #[must_use]
    #[inline]
    pub fn is_in_pairs(&self) -> bool {
        self.cubes.is_in_pairs()
    }
}

/// Bounds, and the other changes that a rule makes.
impl Batch {
    /// The bounds so far.
    #[must_use]
    #[inline(always)]
    pub fn bound<V: Vector>(&self, row: usize) -> V {
        self.cubes.bound(row)
    }

    /// Raises the bounds to `bound` where that is higher. NaN changes nothing.
    #[inline(always)]
    pub fn raise<V: Vector>(&mut self, row: usize, bound: V) {
        self.cubes.raise(row, bound);
    }

    /// Discards the cubes in `lanes`, which hold no global minimiser.
    #[inline(always)]
    pub fn discard<V: Vector>(&mut self, row: usize, lanes: V::Mask) {
        self.cubes.discard::<V>(row, lanes);
    }

    /// Cuts the edges on `axis` down to `kept`, outside which they hold no global minimiser.
    ///
    /// A cube of which nothing is left is discarded. A sample moves to stay in its cube.
    #[inline(always)]
    pub fn shrink<V: Vector>(&mut self, row: usize, axis: usize, kept: Interval<V>) {
        let has_moved = self.cubes.shrink(row, axis, kept);
        self.cache.forget_samples::<V>(row, has_moved);
    }

    /// Moves the samples on `axis` to the point of their edge that is nearest to `to`.
    #[inline(always)]
    pub fn move_sample<V: Vector>(&mut self, row: usize, axis: usize, to: V) {
        let has_moved = self.cubes.move_sample(row, axis, to);
        self.cache.forget_samples::<V>(row, has_moved);
    }

    /// Sets the [memos](Cube::memo) from `row` on, and returns those that they replace.
    #[inline(always)]
    pub fn replace_memos<V: Vector>(&mut self, row: usize, memos: V) -> V {
        self.cubes.replace_memos(row, memos)
    }

    /// Whether a [witness](Self::witness) is kept, as it is in a search for a certificate.
    #[must_use]
    #[inline(always)]
    pub fn is_recording(&self) -> bool {
        self.recorder.is_some()
    }

    /// Notes floats that a [`Stage`](crate::rule::Stage) chose freely for the cubes from `row` on,
    /// and that the checker of a certificate needs to follow its [`Reason`](super::Reason). Calls
    /// add up, in order.
    #[inline(always)]
    pub fn witness<V: Vector>(&mut self, row: usize, values: &[V]) {
        if let Some(recorder) = &mut self.recorder {
            recorder.witness(row, values);
        }
    }
}

/// Values and enclosures, which the rules of a batch share.
impl Batch {
    /// The value at each sample, as one column, or NaN where it is undefined or overflows. The
    /// samples are offered as upper bounds.
    ///
    /// # Errors
    /// If the objective fails.
    pub fn evaluate(&mut self, objective: &(impl Objective + ?Sized)) -> Result<&Table, Error> {
        let samples = self.cubes.samples();
        self.cache.evaluate(objective, samples, &mut self.best_seen)
    }

    /// The values at the samples, or NaN unless they have been [evaluated](Self::evaluate) since a
    /// sample last moved.
    #[must_use]
    #[inline(always)]
    pub fn value<V: Vector>(&self, row: usize) -> V {
        self.cache.value(row)
    }

    /// Encloses `quantity` for every cube, unless an earlier rule has.
    ///
    /// An enclosure over a cube stays valid when the cube shrinks, and is not computed again.
    ///
    /// # Errors
    /// If the objective has another dimension, or its derivatives are too large to build.
    pub fn enclose(
        &mut self,
        objective: &(impl Enclosable + ?Sized),
        quantity: Quantity,
    ) -> Result<&Enclosures, Error> {
        let problem = objective.as_problem();
        self.cache
            .enclose(problem, quantity, &self.cubes, &mut self.best_seen)
    }

    /// The enclosures of `quantity`, which has to be [enclosed](Self::enclose) first.
    ///
    /// Until then each is the whole line. So is one at a sample that has moved since.
    #[must_use]
    #[inline(always)]
    pub fn enclosures(&self, quantity: Quantity) -> &Enclosures {
        self.cache.enclosures(quantity)
    }

    /// The values over the cubes. It needs [`Quantity::Value`].
    #[must_use]
    #[inline(always)]
    pub fn interval_value<V: Vector>(&self, row: usize) -> Interval<V> {
        self.enclosures(Quantity::Value).value(row)
    }

    /// The derivatives along `axis` over the cubes. It needs [`Quantity::Gradient`].
    #[must_use]
    #[inline(always)]
    pub fn gradient<V: Vector>(&self, row: usize, axis: usize) -> Interval<V> {
        self.enclosures(Quantity::Gradient).gradient(row, axis)
    }

    /// One entry of the Hessians over the cubes. It needs [`Quantity::Hessian`].
    #[must_use]
    #[inline(always)]
    pub fn hessian<V: Vector>(&self, row: usize, i: usize, j: usize) -> Interval<V> {
        self.enclosures(Quantity::Hessian).hessian(row, i, j)
    }

    /// The values at the samples, with their rounding. It needs [`Quantity::SampleValue`].
    #[must_use]
    #[inline(always)]
    pub fn sample_value<V: Vector>(&self, row: usize) -> Interval<V> {
        self.enclosures(Quantity::SampleValue).value(row)
    }

    /// The derivatives along `axis` at the samples. It needs [`Quantity::SampleGradient`].
    #[must_use]
    #[inline(always)]
    pub fn sample_gradient<V: Vector>(&self, row: usize, axis: usize) -> Interval<V> {
        self.enclosures(Quantity::SampleGradient)
            .gradient(row, axis)
    }
}
