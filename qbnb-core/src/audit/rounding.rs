//! Tells a rule that is not valid from a minimiser that was given to too few digits.
//!
//! Coarser settings alone would also excuse a rule that is wrong only on small cubes. So they are
//! tried only at scales at which the function's own values leave the minimisers in doubt.

use std::fmt;

use crate::arithmetic::Interval;
use crate::error::Error;
use crate::objective::Objective;

/// The errors, as shares of the domain's edges, that can be put down to rounding.
const DOUBTS: [f64; 13] = [
    1e-15, 1e-14, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3,
];
/// A minimiser is above a doubt if the values pin it down this many times more closely.
const MARGIN: f64 = 100.0;

/// The settings that say what an audit overlooks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Leniency {
    pub(super) precision: f64,
    pub(super) tolerance: f64,
}

/// How an audit came out, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Valid,
    Invalid,
    NotAMinimizer,
}

/// Settings with which an audit comes out better. It prints as the calls that set them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Advice {
    given: Leniency,
    advised: Leniency,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { given, advised } = self;
        let settings = [
            ("precision", given.precision, advised.precision),
            ("tolerance", given.tolerance, advised.tolerance),
        ];
        let mut separator = "";
        for (name, _, value) in settings.into_iter().filter(|(_, old, new)| old != new) {
            write!(f, "{separator}`Audit::{name}({value:e})`")?;
            separator = " and ";
        }
        Ok(())
    }
}

/// The strictest settings with the best verdict, if that is better than the `verdict` with those
/// `given`. `is_valid` runs the audit.
pub(super) fn advise(
    objective: &dyn Objective,
    minimizers: &[Vec<f64>],
    given: Leniency,
    verdict: Verdict,
    is_valid: impl Fn(Leniency) -> Result<bool, Error>,
) -> Option<Advice> {
    let try_with = |leniency| match is_valid(leniency) {
        Ok(true) => Some(Verdict::Valid),
        Ok(false) => Some(Verdict::Invalid),
        Err(Error::NotAMinimizer { .. }) => Some(Verdict::NotAMinimizer),
        Err(_) => None,
    };
    let (mut best, mut advice) = (verdict, None);
    for doubt in DOUBTS {
        let is_sure = |point: &Vec<f64>| is_pinned(objective, point, doubt / MARGIN);
        let is_new = doubt > given.precision;
        if !is_new && verdict == Verdict::Invalid || minimizers.iter().all(is_sure) {
            continue;
        }
        let mut advised = Leniency {
            precision: doubt.max(given.precision),
            ..given
        };
        let mut outcome = if is_new { try_with(advised)? } else { verdict };
        // A larger tolerance is only for an error in the minimum, never for one in a bound.
        if outcome == Verdict::NotAMinimizer {
            let changes = minimizers
                .iter()
                .map(|point| change_within(objective, point, doubt));
            advised.tolerance = one_digit_above(changes.fold(0.0, f64::max))?;
            if advised.tolerance > given.tolerance {
                outcome = try_with(advised)?;
            }
        }
        if outcome < best {
            (best, advice) = (outcome, Some(Advice { given, advised }));
        }
        if best == Verdict::Valid {
            break;
        }
    }
    advice
}

/// Whether a step of `share` along any axis leads to a value that is surely higher.
fn is_pinned(objective: &dyn Objective, point: &[f64], share: f64) -> bool {
    value_at(objective, point).is_some_and(|here| {
        let mut around =
            (0..point.len()).flat_map(|axis| neighbours(objective, point, axis, share));
        around.all(|value| value.lo() > here.hi())
    })
}

/// Roughly how much the value can change if each coordinate of `point` is off by `share`.
fn change_within(objective: &dyn Objective, point: &[f64], share: f64) -> f64 {
    value_at(objective, point).map_or(0.0, |here| {
        let along = |axis| {
            let values = neighbours(objective, point, axis, share);
            let changes = values.map(|value| (value.hi() - here.hi()).abs());
            changes.fold(0.0, f64::max)
        };
        (0..point.len()).map(along).sum()
    })
}

/// The values at `share` of the edge from `point`, in both directions of `axis`. A step ends at the
/// face of the domain, and gives nothing where the function is undefined.
fn neighbours(
    objective: &dyn Objective,
    point: &[f64],
    axis: usize,
    share: f64,
) -> impl Iterator<Item = Interval> {
    let (edge, x) = (objective.domain().edges()[axis], point[axis]);
    let step = share * edge.hi() - share * edge.lo();
    let below = (x > edge.lo()).then(|| edge.lo().max(x - step));
    let above = (x < edge.hi()).then(|| edge.hi().min(x + step));
    below.into_iter().chain(above).filter_map(move |x| {
        let mut moved = point.to_vec();
        moved[axis] = x;
        value_at(objective, &moved)
    })
}

fn value_at(objective: &dyn Objective, point: &[f64]) -> Option<Interval> {
    let value = objective.evaluate(point).ok()?;
    objective
        .confirm(point, value)
        .filter(|_| value.is_finite())
}

/// A finite number from `x` to twice that, which prints with one digit.
fn one_digit_above(x: f64) -> Option<f64> {
    let rounded: f64 = format!("{:.0e}", 1.5 * x).parse().ok()?;
    rounded.is_finite().then_some(rounded)
}
