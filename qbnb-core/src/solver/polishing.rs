//! Work on the best point once the bounds have met.
//!
//! A value within the tolerance says little of the point, and nothing if the values themselves are
//! smaller than the tolerance.

use super::forest::Forest;
use super::solution::Status;
use super::tree::Tree;
use crate::deadline::{CallPulse, in_time};
use crate::error::Error;
use crate::rule::Guarantee;

/// The gap that a closer look aims for, as a share of the best value.
const CLOSER_GAP: f64 = 1e-3;
/// A closer look ends once the search has taken this many cubes, or operations for their values.
const CLOSER_CUBES: u64 = 20_000;
const CLOSER_WORK: u64 = 20_000_000;

impl Forest<'_> {
    /// Takes the best point on to a local minimiser, if the search is over with `status`. Returns
    /// whether the rule had a try at that.
    pub(super) fn polish(&mut self, status: Status) -> Result<bool, Error> {
        use Status::{Converged, NoLowerBound, PrecisionLimit};
        if !matches!(status, Converged | PrecisionLimit | NoLowerBound) || !self.is_set_up() {
            return Ok(false);
        }
        let (mut pulse, mut has_tried) = (CallPulse::new(), false);
        in_time(self.trees.iter_mut().try_for_each(|tree| {
            pulse.beat()?;
            let least_bound = tree.least_bound();
            has_tried |= tree.incumbent.polish(&*tree.method, least_bound)?;
            Ok(())
        }))?;
        Ok(has_tried)
    }

    /// Whether `value` is smaller than the tolerance, and more than the rounding of a zero.
    pub(super) fn is_below_tolerance(&self, value: f64) -> bool {
        let blur = || {
            self.trees
                .iter()
                .map(|tree| tree.incumbent.blur())
                .sum::<f64>()
        };
        value.abs() < self.settings.tolerance && value.abs() > blur()
    }

    /// Has a search that converged at values below its tolerance go on for a few cubes, with one
    /// that suits them. Returns whether it does.
    ///
    /// Its point may lie on a plateau, where a model misses the data and no local search can move.
    pub(super) fn look_closer(&mut self) -> bool {
        let value = self.progress().upper_bound();
        let is_due = !self.is_looking_closer
            // A rule in floats could contradict itself at a gap that nobody asked for.
            && self.guarantee == Guarantee::Proved
            && self.is_below_tolerance(value)
            && self.trees.iter().map(change_in_the_eighth_digit).sum::<f64>() < value.abs();
        self.is_looking_closer |= is_due;
        is_due
    }

    /// The gap that a closer look asks for, or +∞.
    pub(super) fn gap_of_closer_look(&self) -> f64 {
        if !self.is_looking_closer {
            return f64::INFINITY;
        }
        let (progress, cost) = (self.progress(), self.objective.cost().max(1));
        if progress.cubes() < CLOSER_CUBES.min(CLOSER_WORK / cost as u64) {
            CLOSER_GAP * progress.upper_bound().abs()
        } else {
            f64::INFINITY
        }
    }
}

/// How much the best value changes with the eighth digit of its point. A value that is smaller than
/// this is a zero, which has been found.
fn change_in_the_eighth_digit(tree: &Tree<'_>) -> f64 {
    let (objective, Some(best)) = (tree.method.objective(), &tree.incumbent.best) else {
        return 0.0;
    };
    let axes = best.point.iter().zip(objective.domain().edges());
    let shares = [1e-8, -2e-8, 3e-8].into_iter().cycle();
    let nearby: Vec<f64> = axes
        .zip(shares)
        .map(|((x, edge), share)| (x + share * x).clamp(edge.lo(), edge.hi()))
        .collect();
    let change = |value: f64| (value - best.value.hi()).abs();
    objective.evaluate(&nearby).map_or(f64::NAN, change)
}
