//! One cube of a batch.

use nalgebra::{DMatrix, DVector};

use super::batch::{Batch, Thresholds};
use super::cache::compute;
use super::notes::{Field, NO_AXIS};
use super::quantity::Quantity;
use super::split::Split;
use crate::arithmetic::{Interval, Table};
use crate::deadline::CallPulse;
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::{Enclosable, Enclosures, Objective};

/// A box inside the domain, with a sample point, as a rule or a sampler sees it.
#[derive(Debug)]
pub struct Cube<'a> {
    batch: &'a mut Batch,
    row: usize,
}

impl Batch {
    /// The cube in `row`, which must be below [`len`](Self::len).
    #[must_use]
    #[inline]
    pub fn cube(&mut self, row: usize) -> Cube<'_> {
        Cube { batch: self, row }
    }

    /// Raises the bound of each cube to what `bound` gives for it.
    ///
    /// # Errors
    /// The first of `bound`, or [`Error::Interrupted`] at the [deadline](crate::Deadline).
    #[inline]
    pub fn raise_each(
        &mut self,
        mut bound: impl FnMut(&mut Cube<'_>) -> Result<f64, Error>,
    ) -> Result<(), Error> {
        let mut pulse = CallPulse::new();
        for row in 0..self.len() {
            pulse.beat()?;
            let bound = bound(&mut self.cube(row))?;
            self.raise(row, bound);
        }
        Ok(())
    }
}

