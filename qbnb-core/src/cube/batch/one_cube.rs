//! One cube of a batch.

use super::Batch;
use crate::arithmetic::Interval;
use crate::cube::stored::Split;
use crate::cube::thresholds::Thresholds;
use crate::deadline::CallPulse;
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::Objective;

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
        self.batch.edge(self.row, axis)
    }

    /// The range of each variable.
    #[inline]
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Interval> + Clone + '_ {
        self.batch.edges().intervals(self.row)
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
        self.batch.cubes.depth(self.row)
    }

    /// The coordinates of the point that the sampler chose.
    #[inline]
    pub fn sample(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.batch.samples().row(self.row)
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
        self.batch.cubes.inherited_bound(self.row)
    }

    /// Offers `value` at `point` as an upper bound, or reports with NaN that the function is
    /// undefined there. The point may lie outside the cube, and is ignored outside the domain.
    #[inline]
    pub fn offer(&mut self, point: &[f64], value: f64) {
        if self.domain().contains(point) {
            self.batch.best_seen.offer(value, point.iter().copied());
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
        self.batch.cubes.has_shrunk(self.row)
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
            self.batch.cubes.set_split(self.row, split);
        }
        split.is_some()
    }

    /// Stops work on the cube, because rounding keeps any smaller one from a better bound.
    ///
    /// Its bound goes on counting, so the search may end without convergence.
    pub fn retire(&mut self) {
        self.batch.cubes.set_split(self.row, Split::Never);
    }

    /// Spares the cube's descendants, for the next `splits` splits, the rules that run
    /// [unless paused](Batch::unless_paused).
    #[inline]
    pub fn pause(&mut self, splits: u32) {
        self.batch.cubes.set_pause(self.row, splits);
    }

    /// The number that a rule left with the parent, or NaN.
    #[must_use]
    #[inline]
    pub fn memo(&self) -> f64 {
        self.batch.cubes.memo(self.row)
    }

    /// Leaves a number for the cube's descendants.
    ///
    /// A cube has one memo, which the rules of a [`Then`](crate::rule::Then) share.
    #[inline]
    pub fn set_memo(&mut self, memo: f64) {
        self.batch.cubes.replace_memos(self.row, memo);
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
        let mut single = Batch::of_cubes(self.domain(), &[&self.to_vec()]);
        single.thresholds = self.batch.thresholds;
        single.cubes.imitate(&self.batch.cubes, self.row);
        let outcome = bound_batch(&mut single);

        // The copy is still in its batch, or has been settled, or discarded.
        let bound = if !single.is_empty() {
            self.shrink_to(single.edges().intervals(0));
            single.bound(0)
        } else if let Some((edges, state)) = single.settled.iter().next() {
            self.shrink_to(edges.iter().copied());
            state.bound
        } else {
            single.best_seen.least_discarded
        };
        self.batch.cubes.adopt_choices(self.row, &single.cubes);
        self.batch.best_seen.merge(single.best_seen);
        self.batch.gains.merge(&single.gains);
        outcome.map(|()| bound)
    }

    fn shrink_to(&mut self, edges: impl Iterator<Item = Interval>) {
        for (axis, edge) in edges.enumerate() {
            self.shrink(axis, edge);
        }
    }

    pub(crate) fn thresholds(&self) -> Thresholds {
        self.batch.thresholds
    }
}
