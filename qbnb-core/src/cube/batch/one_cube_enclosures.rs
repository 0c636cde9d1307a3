//! The value and the derivatives of a problem on one cube.

use nalgebra::{DMatrix, DVector};

use super::cache::compute;
use super::one_cube::Cube;
use super::quantity::Quantity;
use crate::arithmetic::{Interval, Table};
use crate::error::Error;
use crate::objective::{Enclosable, Enclosures};

/// Enclosures for a rule that bounds one cube at a time. They hold as [`Enclosures`] says.
///
/// Each call computes them afresh, for this cube alone. A [`Stage`](crate::rule::Stage) gets them
/// for a cube in each lane, and shares them with the other stages.
impl Cube<'_> {
    /// The values over the cube.
    ///
    /// # Errors
    /// As [`Batch::enclose`](super::Batch::enclose).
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
    /// As [`Batch::enclose`](super::Batch::enclose).
    pub fn gradient(
        &self,
        objective: &(impl Enclosable + ?Sized),
    ) -> Result<DVector<Interval>, Error> {
        self.slopes(objective, Quantity::Gradient)
    }

    /// The Hessian over the cube.
    ///
    /// # Errors
    /// As [`Batch::enclose`](super::Batch::enclose).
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
    /// As [`Batch::enclose`](super::Batch::enclose).
    pub fn sample_value(&self, objective: &(impl Enclosable + ?Sized)) -> Result<Interval, Error> {
        Ok(self.enclosures(objective, Quantity::SampleValue)?.value(0))
    }

    /// The gradient at the sample, with its rounding.
    ///
    /// # Errors
    /// As [`Batch::enclose`](super::Batch::enclose).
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
