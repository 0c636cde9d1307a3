//! A projected limited-memory BFGS search, for good upper bounds. No proof depends on it.

use crate::arithmetic::Interval;
use crate::objective::Differentiable;
use crate::rule::{Batch, Cube, Inner, Rule};
use crate::{Error, Pulse};

/// A rule with a quasi-Newton search from promising samples in place of its own.
#[derive(Clone, Copy, Debug, Default)]
pub struct WithLocalSearch<R>(pub R);

impl<O: Differentiable + ?Sized, R: Rule<O>> Rule<O> for WithLocalSearch<R> {
    fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
        Some(Inner::at(|rule| &rule.0, |rule| &mut rule.0))
    }

    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        self.0.bound(objective, cube)
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        self.0.bound_batch(objective, batch)
    }

    fn improve(
        &self,
        objective: &O,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        descend(objective, point, tolerance)
    }
}

/// The pairs of step and change of gradient that are remembered.
const MEMORY: usize = 12;
/// About how many operations one search may take, so that it cannot hold up a stop for long.
const WORK: usize = 100_000_000;
/// A gain of this share of the value is always worth pursuing.
const SIGNIFICANT_SHARE: f64 = 1e-4;
/// A search ends after this many steps in a row whose gain is far below the tolerance, or after two
/// whose gain is also far below the value.
const STALLS: usize = 16;
/// The share of the predicted decrease that a step has to achieve (Armijo).
const SUFFICIENT_DECREASE: f64 = 1e-4;

/// Moves `point` downhill within the domain, and returns the value there.
///
/// At the deadline it returns what it has reached.
pub(super) fn descend<O: Differentiable + ?Sized>(
    objective: &O,
    point: &mut [f64],
    tolerance: f64,
) -> Result<Option<f64>, Error> {
    let (edges, n) = (objective.domain().edges(), point.len());
    let mut buffer = vec![0.0; 4 * n];
    let (gradient, rest) = buffer.split_at_mut(n);
    let (direction, rest) = rest.split_at_mut(n);
    let (trial, trial_gradient) = rest.split_at_mut(n);
    let mut value = match objective.evaluate_gradient(point, gradient) {
        // There is no room for the gradient's tape.
        Err(Error::TooLarge { .. }) => return Ok(None),
        value => value?,
    };
    let mut history = History::new(edges, point);
    let cost = objective.cost() + 4 * MEMORY * n;
    let mut evaluations = (WORK / cost).clamp(10, 200 + 100 * n);
    let (mut stalls, mut pulse) = (0, Pulse::new());

    'search: while value.is_finite() && stalls < STALLS {
        if value <= tolerance && is_resolved_zero(value, point, gradient, edges) {
            break;
        }
        // Small values need small gains, whatever the tolerance, for as long as steps succeed.
        let fine = tolerance.min(SIGNIFICANT_SHARE * value.abs());
        let can_move = |axis: usize| is_free(point[axis], gradient[axis], edges[axis]);
        history.direction(gradient, can_move, direction);
        let mut length = 1.0;
        let trial_value = loop {
            let mut predicted = 0.0;
            for axis in 0..n {
                trial[axis] = (point[axis] + length * direction[axis])
                    .max(edges[axis].lo())
                    .min(edges[axis].hi());
                if direction[axis] != 0.0 {
                    predicted += gradient[axis] * (trial[axis] - point[axis]);
                }
            }
            let is_below =
                |gain: f64| predicted.abs() <= (1e-4 * gain).max(f64::EPSILON * value.abs());
            if is_below(fine) && length == 1.0 && history.len == 0
                || trial == point
                || evaluations == 0
            {
                break 'search;
            }
            evaluations -= 1;
            let evaluate = |()| objective.evaluate_gradient(trial, trial_gradient);
            let trial_value = match pulse.beats(cost).and_then(evaluate) {
                Err(Error::Interrupted) => break 'search,
                value => value?,
            };
            if trial_value.is_finite()
                && trial_value < value + SUFFICIENT_DECREASE * predicted.min(0.0)
            {
                break trial_value;
            } else if is_below(tolerance) {
                break 'search;
            }
            // The minimum of the parabola through what is known, kept within bounds.
            let parabola = -predicted / (2.0 * (trial_value - value - predicted));
            length *= if parabola > 0.1 {
                parabola.min(0.5)
            } else {
                0.1
            };
        };
        history.remember(point, trial, gradient, trial_gradient);
        stalls = match value - trial_value {
            gain if gain <= 1e-3 * fine => stalls + STALLS / 2,
            gain if gain <= 1e-3 * tolerance => stalls + 1,
            _ => 0,
        };
        value = trial_value;
        point.copy_from_slice(trial);
        gradient.copy_from_slice(trial_gradient);
    }
    Ok(value.is_finite().then_some(value))
}

/// Whether a variable at `x` may move. One that is pressed against a face stays there.
pub(super) fn is_free(x: f64, slope: f64, edge: Interval) -> bool {
    slope.is_finite() && !(x <= edge.lo() && slope >= 0.0 || x >= edge.hi() && slope <= 0.0)
}

