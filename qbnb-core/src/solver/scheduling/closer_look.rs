//! A search that converged at values below its tolerance goes on for a few cubes, with a gap that
//! suits them.
//!
//! Its point may lie on a plateau, where a model misses the data and no local search can move.

use super::task::Task;
use super::trees::Trees;
use crate::rule::Guarantee;
use crate::solver::tree::Tree;

/// The gap that a closer look aims for, as a share of the best value.
const CLOSER_GAP: f64 = 1e-3;
/// A closer look ends once the search has taken this many cubes, or operations for their values.
const CLOSER_CUBES: u64 = 20_000;
const CLOSER_WORK: u64 = 20_000_000;

/// Whether a run has gone on past the tolerance. It does so once at the most.
#[derive(Debug, Default)]
pub(super) struct CloserLook {
    has_begun: bool,
}

impl CloserLook {
    /// Begins one if it is due, in a search that has converged. Returns whether it does.
    pub(super) fn begin(&mut self, task: &Task<'_>, trees: &Trees<'_>) -> bool {
        let value = trees.upper_bound();
        let is_due = !self.has_begun
            // A rule in floats could contradict itself at a gap that nobody asked for.
            && task.guarantee() == Guarantee::Proved
            && trees.is_below_tolerance(value, task.settings().tolerance)
            && trees.iter().map(change_in_the_eighth_digit).sum::<f64>() < value.abs();
        self.has_begun |= is_due;
        is_due
    }

    /// The gap that it asks for, or +∞.
    pub(super) fn gap(&self, task: &Task<'_>, trees: &Trees<'_>) -> f64 {
        let most_cubes = || CLOSER_CUBES.min(CLOSER_WORK / task.objective().cost().max(1) as u64);
        if self.has_begun && trees.cubes() < most_cubes() {
            CLOSER_GAP * trees.upper_bound().abs()
        } else {
            f64::INFINITY
        }
    }
}

/// How much the best value changes with the eighth digit of its point. A value that is smaller than
/// this is a zero, which has been found.
fn change_in_the_eighth_digit(tree: &Tree<'_>) -> f64 {
    let (objective, Some(best)) = (tree.objective(), tree.incumbent().best()) else {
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
