//! How a run ends: the last checks, and the status.

use super::forest::Forest;
use super::solution::Status;
use super::tree::Tree;
use crate::arithmetic::{Vector, sum_down, sum_up};
use crate::deadline::in_time;
use crate::error::{Contradiction, Error};

impl Forest<'_> {
    /// The evidence against the rule. A stop at a limit may come after the bounds have crossed.
    pub(super) fn known_contradiction(&self) -> Option<Contradiction> {
        let crossed = |tree: &Tree<'_>| tree.check_consistency(self.sweep.share).err();
        (self.contradiction.clone()).or_else(|| self.trees.iter().find_map(crossed))
    }

    /// The status of a search in which no cube needs work.
    pub(super) fn verdict(&self) -> Result<Status, Error> {
        self.check_assumptions()?;
        let progress = self.progress();
        let (lower_bound, upper_bound) = (progress.lower_bound(), progress.upper_bound());
        Ok(if lower_bound == f64::NEG_INFINITY {
            Status::NoLowerBound
        } else if self.is_within_tolerance(lower_bound, upper_bound) {
            Status::Converged
        } else {
            Status::PrecisionLimit
        })
    }

    /// `Converged` in place of `status`, if the gap is closed and nothing else was asked for.
    pub(super) fn converged_or(&self, status: Status) -> Result<Status, Error> {
        let is_done = self.settings.resolution.is_none() || status == Status::PrecisionLimit;
        if status == Status::Converged || !is_done {
            return Ok(status);
        }
        let best_values = self.trees.iter().map(Tree::current_upper_bound);
        let lower_bound = sum_down(self.trees.iter().map(Tree::lower_bound));
        if self.is_within_tolerance(lower_bound, sum_up(best_values)) {
            self.check_assumptions().map(|()| Status::Converged)
        } else {
            Ok(status)
        }
    }

    fn is_within_tolerance(&self, lower_bound: f64, upper_bound: f64) -> bool {
        upper_bound.sub_up(lower_bound) <= self.settings.allowed_gap(upper_bound)
    }

    fn check_assumptions(&self) -> Result<(), Error> {
        for tree in &self.trees {
            let best = tree.current_incumbent().best.ok_or(Error::NoDefinedPoint)?;
            tree.check_consistency(self.sweep.share)?;
            if self.is_set_up() {
                let lower_bound = tree.least_bound().min(best.value.hi());
                in_time(tree.method.cross_check(&best.point, lower_bound))?;
            }
        }
        Ok(())
    }
}