/// Whether `value` is closing in on zero, and so near that the tenth digit of `point` accounts for
/// it. Each step there gains most of what is left, so no test of the gain would end the search.
pub(super) fn is_resolved_zero(
    value: f64,
    point: &[f64],
    gradient: &[f64],
    edges: &[Interval],
) -> bool {
    let change = |axis: usize| {
        let (x, slope) = (point[axis], gradient[axis]);
        if is_free(x, slope, edges[axis]) {
            (slope * x).abs()
        } else {
            0.0
        }
    };
    0.0 < value && value <= 1e-10 * (0..point.len()).map(change).sum::<f64>()
}

/// Recent steps, which stand for an inverse Hessian.
struct History {
    /// The square of each edge relative to the longest: the metric in which the box is a cube.
    metric: Vec<f64>,
    /// A step and then its change of gradient, for each pair, in a ring.
    pairs: Vec<f64>,
    inverse_curvatures: [f64; MEMORY],
    len: usize,
    newest: usize,
    /// The multiple of the metric that the inverse Hessian starts from. NaN before the first step.
    scale: f64,
    /// The length of the first step.
    stride: f64,
}

impl History {
    fn new(edges: &[Interval], start: &[f64]) -> Self {
        let half_width = |edge: &Interval| 0.5 * edge.hi() - 0.5 * edge.lo();
        let longest_edge = edges
            .iter()
            .map(half_width)
            .fold(f64::MIN_POSITIVE, f64::max);
        let size = start.iter().fold(1.0, |size, x| x.abs().max(size));
        Self {
            metric: edges
                .iter()
                .map(|edge| (half_width(edge) / longest_edge).powi(2))
                .collect(),
            pairs: vec![0.0; 2 * MEMORY * edges.len()],
            inverse_curvatures: [0.0; MEMORY],
            len: 0,
            newest: 0,
            scale: f64::NAN,
            // A tenth of the box, unless the box only stands for the whole line.
            stride: if longest_edge > 1e12 * size {
                size
            } else {
                0.2 * longest_edge
            },
        }
    }

    /// The quasi-Newton step in the free variables, by the two-loop recursion.
    fn direction(
        &mut self,
        gradient: &[f64],
        is_free: impl Fn(usize) -> bool,
        direction: &mut [f64],
    ) {
        let n = gradient.len();
        for (axis, entry) in direction.iter_mut().enumerate() {
            *entry = if is_free(axis) { -gradient[axis] } else { 0.0 };
        }
        if self.scale.is_nan() {
            let steepest = direction
                .iter()
                .zip(&self.metric)
                .map(|(d, m)| d.abs() * m.sqrt())
                .fold(0.0, f64::max);
            self.scale = (self.stride / steepest).min(f64::MAX);
        }
        let slots = (0..self.len).map(|age| (self.newest + MEMORY - age) % MEMORY);
        let mut weights = [0.0; MEMORY];
        for slot in slots.clone() {
            let (step, change) = self.pairs[2 * n * slot..][..2 * n].split_at(n);
            weights[slot] = self.inverse_curvatures[slot] * dot(step, direction);
            add_multiple(direction, -weights[slot], change);
        }
        direction
            .iter_mut()
            .zip(&self.metric)
            .for_each(|(entry, metric)| *entry *= self.scale * metric);
        for slot in slots.rev() {
            let (step, change) = self.pairs[2 * n * slot..][..2 * n].split_at(n);
            let weight = weights[slot] - self.inverse_curvatures[slot] * dot(change, direction);
            add_multiple(direction, weight, step);
        }
        for (axis, entry) in direction.iter_mut().enumerate() {
            *entry = if is_free(axis) && !entry.is_nan() {
                *entry
            } else {
                0.0
            };
        }
    }

    fn remember(&mut self, from: &[f64], to: &[f64], old_gradient: &[f64], new_gradient: &[f64]) {
        let (n, slot) = (from.len(), (self.newest + 1) % MEMORY);
        let (step, change) = self.pairs[2 * n * slot..][..2 * n].split_at_mut(n);
        let mut size = 0.0;
        for axis in 0..n {
            step[axis] = to[axis] - from[axis];
            change[axis] = if step[axis] == 0.0 {
                0.0
            } else {
                new_gradient[axis] - old_gradient[axis]
            };
            size += change[axis] * change[axis] * self.metric[axis];
        }
        let curvature = dot(step, change);
        if curvature > 0.0 && (curvature / size).is_normal() && curvature.is_normal() {
            (self.inverse_curvatures[slot], self.scale) = (1.0 / curvature, curvature / size);
            (self.newest, self.len) = (slot, (self.len + 1).min(MEMORY));
        } else {
            // The function bends down along the step: start afresh, with a longer one.
            (self.len, self.scale) = (0, (4.0 * self.scale).min(f64::MAX));
        }
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline(always)]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(target, source)| *target += factor * source);
}
