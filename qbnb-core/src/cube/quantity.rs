//! Enclosures that the rules of one batch share.

use super::batch::Batch;
use crate::arithmetic::{Interval, Vector};
use crate::error::Error;
use crate::objective::{Enclosable, Enclosures};

/// Something that interval arithmetic encloses for each cube of a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// The value over the cube.
    Value,
    /// The gradient, and the value, over the cube.
    Gradient,
    /// The Hessian over the cube.
    Hessian,
    /// The value at the sample, which is offered as an upper bound.
    SampleValue,
    /// The gradient, and the value, at the sample.
    SampleGradient,
    /// The residuals at the sample, of a [sum of squares](crate::Problem::residuals). The "value"
    /// is the constant that is added to their squares.
    SampleResiduals,
    /// The Jacobian of those residuals over the cube. It holds where the function is Lipschitz.
    ///
    /// This and the residuals are lost when the batch is packed.
    Jacobian,
}

impl Quantity {
    /// Each at the index that is its discriminant.
    pub(super) const ALL: [Self; 7] = [
        Self::Value,
        Self::Gradient,
        Self::Hessian,
        Self::SampleValue,
        Self::SampleGradient,
        Self::SampleResiduals,
        Self::Jacobian,
    ];
}

impl Batch {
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
        let cubes = (&self.edges, &self.samples);
        self.cache
            .enclose(objective.as_problem(), quantity, cubes, &mut self.findings)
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
