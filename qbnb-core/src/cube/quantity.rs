//! Enclosures that the rules of one batch share.

use super::batch::Batch;
use crate::error::Error;
use crate::objective::{Enclosable, Enclosures, Order, Problem};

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
    /// The residuals at the sample, of a [sum of squares](Problem::residuals). The "value" is the
    /// constant that is added to their squares.
    SampleResiduals,
    /// The Jacobian of those residuals over the cube. It holds where the function is Lipschitz.
    ///
    /// This and the residuals are lost when the batch is packed.
    Jacobian,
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
        if self.known >> quantity as u8 & 1 == 0 {
            self.compute(objective.as_problem(), quantity)?;
        }
        Ok(self.enclosures(quantity))
    }

    /// The enclosures of `quantity`, which must have been [enclosed](Self::enclose) before.
    ///
    /// Those at the samples have to be enclosed again after a sample has moved.
    #[must_use]
    #[inline(always)]
    pub fn enclosures(&self, quantity: Quantity) -> &Enclosures {
        &self.enclosures[quantity as usize]
    }

    fn compute(&mut self, problem: &Problem, quantity: Quantity) -> Result<(), Error> {
        let (cubes, samples) = ((&self.edges, false), (&self.samples, true));
        let (order, inputs) = match quantity {
            Quantity::Value => (None, cubes),
            Quantity::Gradient => (Some(Order::First), cubes),
            Quantity::Hessian => (Some(Order::Second), cubes),
            Quantity::SampleValue => (None, samples),
            Quantity::SampleGradient => (Some(Order::First), samples),
            Quantity::SampleResiduals | Quantity::Jacobian => {
                let enclosures = &mut self.enclosures[quantity as usize];
                let is_jacobian = quantity == Quantity::Jacobian;
                problem.enclose_residuals(
                    is_jacobian,
                    if is_jacobian { cubes } else { samples },
                    enclosures,
                )?;
                self.known |= 1 << quantity as u8;
                return Ok(());
            }
        };
        let enclosures = &mut self.enclosures[quantity as usize];
        problem.enclose_rows(order, inputs, enclosures)?;
        self.known |= 1 << quantity as u8;
        if quantity == Quantity::SampleValue {
            for row in 0..self.first_rows.len() {
                let (value, regularity) = (
                    enclosures.value::<f64>(row).hi(),
                    enclosures.regularity(row),
                );
                if regularity.is_defined_nowhere() {
                    self.findings.offer(f64::NAN, self.samples.row(row));
                } else if regularity.is_defined_everywhere()
                    && value <= self.findings.value_to_beat()
                {
                    self.findings.offer(value, self.samples.row(row));
                }
            }
        }
        Ok(())
    }
}