impl Cube<'_> {
    /// The number of variables.
    #[must_use]
    #[inline]
    pub fn dimension(&self) -> usize {
        self.batch.dimension()
    }

    /// The box that the search covers.
    #[must_use]
    #[inline]
    pub fn domain(&self) -> &Domain {
        self.batch.domain()
    }

    /// The range of one variable.
    #[must_use]
    #[inline]
    pub fn edge(&self, axis: usize) -> Interval {
        self.batch.edges.load_interval(self.row, axis)
    }

    /// The range of each variable.
    #[inline]
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Interval> + Clone + '_ {
        self.batch.edges.intervals(self.row)
    }

    /// The [edges](Self::edges) as a vector, which the methods of a [`Problem`](crate::Problem) take.
    #[must_use]
    pub fn to_vec(&self) -> Vec<Interval> {
        self.edges().collect()
    }

    /// The middle of the cube.
    #[must_use]
    pub fn centre(&self) -> Vec<f64> {
        self.edges().map(Interval::midpoint).collect()
    }

    /// The distance from the centre to a corner.
    #[must_use]
    #[inline]
    pub fn radius(&self) -> f64 {
        self.edges()
            .map(|edge| (0.5 * edge.hi() - 0.5 * edge.lo()).powi(2))
            .sum::<f64>()
            .sqrt()
    }

    /// The distance from the sample to the farthest corner. For a sample at the centre it is the
    /// [radius](Self::radius), and a rule that uses it holds with any sampler.
    #[must_use]
    #[inline]
    pub fn reach(&self) -> f64 {
        self.squared_reach().sqrt()
    }

    /// The square of the [reach](Self::reach).
    #[must_use]
    #[inline]
    pub fn squared_reach(&self) -> f64 {
        self.batch.squared_reach(self.row)
    }

    /// Whether the cube touches the lower face of the domain on `axis`, and whether the upper.
    #[must_use]
    #[inline]
    pub fn touches(&self, axis: usize) -> (bool, bool) {
        self.batch.touches::<f64>(self.row, axis)
    }

    /// The coordinate of the face of the domain that the cube touches on `axis`, if it touches
    /// exactly one.
    #[must_use]
    #[inline]
    pub fn face(&self, axis: usize) -> Option<f64> {
        match self.touches(axis) {
            (true, false) => Some(self.edge(axis).lo()),
            (false, true) => Some(self.edge(axis).hi()),
            _ => None,
        }
    }

    /// Whether the cube touches both faces on `axis`, with a float between them. A fixed variable
    /// is not spanned.
    #[must_use]
    #[inline]
    pub fn spans(&self, axis: usize) -> bool {
        let edge = self.edge(axis);
        self.touches(axis) == (true, true) && Split::across(axis, edge, edge.midpoint()).is_some()
    }

    /// How many splits lie between the domain and this cube.
    #[must_use]
    #[inline]
    pub fn depth(&self) -> u32 {
        self.field(Field::Depth) as u32
    }

    /// The coordinates of the point that the sampler chose.
    #[inline]
    pub fn sample(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.batch.samples.row(self.row)
    }

    /// The value at the sample, or NaN if the function is undefined or overflows there.
    ///
    /// # Errors
    /// If the objective fails.
    #[inline]
    pub fn value(&mut self, objective: &(impl Objective + ?Sized)) -> Result<f64, Error> {
        Ok(self.batch.evaluate(objective)?.get(self.row, 0))
    }

    /// As [`Batch::upper_bound`].
    #[must_use]
    #[inline]
    pub fn upper_bound(&self) -> f64 {
        self.batch.upper_bound()
    }

    /// As [`Batch::cutoff`].
    #[must_use]
    #[inline]
    pub fn cutoff(&self) -> f64 {
        self.batch.cutoff()
    }

    /// As [`Batch::tolerance`].
    #[must_use]
    #[inline]
    pub fn tolerance(&self) -> f64 {
        self.batch.tolerance()
    }

    /// The bound of the parent, which holds for this cube too.
    #[must_use]
    #[inline]
    pub fn inherited_bound(&self) -> f64 {
        self.field(Field::Bound)
    }

    /// Offers `value` at `point` as an upper bound, or reports with NaN that the function is
    /// undefined there. The point may lie outside the cube, and is ignored outside the domain.
    #[inline]
    pub fn offer(&mut self, point: &[f64], value: f64) {
        if self.domain().contains(point) {
            self.batch.findings.offer(value, point.iter().copied());
        }
    }

    /// As [`Batch::shrink`].
    pub fn shrink(&mut self, axis: usize, kept: Interval) {
        self.batch.shrink(self.row, axis, kept);
    }

    /// Whether a rule has shrunk the cube.
    #[must_use]
    #[inline]
    pub fn has_shrunk(&self) -> bool {
        self.field(Field::HasShrunk) > 0.0
    }

    /// Has the cube split on `axis` at `at`, in place of the middle of its longest edge.
    ///
    /// Returns `false`, and changes nothing, unless `at` is strictly inside the edge.
    #[inline]
    pub fn split_at(&mut self, axis: usize, at: f64) -> bool {
        let split = (axis < self.dimension())
            .then(|| Split::across(axis, self.edge(axis), at))
            .flatten();
        if let Some(split) = split {
            self.batch.notes.set_split(self.first_row(), split);
        }
        split.is_some()
    }

    /// Stops work on the cube, because rounding keeps any smaller one from a better bound.
    ///
    /// Its bound goes on counting, so the search may end without convergence.
    pub fn retire(&mut self) {
        self.batch.notes.set_split(self.first_row(), Split::Never);
    }

    /// Spares the cube's descendants, for the next `splits` splits, the rules that run
    /// [unless paused](Batch::unless_paused).
    #[inline]
    pub fn pause(&mut self, splits: u32) {
        self.set_field(Field::Pause, splits.into());
    }

    /// The number that a rule left with the parent, or NaN.
    #[must_use]
    #[inline]
    pub fn memo(&self) -> f64 {
        self.field(Field::Memo)
    }

    /// Leaves a number for the cube's descendants.
    ///
    /// A cube has one memo, which the rules of a [`Then`](crate::rule::Then) share.
    #[inline]
    pub fn set_memo(&mut self, memo: f64) {
        self.set_field(Field::Memo, memo);
    }

    /// Runs `bound_batch` on a batch of this cube alone, and returns the bound that it gives.
    ///
    /// A rule that is written for batches implements its one-cube method with this.
    ///
    /// # Errors
    /// Those of `bound_batch`.
    pub fn alone(
        &mut self,
        bound_batch: impl FnOnce(&mut Batch) -> Result<(), Error>,
    ) -> Result<f64, Error> {
        let mut single = Batch::empty(self.domain());
        single.thresholds = self.batch.thresholds;
        single.load_whole(&[&self.to_vec()]);
        single.samples.set_row(0, self.sample());
        (single.notes.0).set_row(0, self.batch.notes.0.row(self.first_row()));
        single.notes.store(0, Field::UpperHalfOn, NO_AXIS);
        let outcome = bound_batch(&mut single);

        let mut bound = single.findings.least_discarded;
        if !single.is_empty() {
            bound = single.bound(0);
            single
                .edges
                .intervals(0)
                .enumerate()
                .for_each(|(axis, edge)| self.shrink(axis, edge));
        } else if let Some((edges, note)) = single.settled.iter().next() {
            bound = note.bound;
            edges
                .iter()
                .enumerate()
                .for_each(|(axis, &edge)| self.shrink(axis, edge));
        }
        for field in [Field::Memo, Field::Pause, Field::SplitAxis, Field::SplitAt] {
            self.set_field(field, single.notes.load(0, field));
        }
        self.batch.findings.merge(single.findings);
        outcome.map(|()| bound)
    }

    pub(crate) fn thresholds(&self) -> Thresholds {
        self.batch.thresholds
    }

    #[inline]
    fn first_row(&self) -> usize {
        self.batch.first_rows[self.row] as usize
    }

    #[inline]
    fn field(&self, field: Field) -> f64 {
        self.batch.notes.load(self.first_row(), field)
    }

    #[inline]
    fn set_field(&mut self, field: Field, value: f64) {
        self.batch.notes.store(self.first_row(), field, value);
    }
}

