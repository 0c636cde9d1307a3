//! αBB, as section 6.2 runs it.

use nalgebra::DVector;

use super::constant::{Cached, Constant};
use super::probes::Probes;
use super::slice::{INNER_SHARE, Slice, eigenvalue_range, newton_step};
use crate::Error;
use crate::objective::{Order, TwiceDifferentiable};
use crate::rule::{Cube, Guarantee, Rule};

/// The most Newton steps on one cube, and the most halvings of one step.
const MAX_STEPS: usize = 30;
const MAX_HALVINGS: usize = 30;

/// αBB: the minimum over the cube [l, u] of ℓ(y) = f(y) + α (y - l)·(y - u), which is below f and
/// is convex for α = max(0, L3 r - λmin)/2. Its order is 2, it is exact where α = 0, and it holds
/// for minimisers on faces.
///
/// Projected Newton steps minimise ℓ. The bound is the least value of a tangent plane, so it holds
/// wherever they stop.
#[derive(Clone, Copy, Debug)]
pub struct AlphaBb<C = f64> {
    l3: Cached<C>,
}

impl<C> AlphaBb<C> {
    /// The rule for a function whose Hessian has the Lipschitz constant `l3`, a [`Constant`].
    #[must_use]
    pub fn new(l3: C) -> Self {
        Self {
            l3: Cached::new(l3, Order::Third),
        }
    }
}

impl<O: TwiceDifferentiable + ?Sized, C: Constant<O>> Rule<O> for AlphaBb<C> {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let slice = Slice::new(objective, cube);
        let start = slice.position();
        if start.is_empty() {
            return cube.value(objective);
        }
        // No eigenvalue on the cube is more than `drift` below the least one at the sample.
        let drift = self.l3.on_cube(objective, cube)? * cube.reach();
        let Some((least, _)) = eigenvalue_range(&slice.hessian()?).filter(|_| drift.is_finite())
        else {
            return Ok(f64::NEG_INFINITY);
        };
        let mut relaxation = Relaxation {
            alpha: 0.5 * (drift - least).max(0.0),
            lower: slice.gather(|axis| cube.edge(axis).lo()),
            upper: slice.gather(|axis| cube.edge(axis).hi()),
            slice,
        };

        let mut current = relaxation.at(start)?;
        let mut bound = current.bound();
        for _ in 0..MAX_STEPS {
            if bound > cube.upper_bound() {
                // The cube is discarded, and has no better point to offer.
                return Ok(bound);
            }
            if current.fall <= INNER_SHARE * cube.tolerance() {
                break;
            }
            let Some(next) = relaxation.descend(&current)? else {
                break;
            };
            (bound, current) = (bound.max(next.bound()), next);
        }
        relaxation.slice.move_to(&current.position);
        relaxation.slice.offer(cube)?;
        Ok(bound)
    }

    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        self.l3.prepare(objective)
    }

    fn guarantee(&self) -> Guarantee {
        self.l3.guarantee()
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.l3.stated().map_or(Ok(()), |l3| {
            Probes::new(objective, point, lower_bound)?.hessian(l3)
        })
    }
}

/// The convex function ℓ on a cube.
struct Relaxation<'a, O: ?Sized> {
    slice: Slice<'a, O>,
    alpha: f64,
    lower: DVector<f64>,
    upper: DVector<f64>,
}

/// The tangent plane of ℓ at a point of the cube.
struct Tangent {
    position: DVector<f64>,
    value: f64,
    gradient: DVector<f64>,
    /// How far the plane falls within the cube. It is zero at the minimiser of ℓ.
    fall: f64,
}

impl Tangent {
    /// A convex function lies above its tangent planes.
    fn bound(&self) -> f64 {
        self.value - self.fall
    }
}

impl<O: TwiceDifferentiable + ?Sized> Relaxation<'_, O> {
    fn at(&mut self, position: DVector<f64>) -> Result<Tangent, Error> {
        self.slice.move_to(&position);
        let (mut value, mut gradient) = self.slice.value_and_gradient()?;
        let mut fall = 0.0;
        for (i, slope) in gradient.iter_mut().enumerate() {
            let (above, below) = (position[i] - self.lower[i], position[i] - self.upper[i]);
            value += self.alpha * above * below;
            *slope += self.alpha * (above + below);
            fall += *slope * if *slope > 0.0 { above } else { below };
        }
        Ok(Tangent {
            position,
            value,
            gradient,
            fall,
        })
    }

    /// One projected Newton step from `from`, the slice's current point, if it makes progress.
    fn descend(&mut self, from: &Tangent) -> Result<Option<Tangent>, Error> {
        let (mut hessian, mut gradient) = (self.slice.hessian()?, from.gradient.clone());
        for i in 0..gradient.len() {
            // A variable that the gradient presses against its bound stays there.
            let end = if gradient[i] > 0.0 {
                self.lower[i]
            } else {
                self.upper[i]
            };
            if from.position[i] == end {
                hessian.fill_row(i, 0.0);
                hessian.fill_column(i, 0.0);
                gradient[i] = 0.0;
            }
        }
        // ℓ may be flat in some direction. The ridge then keeps the step finite.
        let ridge = 1e-12 * hessian.amax()
            + 1e-6 * gradient.norm() / self.upper.metric_distance(&self.lower);
        let Some(mut step) = newton_step(hessian, 2.0 * self.alpha + ridge, gradient) else {
            return Ok(None);
        };
        for _ in 0..MAX_HALVINGS {
            let next = self.at((&from.position + &step).sup(&self.lower).inf(&self.upper))?;
            // Close to the minimiser the values are level to rounding, and only the fall shrinks.
            if next.value < from.value || next.fall < 0.5 * from.fall {
                return Ok(Some(next));
            }
            step *= 0.5;
        }
        Ok(None)
    }
}
