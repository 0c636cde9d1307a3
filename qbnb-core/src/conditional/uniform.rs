//! The rule (30) with qBnB(2) inside.
//!
//! With one constant L2 for every y, the least over y of E(x, y) - L2 r²/2 is f(x) - L2 r²/2. So the
//! rule is qBnB(2) applied to f itself, although f is not smooth.

use super::traits::Conditional;
use crate::arithmetic::Table;
use crate::cube::{Batch, Cube};
use crate::deadline::in_time;
use crate::error::Error;
use crate::objective::Order;
use crate::rule::{Constant, ConstrainedQbnb2, Guarantee, Qbnb2, Rule, Then};

/// The second-order rule for a [`Conditional`] objective, with [`Alternation`] for upper bounds.
///
/// It assumes that E(·, y*) is stationary at a minimiser. If one may lie on a face of the domain,
/// use [`constrained_qbnb2`].
#[must_use]
pub fn qbnb2() -> Then<Qbnb2<Uniform>, Alternation> {
    Then(Qbnb2::new(Uniform), Alternation)
}

/// As [`qbnb2`], and valid for minimisers on the faces of the domain too.
#[must_use]
pub fn constrained_qbnb2() -> Then<ConstrainedQbnb2<Uniform>, Alternation> {
    Then(ConstrainedQbnb2::new(Uniform), Alternation)
}

/// The constant L2 that a conditional objective [states](Conditional::curvature) for every y.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uniform;

impl<O: Conditional + ?Sized> Constant<O> for Uniform {
    fn on_domain(&self, objective: &O, order: Order) -> Result<Option<f64>, Error> {
        curvature(objective, order)?.on_domain(objective, order)
    }

    fn on_boxes(&self, objective: &O, order: Order, boxes: &Table) -> Result<Vec<f64>, Error> {
        curvature(objective, order)?.on_boxes(objective, order, boxes)
    }

    fn is_stated(&self) -> bool {
        true
    }
}

fn curvature(objective: &(impl Conditional + ?Sized), order: Order) -> Result<f64, Error> {
    match order {
        Order::Second => objective.curvature(),
        _ => Err(Error::NoConstant {
            name: "constant other than L2 for every y",
        }),
    }
}

/// Bounds nothing, and improves promising samples by [alternating](Conditional::alternate) minimisation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Alternation;

impl<O: Conditional + ?Sized> Rule<O> for Alternation {
    fn bound(&self, _: &O, _: &mut Cube<'_>) -> Result<f64, Error> {
        Ok(f64::NEG_INFINITY)
    }

    fn bound_batch(&self, _: &O, _: &mut Batch) -> Result<(), Error> {
        Ok(())
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Proved
    }

    fn improve(
        &self,
        objective: &O,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        if let Some(value) = in_time(objective.alternate(point, tolerance))? {
            return Ok(Some(value));
        }
        let (_, value) = objective.rough_inner(point)?.ok_or(Error::Interrupted)?;
        Ok(Some(value))
    }
}
