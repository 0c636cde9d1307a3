//! The two rules that every problem on clouds offers.

use qbnb_core::Error;
use qbnb_core::rule::{Batch, Cube, Guarantee, Rule};

use super::kmeans::KMeans;
use super::last_try::LastTry;
use super::order::Order;
use super::registration::Registration;

/// The quasi-lower bound of the paper's Appendix B, whose error shrinks with the square of a
/// cube's size. Where a first-order bound is better it takes that.
///
/// The number of cubes grows with the logarithm of 1 / tolerance.
#[derive(Clone, Copy, Debug, Default)]
pub struct SecondOrder;

/// A true lower bound that lets each point move on its own, as Go-ICP's does, for comparison.
///
/// The number of cubes grows with a power of 1 / tolerance, unless the minimum is zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct FirstOrder;

macro_rules! rule {
    ($rule:ty, $order:expr, $problem:ty) => {
        impl Rule<$problem> for $rule {
            fn bound(&self, problem: &$problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
                problem.bound_or_try(cube, |cube| problem.bound($order, cube))
            }

            /// Evaluates no samples beforehand: a cube is measured only as far as its bound needs.
            fn bound_batch(&self, problem: &$problem, batch: &mut Batch) -> Result<(), Error> {
                batch.raise_each(|cube| self.bound(problem, cube))
            }

            fn guarantee(&self) -> Guarantee {
                Guarantee::UpToRounding
            }

            fn improve(
                &self,
                problem: &$problem,
                point: &mut [f64],
                tolerance: f64,
            ) -> Result<Option<f64>, Error> {
                problem.local_search(point, tolerance).map(Some)
            }
        }
    };
}

rule!(SecondOrder, Order::Second, Registration);
rule!(SecondOrder, Order::Second, KMeans);
rule!(FirstOrder, Order::First, Registration);
rule!(FirstOrder, Order::First, KMeans);
