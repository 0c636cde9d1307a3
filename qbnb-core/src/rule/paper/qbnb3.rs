//! qBnB(3): section 5.

use super::constant::{Cached, Constant};
use super::probes::Probes;
use super::slice::{INNER_SHARE, Slice, eigenvalue_range, free_axes, newton_step};
use crate::Error;
use crate::arithmetic::Interval;
use crate::objective::{Order, TwiceDifferentiable};
use crate::rule::{Cube, Guarantee, Rule};

/// After this many steps the error bound r_k is r/2¹²⁷, far below rounding.
const MAX_STEPS: usize = 7;
/// The least L3 r, relative to the Hessian, that keeps the Newton systems well conditioned.
const MIN_DRIFT: f64 = 1e-9;

/// qBnB(3): Newton's method on f + λ|y - x|²/2 from the sample x, with λ just large enough to make
/// that convex. It converges quickly, or proves that the cube holds no minimiser. The order is 3,
/// and near a regular minimiser the bound is exact to a hundredth of the tolerance.
///
/// It assumes that a minimiser lies inside the box, and evaluates the function on the ball of twice
/// the cube's radius, which can leave the domain. A stated constant has to hold there too. Derived
/// constants are derived for that ball. [`Qbnb23`](super::Qbnb23) stays inside the domain.
#[derive(Clone, Copy, Debug)]
pub struct Qbnb3<C = f64> {
    pub(super) l3: Cached<C>,
}

impl<C> Qbnb3<C> {
    /// The rule for a function whose Hessian has the Lipschitz constant `l3`, a [`Constant`].
    #[must_use]
    pub fn new(l3: C) -> Self {
        Self {
            l3: Cached::new(l3, Order::Third),
        }
    }

    /// L3 on the ball of twice the cube's reach around its sample.
    pub(super) fn l3_on_ball<O: ?Sized>(&self, objective: &O, cube: &Cube<'_>) -> Result<f64, Error>
    where
        C: Constant<O>,
    {
        if let Some(l3) = self.l3.on_domain().filter(|_| is_ball_inside(cube)) {
            return Ok(l3);
        }
        let (mut around, radius): (Vec<_>, _) = (cube.edges().collect(), 2.0 * cube.reach());
        let sample: Vec<f64> = cube.sample().collect();
        for axis in free_axes(cube) {
            around[axis] = Interval::between(sample[axis] - radius, sample[axis] + radius);
        }
        self.l3.on_box(objective, around.into_iter())
    }

    /// Checks a stated constant around the best point.
    pub(super) fn probe<O: TwiceDifferentiable + ?Sized>(
        &self,
        objective: &O,
        point: &[f64],
        lower_bound: f64,
    ) -> Result<(), Error>
    where
        C: Constant<O>,
    {
        self.l3.stated().map_or(Ok(()), |l3| {
            Probes::new(objective, point, lower_bound)?.hessian(l3)
        })
    }
}

impl<O: TwiceDifferentiable + ?Sized, C: Constant<O>> Rule<O> for Qbnb3<C> {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        third_order_bound(objective, cube, self.l3_on_ball(objective, cube)?)
    }

    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        self.l3.prepare(objective)
    }

    fn guarantee(&self) -> Guarantee {
        self.l3.guarantee().and(Guarantee::INTERIOR_MINIMIZER)
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        Probes::new(objective, point, lower_bound)?.faces()?;
        self.probe(objective, point, lower_bound)
    }
}

/// Whether the ball of twice the cube's reach lies in the domain, in the variables that are free.
pub(super) fn is_ball_inside(cube: &Cube<'_>) -> bool {
    let (radius, domain) = (2.0 * cube.reach(), cube.domain().edges());
    free_axes(cube).all(|axis| {
        let x = cube.sample().nth(axis).unwrap_or(f64::NAN);
        domain[axis].contains(x - radius) && domain[axis].contains(x + radius)
    })
}

/// The tolerance, or the wider gap that the search settles for where the values are noisy. Newton
/// steps that aimed below the noise would fail the test (17) in the cube of a minimiser.
fn gap_to_reach(cube: &Cube<'_>) -> f64 {
    let settled = cube.upper_bound() - cube.cutoff();
    let settled = if settled.is_finite() { settled } else { 0.0 };
    cube.tolerance().max(settled)
}

/// Proposition 2, with the stopping rule of section 5.1.
pub(super) fn third_order_bound<O: TwiceDifferentiable + ?Sized>(
    objective: &O,
    cube: &mut Cube<'_>,
    l3: f64,
) -> Result<f64, Error> {
    const NO_BOUND: f64 = f64::NEG_INFINITY;
    const NO_MINIMIZER: f64 = f64::INFINITY;

    let mut slice = Slice::new(objective, cube);
    let (x0, r) = (slice.position(), cube.reach());
    if x0.is_empty() {
        return cube.value(objective);
    }
    let mut hessian = slice.hessian()?;
    let Some((least, greatest)) = eigenvalue_range(&hessian).filter(|_| (l3 * r).is_finite())
    else {
        return Ok(NO_BOUND);
    };
    // How far an eigenvalue moves within r. A larger L3 is valid too, and L3 = 0 needs one.
    let drift = (l3 * r).max(MIN_DRIFT * greatest.max(-least)).max(1e-100);
    // (16): the Hessian at a minimiser is positive semidefinite.
    if least < -drift * (1.0 + MIN_DRIFT) {
        return Ok(NO_MINIMIZER);
    }
    // (14) and (19): on the ball, the Hessian of f + λ|x - x0|²/2 lies between these.
    let lambda = (5.0 * drift - least).max(0.0);
    let (flattest, steepest) = (
        least + lambda - 2.0 * drift,
        greatest + lambda + 2.0 * drift,
    );
    // Rounding blurs a step by the precision of the coordinates times the condition number.
    let extent = slice
        .gather(|axis| cube.domain().edges()[axis].magnitude())
        .norm();
    let blur = 64.0 * f64::EPSILON * extent * steepest / flattest;

    // If the cube holds a minimiser, x is within `error` of that of the convex function.
    let (mut x, mut error) = (x0.clone(), r);
    let allowed = INNER_SHARE * gap_to_reach(cube);
    let excess = |error: f64| 0.5 * steepest * error * error;
    for k in 0..MAX_STEPS {
        if excess(error) <= allowed {
            break;
        }
        if k > 0 {
            hessian = slice.hessian()?;
        }
        let gradient = slice.value_and_gradient()?.1 + lambda * (&x - &x0);
        let Some(step) = newton_step(std::mem::take(&mut hessian), lambda, gradient) else {
            return Ok(NO_BOUND);
        };
        x += &step;
        // (15) and (17).
        let next_error = error * error / (2.0 * r);
        if step.norm() > error + next_error + blur || x.metric_distance(&x0) > r + next_error + blur
        {
            return Ok(NO_MINIMIZER);
        }
        slice.move_to(&x);
        error = next_error;
    }
    // (18), less what the unfinished iteration may still gain.
    let (value, moved) = (slice.offer(cube)?, x.metric_distance(&x0));
    Ok(value + 0.5 * lambda * (moved * moved - r * r) - allowed.max(excess(error)))
}