/// Enclosures for a rule that bounds one cube at a time. They hold as [`Enclosures`] says.
///
/// Each call computes them afresh, for this cube alone. A [`Stage`](crate::rule::Stage) gets them
/// for a cube in each lane, and shares them with the other stages.
impl Cube<'_> {
    /// The values over the cube.
    ///
    /// # Errors
    /// As [`Batch::enclose`].
    #[doc(alias = "enclose", alias = "enclosure", alias = "range")]
    pub fn interval_value(
        &self,
        objective: &(impl Enclosable + ?Sized),
    ) -> Result<Interval, Error> {
        Ok(self.enclosures(objective, Quantity::Value)?.value(0))
    }

    /// The gradient over the cube.
    ///
    /// # Errors
    /// As [`Batch::enclose`].
    pub fn gradient(
        &self,
        objective: &(impl Enclosable + ?Sized),
    ) -> Result<DVector<Interval>, Error> {
        self.slopes(objective, Quantity::Gradient)
    }

    /// The Hessian over the cube.
    ///
    /// # Errors
    /// As [`Batch::enclose`].
    pub fn hessian(
        &self,
        objective: &(impl Enclosable + ?Sized),
    ) -> Result<DMatrix<Interval>, Error> {
        let (n, hessian) = (
            self.dimension(),
            self.enclosures(objective, Quantity::Hessian)?,
        );
        Ok(DMatrix::from_fn(n, n, |i, j| hessian.hessian(0, i, j)))
    }

    /// The value at the sample, with its rounding.
    ///
    /// # Errors
    /// As [`Batch::enclose`].
    pub fn sample_value(&self, objective: &(impl Enclosable + ?Sized)) -> Result<Interval, Error> {
        Ok(self.enclosures(objective, Quantity::SampleValue)?.value(0))
    }

    /// The gradient at the sample, with its rounding.
    ///
    /// # Errors
    /// As [`Batch::enclose`].
    pub fn sample_gradient(
        &self,
        objective: &(impl Enclosable + ?Sized),
    ) -> Result<DVector<Interval>, Error> {
        self.slopes(objective, Quantity::SampleGradient)
    }

    fn slopes(
        &self,
        objective: &(impl Enclosable + ?Sized),
        quantity: Quantity,
    ) -> Result<DVector<Interval>, Error> {
        let (n, slopes) = (self.dimension(), self.enclosures(objective, quantity)?);
        Ok(DVector::from_fn(n, |axis, _| slopes.gradient(0, axis)))
    }

    // Not from the batch's cache, whose contents would depend on when another cube first asked.
    fn enclosures(
        &self,
        objective: &(impl Enclosable + ?Sized),
        quantity: Quantity,
    ) -> Result<Enclosures, Error> {
        let (edges, mut sample) = (
            Table::of_intervals(&self.to_vec()),
            Table::new(self.dimension(), 1),
        );
        sample.set_row(0, self.sample());
        sample.pad();
        let mut enclosures = Enclosures::default();
        compute(
            objective.as_problem(),
            quantity,
            (&edges, &sample),
            &mut enclosures,
        )?;
        Ok(enclosures)
    }
}
