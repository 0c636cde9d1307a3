//! The Lipschitz gradient rule: equation (5).

use super::constant::{Cached, Constant};
use super::evidence::Claim;
use super::probes::Probes;
use crate::Error;
use crate::objective::{Differentiable, Order};
use crate::rule::{Batch, Cube, Guarantee, Rule};

/// The lower bound min f(x) + g(x)·(y - x) - L2 r²/2 over the points y of the cube, for a sample x
/// within r of them all. Its order is 2.
///
/// It takes its upper bound from the corner at which that minimum lies, and holds for minimisers on
/// faces.
#[derive(Clone, Copy, Debug)]
pub struct LipschitzGradient<C = f64> {
    l2: Cached<C>,
}

impl<C> LipschitzGradient<C> {
    /// The rule for a function whose Hessian has no eigenvalue below minus `l2`, a [`Constant`].
    #[must_use]
    pub fn new(l2: C) -> Self {
        Self {
            l2: Cached::new(l2, Order::Second),
        }
    }
}

impl<O: Differentiable + ?Sized, C: Constant<O>> Rule<O> for LipschitzGradient<C> {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let mut point: Vec<f64> = cube.sample().collect();
        let mut gradient = vec![0.0; point.len()];
        let mut tangent = objective.evaluate_gradient(&point, &mut gradient)?;

        // Move the point to the corner where the tangent plane is lowest.
        for ((x, &slope), edge) in point.iter_mut().zip(&gradient).zip(cube.edges()) {
            if slope != 0.0 && edge.lo() < edge.hi() {
                let end = if slope > 0.0 { edge.lo() } else { edge.hi() };
                tangent += slope * (end - *x);
                *x = end;
            }
        }
        let value = objective.evaluate(&point)?;
        cube.offer(&point, value);

        let half_squared_reach = 0.5 * cube.squared_reach();
        if let Some(l2) = self.l2.stated() {
            // The bound holds at that corner too.
            Claim::new(Order::Second, l2, cube.domain(), cube.tolerance()).check(
                tangent - value,
                half_squared_reach,
                tangent.abs() + value.abs(),
                &point,
            )?;
        }
        // A plane that is not finite comes from a point where the function has no gradient.
        let tangent = if tangent.is_finite() {
            tangent
        } else {
            f64::NEG_INFINITY
        };
        Ok(tangent - self.l2.on_cube(objective, cube)? * half_squared_reach)
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        batch.raise_each(|cube| self.bound(objective, cube))
    }

    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        self.l2.prepare(objective)
    }

    fn guarantee(&self) -> Guarantee {
        self.l2.guarantee()
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.l2.stated().map_or(Ok(()), |l2| {
            Probes::new(objective, point, lower_bound)?.concavity(l2)
        })
    }
}
