//! Looks for evidence against a stated constant, or against a minimiser inside the box.
//!
//! Evidence is always a set of values of the function that the assumption forbids by more than
//! rounding. Finding none proves nothing.

use super::constant::name;
use crate::cube::Batch;
use crate::domain::Domain;
use crate::error::{Contradiction, Error};
use crate::objective::{Objective, Order, TwiceDifferentiable};

/// A constant counts as exceeded only by this factor, so that an exact one survives noisy values.
const MARGIN: f64 = 1.001;
/// The rounding error allowed in a value, relative to the terms that may have gone into it.
const ROUNDING: f64 = 1e-12;
/// The distances from the best point at which it is probed, relative to the domain's edge.
const STEPS: [f64; 2] = [1.0 / 32.0, 1.0 / 1024.0];
/// Up to this many variables, every corner of the domain is probed.
const MAX_CORNER_DIMENSION: usize = 6;

/// A constant that the caller stated.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    order: Order,
    constant: f64,
    /// A change that may be noise, whatever the size of the values.
    noise: f64,
}

impl Claim {
    /// Noise within `tolerance` does the result no harm, and is let pass.
    pub(super) fn new(order: Order, constant: f64, domain: &Domain, tolerance: f64) -> Self {
        // A value near zero may be the difference of terms as large as the constant lets the
        // function become, and a rounded coordinate moves it by the slope times that rounding.
        let extent = domain.edges().iter().map(|edge| match order {
            Order::Second => edge.magnitude() * edge.width(),
            _ => edge.magnitude(),
        });
        Self {
            order,
            constant,
            noise: tolerance + ROUNDING * constant * extent.sum::<f64>(),
        }
    }

    /// Whether `change` is clearly more than the constant times `length`, among values of `size`.
    #[inline]
    fn forbids(self, change: f64, length: f64, size: f64) -> bool {
        change > MARGIN * self.constant * length + self.noise + ROUNDING * size
    }

    /// Fails if the constant [forbids](Self::forbids) what was seen at `point`.
    pub(super) fn check(
        self,
        change: f64,
        length: f64,
        size: f64,
        point: &[f64],
    ) -> Result<(), Error> {
        if length > 0.0 && self.forbids(change, length, size) {
            return Err(Contradiction::constant(
                name(self.order),
                self.constant,
                change / length,
                point,
            )
            .into());
        }
        Ok(())
    }

    /// Checks three values, `squared_step` apart in a line, against an upper bound on curvature:
    /// f(m - s) + f(m + s) - 2 f(m) ≤ L2 |s|².
    fn check_bend(
        self,
        [a, m, b]: [f64; 3],
        squared_step: f64,
        middle: &[f64],
    ) -> Result<(), Error> {
        self.check(
            a + b - 2.0 * m,
            squared_step,
            a.abs() + b.abs() + 2.0 * m.abs(),
            middle,
        )
    }
}

/// The squared distance between the samples of `row` and the next row.
#[inline]
fn squared_distance(batch: &Batch, row: usize) -> f64 {
    let samples = batch.samples();
    samples
        .row(row)
        .zip(samples.row(row + 1))
        .map(|(a, b)| (a - b) * (a - b))
        .sum()
}

/// Checks a stated L1 against the values of each two halves, in a batch that has been evaluated.
pub(super) fn watch_slope(l1: f64, batch: &Batch) -> Result<(), Error> {
    let claim = Claim::new(Order::First, l1, batch.domain(), batch.tolerance());
    for row in (0..batch.len()).filter(|&row| batch.are_halves(row)) {
        let (a, b) = (batch.value::<f64>(row), batch.value::<f64>(row + 1));
        let (change, length, size) = (
            (a - b).abs(),
            squared_distance(batch, row).sqrt(),
            a.abs() + b.abs(),
        );
        if claim.forbids(change, length, size) {
            claim.check(
                change,
                length,
                size,
                &batch.samples().row(row).collect::<Vec<_>>(),
            )?;
        }
    }
    Ok(())
}

/// Checks a stated L2 against the values of each two halves and their parent, in a batch that has
/// been evaluated. A parent leaves its value in the memo, so a valid constant costs no evaluation.
pub(super) fn watch_curvature<O: Objective + ?Sized>(
    l2: f64,
    objective: &O,
    batch: &mut Batch,
) -> Result<(), Error> {
    let claim = Claim::new(Order::Second, l2, batch.domain(), batch.tolerance());
    for row in 0..batch.len() {
        if batch.are_halves(row) {
            let (a, b) = (batch.value::<f64>(row), batch.value::<f64>(row + 1));
            let bend = a + b - 2.0 * batch.cube(row).memo();
            if bend > 0.0
                && claim.forbids(bend, 0.25 * squared_distance(batch, row), a.abs() + b.abs())
            {
                confirm_bend(claim, objective, batch, row)?;
            }
        }
        let value = batch.value(row);
        batch.cube(row).set_memo(value);
    }
    Ok(())
}

/// The memo is only a hint, since another rule may have written it or shrunk the parent. This
/// evaluates the point midway between two halves afresh.
#[cold]
fn confirm_bend<O: Objective + ?Sized>(
    claim: Claim,
    objective: &O,
    batch: &mut Batch,
    row: usize,
) -> Result<(), Error> {
    let [lower, upper] = [row, row + 1].map(|row| batch.cube(row).centre());
    let samples = batch.samples();
    if !(samples.row(row).eq(lower.iter().copied())
        && samples.row(row + 1).eq(upper.iter().copied()))
    {
        // The parent's sample was elsewhere, so the hint says nothing.
        return Ok(());
    }
    let middle: Vec<f64> = lower
        .iter()
        .zip(&upper)
        .map(|(&a, &b)| a + 0.5 * (b - a))
        .collect();
    let values = [
        batch.value(row),
        objective.evaluate(&middle)?,
        batch.value(row + 1),
    ];
    claim.check_bend(values, 0.25 * squared_distance(batch, row), &middle)
}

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

    /// Checks a stated L2 around the best point, where the bound depends on it most.
    pub(super) fn curvature(&self, l2: f64) -> Result<(), Error> {
        self.lines().try_for_each(|(step, [a, m, b])| {
            let values = [self.value(&a)?, self.value(&m)?, self.value(&b)?];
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
