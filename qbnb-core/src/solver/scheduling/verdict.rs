//! How a run ends: the last checks, and the status.

use super::scheduler::Scheduler;
use crate::arithmetic::{Vector, sum_up};
use crate::deadline::in_time;
use crate::error::{Contradiction, Error};
use crate::solver::config::Settings;
use crate::solver::status::Status;
use crate::solver::tree::Tree;

/// The evidence against the rule. A stop at a limit may come after the bounds have crossed.
pub(crate) fn known_contradiction(scheduler: &Scheduler<'_>) -> Option<Contradiction> {
    let crossed = |tree| check_consistency(tree, scheduler.order().share()).err();
    let reported = scheduler.contradiction().cloned();
    reported.or_else(|| scheduler.trees().iter().find_map(crossed))
}

/// The status of a search in which no cube needs work.
pub(crate) fn when_idle(scheduler: &Scheduler<'_>) -> Result<Status, Error> {
    check_assumptions(scheduler)?;
    let trees = scheduler.trees();
    let (lower_bound, upper_bound) = (trees.lower_bound(), trees.upper_bound());
    Ok(if lower_bound == f64::NEG_INFINITY {
        Status::NoLowerBound
    } else if is_within_tolerance(scheduler.settings(), lower_bound, upper_bound) {
        Status::Converged
    } else {
        Status::PrecisionLimit
    })
}

/// `Converged` in place of `status`, if the gap is closed and nothing else was asked for.
pub(crate) fn converged_or(scheduler: &Scheduler<'_>, status: Status) -> Result<Status, Error> {
    let (settings, trees) = (scheduler.settings(), scheduler.trees());
    let is_done = settings.resolution.is_none() || status == Status::PrecisionLimit;
    if status == Status::Converged || !is_done {
        return Ok(status);
    }
    let upper_bound = sum_up(trees.iter().map(current_upper_bound));
    if is_within_tolerance(settings, trees.lower_bound(), upper_bound) {
        check_assumptions(scheduler).map(|()| Status::Converged)
    } else {
        Ok(status)
    }
}

/// The upper bound of the [current incumbent](Tree::current_incumbent), which is a copy.
fn current_upper_bound(tree: &Tree<'_>) -> f64 {
    if tree.frontier().is_in_round() {
        tree.current_incumbent().upper_bound()
    } else {
        tree.incumbent().upper_bound()
    }
}

fn is_within_tolerance(settings: &Settings, lower_bound: f64, upper_bound: f64) -> bool {
    upper_bound.sub_up(lower_bound) <= settings.allowed_gap(upper_bound)
}

fn check_assumptions(scheduler: &Scheduler<'_>) -> Result<(), Error> {
    for tree in scheduler.trees().iter() {
        let incumbent = tree.current_incumbent();
        let best = incumbent.best().ok_or(Error::NoDefinedPoint)?;
        check_consistency(tree, scheduler.order().share())?;
        if scheduler.is_set_up() {
            let lower_bound = tree.least_bound().min(best.value.hi());
            in_time(tree.subproblem().cross_check(&best.point, lower_bound))?;
        }
    }
    Ok(())
}

/// Tests the bounds against the best value: the cube of a minimiser has a bound no higher.
fn check_consistency(tree: &Tree<'_>, tolerance: f64) -> Result<(), Contradiction> {
    let (least_bound, incumbent) = (tree.least_bound(), tree.current_incumbent());
    let value = incumbent.upper_bound();
    let slack = incumbent.overshoot().max(1e-4 * tolerance);
    if least_bound > value + slack {
        Err(Contradiction::Bounds { least_bound, value })
    } else {
        Ok(())
    }
}
