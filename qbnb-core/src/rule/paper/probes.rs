//! A last look for evidence against a rule's assumptions, at a few points of its own choosing.

use super::evidence::{Claim, ROUNDING};
use crate::objective::{Objective, Order, TwiceDifferentiable};
use crate::{Contradiction, Error};

/// The distances from the best point at which it is probed, relative to the domain's edge.
const STEPS: [f64; 2] = [1.0 / 32.0, 1.0 / 1024.0];
/// Up to this many variables, every corner of the domain is probed.
const MAX_CORNER_DIMENSION: usize = 6;

/// Probes the function at the end of a search, which claims that no value is below `lower_bound`.
pub(super) struct Probes<'a, O: ?Sized> {
    objective: &'a O,
    best: &'a [f64],
    best_value: f64,
    lower_bound: f64,
    /// How far rounding may put a value below the lower bound.
    slack: f64,
}

impl<'a, O: Objective + ?Sized> Probes<'a, O> {
    pub(super) fn new(objective: &'a O, best: &'a [f64], lower_bound: f64) -> Result<Self, Error> {
        let best_value = objective.evaluate(best)?;
        let noise = objective
            .confirm(best, best_value)
            .map_or(0.0, |value| value.width());
        // The gap stands for the tolerance, a small share of which is allowed for unknown noise.
        let slack =
            0.01 * (best_value - lower_bound).abs() + 4.0 * noise + ROUNDING * best_value.abs();
        Ok(Self {
            objective,
            best,
            best_value,
            lower_bound,
            slack,
        })
    }

    fn value(&self, point: &[f64]) -> Result<f64, Error> {
        if point == self.best {
            return Ok(self.best_value);
        }
        let value = self.objective.evaluate(point)?;
        if value < self.lower_bound - self.slack {
            return Err(Contradiction::value(point, value, self.lower_bound).into());
        }
        Ok(value)
    }

    /// The best point with one coordinate changed.
    fn moved(&self, axis: usize, to: f64) -> Vec<f64> {
        let mut point = self.best.to_vec();
        point[axis] = to;
        point
    }

    /// Along each axis, three points of the domain a step apart, of which the best point is one.
    fn lines(&self) -> impl Iterator<Item = (f64, [Vec<f64>; 3])> {
        let edges = self
            .objective
            .domain()
            .edges()
            .iter()
            .zip(self.best)
            .enumerate();
        edges
            .filter(|(_, (edge, _))| edge.lo() < edge.hi())
            .flat_map(move |(axis, (edge, &x))| {
                STEPS.map(|share| {
                    let step = share * edge.hi() - share * edge.lo();
                    let offsets = match (edge.contains(x - step), edge.contains(x + step)) {
                        (false, _) => [0.0, 1.0, 2.0],
                        (_, false) => [-2.0, -1.0, 0.0],
                        _ => [-1.0, 0.0, 1.0],
                    };
                    (
                        step,
                        offsets
                            .map(|k| self.moved(axis, (x + k * step).clamp(edge.lo(), edge.hi()))),
                    )
                })
            })
    }

    fn claim(&self, order: Order, constant: f64) -> Claim {
        Claim::new(
            order,
            constant,
            self.objective.domain(),
            (self.best_value - self.lower_bound).abs(),
        )
    }

    /// Checks a stated L1 around the best point.
    pub(super) fn slope(&self, l1: f64) -> Result<(), Error> {
        self.lines().try_for_each(|(step, [a, m, b])| {
            let [a, middle, b] = [self.value(&a)?, self.value(&m)?, self.value(&b)?];
            let change = (a - middle).abs().max((b - middle).abs());
            self.claim(Order::First, l1)
                .check(change, step, a.abs() + b.abs(), &m)
        })
    }

    /// Checks a stated limit on how the function bends up, around the best point.
    pub(super) fn curvature(&self, l2: f64) -> Result<(), Error> {
        self.bend(l2, 1.0)
    }

    /// Checks a stated limit on how the function bends down, around the best point.
    pub(super) fn concavity(&self, l2: f64) -> Result<(), Error> {
        self.bend(l2, -1.0)
    }

    fn bend(&self, l2: f64, sign: f64) -> Result<(), Error> {
        self.lines().try_for_each(|(step, [a, m, b])| {
            let values =
                [self.value(&a)?, self.value(&m)?, self.value(&b)?].map(|value| sign * value);
            self.claim(Order::Second, l2)
                .check_bend(values, step * step, &m)
        })
    }

    /// Looks on the faces for a value below the lower bound: straight out from the best point,
    /// which finds a minimiser that the search has crept up to, and in the corners.
    pub(super) fn faces(&self) -> Result<(), Error> {
        let edges = self.objective.domain().edges();
        let free: Vec<usize> = (0..edges.len())
            .filter(|&axis| edges[axis].lo() < edges[axis].hi())
            .collect();
        let mut downhill = self.best.to_vec();
        for &axis in &free {
            let mut least = self.best_value;
            for face in [edges[axis].lo(), edges[axis].hi()] {
                let value = self.value(&self.moved(axis, face))?;
                if value < least {
                    (least, downhill[axis]) = (value, face);
                }
            }
        }
        self.value(&downhill)?;
        if (2..=MAX_CORNER_DIMENSION).contains(&free.len()) {
            for choice in 0..1_u32 << free.len() {
                let mut corner = self.best.to_vec();
                for (bit, &axis) in free.iter().enumerate() {
                    corner[axis] = if choice >> bit & 1 == 0 {
                        edges[axis].lo()
                    } else {
                        edges[axis].hi()
                    };
                }
                self.value(&corner)?;
            }
        }
        Ok(())
    }
}

impl<O: TwiceDifferentiable + ?Sized> Probes<'_, O> {
    /// Checks a stated L3 around the best point: no entry of the Hessian changes by more than its
    /// operator norm does.
    pub(super) fn hessian(&self, l3: f64) -> Result<(), Error> {
        let edges = self.objective.domain().edges();
        let is_free = |axis: usize| edges[axis].lo() < edges[axis].hi();
        self.lines().try_for_each(|(step, [a, m, b])| {
            let (a, b) = (
                self.objective.hessian_at(&a)?,
                self.objective.hessian_at(&b)?,
            );
            let change =
                (&a - &b).map_with_location(
                    |i, j, entry| if is_free(i) && is_free(j) { entry } else { 0.0 },
                );
            self.claim(Order::Third, l3)
                .check(change.amax(), 2.0 * step, a.amax() + b.amax(), &m)
        })
    }
}
