//! What an audit found.

use std::fmt;

use super::rounding::Advice;
use crate::arithmetic::Interval;
use crate::error::Contradiction;

/// The order is the median slope over this many of the smallest sizes at which a gap remains.
const SLOPES: usize = 7;
/// A gap that falls by more than this in one halving has not done so by an order of 5 or less.
const COLLAPSE: f64 = 48.0;

/// How a rule failed on a cube that holds a minimiser.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// Its bound is above the minimum.
    #[non_exhaustive]
    BoundTooHigh {
        /// The bound, which is +∞ if the rule discarded the cube.
        bound: f64,
        /// The value at the minimiser.
        minimum: f64,
    },
    /// It cut the minimiser out of the cube.
    #[non_exhaustive]
    MinimizerLost {
        /// What it left.
        kept: Vec<Interval>,
    },
    /// It offered an upper bound below the value at its point.
    #[non_exhaustive]
    FalseOffer {
        /// The point.
        point: Vec<f64>,
        /// The value offered.
        offered: f64,
        /// The value of the function there.
        value: f64,
    },
    /// It found its own assumptions to be false.
    Contradicted(Contradiction),
}

/// A cube on which a rule is not valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    cube: Vec<Interval>,
    minimizer: Vec<f64>,
    fault: Fault,
    /// Settings with which the rule is valid, if the minimisers may be to blame.
    advice: Option<Advice>,
}

impl Violation {
    pub(super) fn new(cube: Vec<Interval>, minimizer: &[f64], fault: Fault) -> Self {
        Self {
            cube,
            minimizer: minimizer.to_vec(),
            fault,
            advice: None,
        }
    }

    /// The cube. [`Batch::new`](crate::rule::Batch::new) runs a rule on it again.
    #[must_use]
    pub fn cube(&self) -> &[Interval] {
        &self.cube
    }

    /// The minimiser that it holds.
    #[must_use]
    pub fn minimizer(&self) -> &[f64] {
        &self.minimizer
    }

    /// What the rule did.
    #[must_use]
    pub fn fault(&self) -> &Fault {
        &self.fault
    }
}

/// The result of [`Audit::check`](super::Audit::check). It prints as a summary.
#[derive(Clone, Debug)]
pub struct Report {
    cubes: usize,
    violations: Vec<Violation>,
    gaps: Vec<(f64, f64)>,
    /// A gap up to this counts as zero.
    negligible: f64,
}

impl Report {
    /// A report on no cube yet.
    pub(super) fn new(negligible: f64) -> Self {
        Self {
            cubes: 0,
            violations: Vec::new(),
            gaps: Vec::new(),
            negligible,
        }
    }

    pub(super) fn add_violation(&mut self, violation: Violation) {
        self.violations.push(violation);
    }

    /// Takes in the next smaller size of `cubes`, with their greatest `radius` and `gap`.
    pub(super) fn add_size(&mut self, cubes: usize, radius: f64, gap: f64) {
        self.cubes += cubes;
        self.gaps.push((radius, gap));
    }

    /// Has the violations name the settings with which there are none.
    pub(super) fn set_advice(&mut self, advice: Option<Advice>) {
        for violation in &mut self.violations {
            violation.advice = advice;
        }
    }

    /// Whether the rule was a quasi-lower bound on every cube tried. That is evidence, not proof.
    #[must_use]
    pub fn is_valid(&self) -> bool {
        self.violations.is_empty()
    }

    /// Every cube on which it was not, the largest first.
    #[must_use]
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The number of cubes tried.
    #[must_use]
    pub fn cubes(&self) -> usize {
        self.cubes
    }

    /// For each size of cube, the largest first: the greatest radius, and the greatest gap between
    /// the best value that the rule found and its bound.
    #[must_use]
    pub fn gaps(&self) -> &[(f64, f64)] {
        &self.gaps
    }

    /// The convergence order of Definition 4: the power of the radius with which the gap falls, on
    /// the smallest cubes that have one. It is `None` if fewer than three sizes do.
    #[must_use]
    pub fn order(&self) -> Option<f64> {
        let is_measurable = |&(_, gap): &(f64, f64)| gap > self.negligible && gap.is_finite();
        let pairs = self
            .gaps
            .windows(2)
            .rev()
            .filter(|pair| pair.iter().all(is_measurable) && pair[0].0 > pair[1].0);
        let slope = |pair: &[(f64, f64)]| {
            libm::log(pair[0].1 / pair[1].1) / libm::log(pair[0].0 / pair[1].0)
        };
        let mut slopes: Vec<f64> = pairs.take(SLOPES).map(slope).collect();
        slopes.sort_by(f64::total_cmp);
        (slopes.len() >= 2).then(|| slopes[(slopes.len() - 1) / 2])
    }

    /// If the rule is eventually exact (Definition 4), the radius from which on it left no gap.
    ///
    /// A gap that only dwindles to the audit's tolerance at its usual rate does not count.
    #[must_use]
    pub fn exact_below(&self) -> Option<f64> {
        let open = self
            .gaps
            .iter()
            .rposition(|&(_, gap)| gap > self.negligible);
        let Some(last) = open else {
            return self.gaps.first().map(|&(radius, _)| radius);
        };
        let &(radius, gap) = self.gaps.get(last + 1)?;
        (COLLAPSE * gap < self.gaps[last].1).then_some(radius)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ranges = |cube: &[Interval]| {
            cube.iter()
                .map(|edge| edge.lo()..=edge.hi())
                .collect::<Vec<_>>()
        };
        write!(
            f,
            "on {:?}, which holds {:?}, ",
            ranges(&self.cube),
            self.minimizer
        )?;
        match &self.fault {
            Fault::BoundTooHigh { bound, minimum } => {
                write!(f, "the bound {bound:?} is above the minimum {minimum:?}")
            }
            Fault::MinimizerLost { kept } => write!(f, "the rule keeps only {:?}", ranges(kept)),
            Fault::FalseOffer {
                point,
                offered,
                value,
            } => {
                write!(
                    f,
                    "the rule offers {offered:?} at {point:?}, where the value is {value:?}"
                )
            }
            Fault::Contradicted(contradiction) => contradiction.fmt(f),
        }?;
        match self.advice {
            Some(advice) => write!(
                f,
                ". If the minimiser is only rounded, set {advice}: the rule is then valid on every cube"
            ),
            None => Ok(()),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(first) = self.violations.first() {
            let (count, cubes) = (self.violations.len(), self.cubes);
            let verdict = match first.advice {
                Some(_) => "either a minimiser has too few digits, or the rule is not valid",
                None => "not valid",
            };
            return write!(f, "{verdict} on {count} of {cubes} cubes: {first}");
        }
        write!(f, "valid on {} cubes", self.cubes)?;
        if let Some(order) = self.order() {
            write!(f, ", order {order:.1}")?;
        }
        match self.exact_below() {
            Some(radius) => write!(f, ", exact below radius {radius:.1e}"),
            None => f.write_str(", not eventually exact"),
        }
    }
}
