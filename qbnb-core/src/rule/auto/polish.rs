//! Damped Newton steps to a local minimiser. No proof depends on them.
//!
//! A quasi-Newton search stalls in the narrow valley of a badly scaled fit, far from its floor.

use nalgebra::{DMatrix, DVector};

use crate::arithmetic::Interval;
use crate::objective::{Differentiable, Objective, Problem, TwiceDifferentiable};
use crate::rule::local_search::{descend, is_free, is_resolved_zero};
use crate::{Error, Pulse};

/// How often the two kinds of search may take turns.
const ALTERNATIONS: usize = 4;
const MOST_STEPS: usize = 1000;
/// Past this dimension, a dense Hessian costs more than the quasi-Newton steps that it saves.
const MAX_DIMENSION: usize = 32;
/// About how many operations the steps may take.
const WORK: usize = 2_000_000_000;
/// A change of this share of the value is lost in its rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// The damping, as a share of the Hessian's diagonal, that follows none, and that which gives up.
const DAMPING: (f64, f64) = (1e-14, 1e6);

/// Moves `point` to a local minimiser nearby, and returns the value there.
pub(super) fn polish(problem: &Problem, point: &mut [f64]) -> Result<Option<f64>, Error> {
    let mut best = None;
    for _ in 0..ALTERNATIONS {
        let mut descent = Descent {
            problem,
            gradient: vec![0.0; point.len()],
            point,
            value: f64::NAN,
            damping: 0.0,
        };
        match descent.run() {
            Ok(Step::Arrived) | Err(Error::Interrupted) => return Ok(Some(descent.value)),
            Ok(Step::Moved | Step::Stuck) | Err(Error::TooLarge { .. }) => {}
            Err(error) => return Err(error),
        }
        // At a kink, on a plateau or without a Hessian, first derivatives may still get further.
        let stuck_at = descent.value;
        best = descend(problem, point, 0.0)?;
        if !best.is_some_and(|value| value < stuck_at - 1e-6 * stuck_at.abs()) {
            break;
        }
    }
    Ok(best)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Moved,
    /// No step is expected to gain more than rounding.
    Arrived,
    /// The quadratic model is wrong at every scale, or too large to solve.
    Stuck,
}

struct Descent<'a> {
    problem: &'a Problem,
    point: &'a mut [f64],
    value: f64,
    gradient: Vec<f64>,
    damping: f64,
}

impl Descent<'_> {
    fn run(&mut self) -> Result<Step, Error> {
        self.value = self
            .problem
            .evaluate_gradient(self.point, &mut self.gradient)?;
        let cost = self
            .problem
            .cost()
            .saturating_mul(self.point.len().saturating_pow(2));
        let mut pulse = Pulse::new();
        for steps in 0..(WORK / cost).clamp(20, MOST_STEPS) {
            pulse.beats(cost)?;
            if (steps + 1).is_power_of_two() {
                self.try_zeros()?;
            }
            match self.step()? {
                Step::Moved => {}
                last => return Ok(last),
            }
        }
        Ok(Step::Moved)
    }

    /// Tries zero for the coordinates that are near it. Steps never reach a zero, and towards a flat
    /// minimum they only creep.
    fn try_zeros(&mut self) -> Result<(), Error> {
        let snap = |(&x, edge): (&f64, &Interval)| {
            let is_near = edge.contains(0.0) && x.abs() <= 1e-2 * edge.width().min(1.0);
            if is_near { 0.0 } else { x }
        };
        let trial: Vec<f64> = self
            .point
            .iter()
            .zip(self.problem.domain().edges())
            .map(snap)
            .collect();
        if trial != self.point && self.problem.confirm(&trial, f64::NAN).is_some() {
            self.try_point(&trial)?;
        }
        Ok(())
    }

    /// Moves to `trial` if it is lower. Returns whether it is.
    fn try_point(&mut self, trial: &[f64]) -> Result<bool, Error> {
        let mut gradient = vec![0.0; trial.len()];
        let value = self.problem.evaluate_gradient(trial, &mut gradient)?;
        let is_lower = value.is_finite() && value < self.value;
        if is_lower {
            self.point.copy_from_slice(trial);
            (self.value, self.gradient) = (value, gradient);
        }
        Ok(is_lower)
    }

    fn step(&mut self) -> Result<Step, Error> {
        let edges = self.problem.domain().edges();
        let can_move = |&axis: &usize| is_free(self.point[axis], self.gradient[axis], edges[axis]);
        let free: Vec<usize> = (0..edges.len()).filter(can_move).collect();
        if free.iter().all(|&axis| self.gradient[axis] == 0.0)
            || is_resolved_zero(self.value, self.point, &self.gradient, edges)
        {
            return Ok(Step::Arrived);
        } else if edges.len() > MAX_DIMENSION {
            return Ok(Step::Stuck);
        }
        // In the variables xᵢ / sᵢ the Hessian has a unit diagonal, whatever the problem's units.
        let hessian = self.problem.hessian_at(self.point)?;
        let scale = |&axis: &usize| match hessian[(axis, axis)].abs().sqrt().recip() {
            scale if scale.is_normal() => scale,
            _ => edges[axis].width().min(1.0) / self.value.abs().sqrt(),
        };
        let (scales, count): (Vec<f64>, _) = (free.iter().map(scale).collect(), free.len());
        let curvature = DMatrix::from_fn(count, count, |i, j| {
            hessian[(free[i], free[j])] * scales[i] * scales[j]
        });
        let slopes = DVector::from_fn(count, |i, _| self.gradient[free[i]] * scales[i]);

        let mut trial = self.point.to_vec();
        while self.damping <= DAMPING.1 {
            let damped = &curvature + DMatrix::from_diagonal_element(count, count, self.damping);
            let Some(factors) = damped.cholesky() else {
                self.damping = (8.0 * self.damping).max(DAMPING.0);
                continue;
            };
            let step = factors.solve(&slopes);
            // About twice the gain that the model predicts, which more damping would only lower.
            let gain = step.dot(&slopes);
            if gain <= ROUNDING * self.value.abs() {
                let is_damped = self.damping > 1.0;
                return Ok(if is_damped {
                    Step::Stuck
                } else {
                    Step::Arrived
                });
            }
            for ((&axis, scale), step) in free.iter().zip(&scales).zip(&step) {
                let edge = edges[axis];
                trial[axis] = (self.point[axis] - scale * step)
                    .max(edge.lo())
                    .min(edge.hi());
            }
            if self.try_point(&trial)? {
                self.damping /= 8.0;
                return Ok(Step::Moved);
            }
            // Damping by the curvature along the step about halves it.
            let curvature_along = gain / step.norm_squared();
            self.damping = (2.0 * self.damping).max(curvature_along).max(DAMPING.0);
        }
        Ok(Step::Stuck)
    }
}
