//! Looks for evidence against a stated constant, in the values that a search has anyway.
//!
//! Evidence is always a set of values of the function that the assumption forbids by more than
//! rounding. Finding none proves nothing.

use super::constant::name;
use crate::arithmetic::{Kernel, Vector, dispatch, rows_in};
use crate::objective::{Objective, Order};
use crate::rule::Batch;
use crate::{Contradiction, Domain, Error};

/// A constant counts as exceeded only by this factor, so that an exact one survives noisy values.
const MARGIN: f64 = 1.001;
/// The rounding error allowed in a value, relative to the terms that may have gone into it.
pub(super) const ROUNDING: f64 = 1e-12;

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
    #[inline(always)]
    fn forbids<V: Vector>(self, change: V, length: V, size: V) -> V::Mask {
        let allowed = V::splat(MARGIN * self.constant) * length + V::splat(self.noise);
        change.gt(allowed + V::splat(ROUNDING) * size)
    }

    /// Whether the values of two halves, whose samples are `squared_distance` apart, lie too far
    /// above the value of their parent.
    #[inline(always)]
    fn suspects_bend<V: Vector>(self, [a, b]: [V; 2], parent: V, squared_distance: V) -> V::Mask {
        let (change, squared_step) = (a + b - (parent + parent), V::splat(0.25) * squared_distance);
        self.forbids(change, squared_step, a.abs() + b.abs())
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
    pub(super) fn check_bend(
        self,
        [a, m, b]: [f64; 3],
        squared_step: f64,
        middle: &[f64],
    ) -> Result<(), Error> {
        // The rounding of a coordinate moves a value by the slope, however small the curvature.
        let slope = (b - a).abs() / (2.0 * squared_step.sqrt());
        let coordinate = middle.iter().map(|x| x.abs()).fold(0.0, f64::max);
        let size = a.abs() + b.abs() + 2.0 * m.abs() + slope * coordinate;
        self.check(a + b - 2.0 * m, squared_step, size, middle)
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
    for row in (0..batch.len()).filter(|&row| batch.parting_axis(row).is_some()) {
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
    for row in suspects(claim, batch) {
        confirm_bend(claim, objective, batch, row)?;
    }
    Ok(())
}

/// The rows of the lower halves whose bend is suspect. Leaves each value in its cube's memo.
// Not generic, so that the lanes are compiled once, in this crate.
#[inline(never)]
fn suspects(claim: Claim, batch: &mut Batch) -> Vec<usize> {
    dispatch(Suspects(claim, batch))
}

struct Suspects<'a>(Claim, &'a mut Batch);

impl Kernel for Suspects<'_> {
    type Output = Vec<usize>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Vec<usize> {
        let Self(claim, batch) = self;
        if V::LEN == 1 || !batch.is_in_pairs() {
            return suspects_one_by_one(claim, batch);
        }
        let mut rows = Vec::new();
        for first in (0..batch.len()).step_by(V::LEN) {
            let mut squared_distance = V::splat(0.0);
            for axis in 0..batch.dimension() {
                let x = batch.sample::<V>(first, axis);
                let difference = x - x.swap_neighbours();
                squared_distance = squared_distance + difference * difference;
            }
            let values = batch.value::<V>(first);
            let parents = batch.replace_memos(first, values);
            let halves = [values, values.swap_neighbours()];
            let is_suspect = claim.suspects_bend(halves, parents, squared_distance);
            let is_lower_half = |row: &usize| row.is_multiple_of(2) && *row < batch.len();
            rows.extend(rows_in(is_suspect, first).filter(is_lower_half));
        }
        rows
    }
}

fn suspects_one_by_one(claim: Claim, batch: &mut Batch) -> Vec<usize> {
    let mut rows = Vec::new();
    for row in 0..batch.len() {
        let (value, parent) = (batch.value(row), batch.cube(row).memo());
        if batch.parting_axis(row).is_some() {
            let halves = [value, batch.value(row + 1)];
            if claim.suspects_bend(halves, parent, squared_distance(batch, row)) {
                rows.push(row);
            }
        }
        batch.cube(row).set_memo(value);
    }
    rows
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
