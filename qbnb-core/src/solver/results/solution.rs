//! The bounds and the point that a search returns.

use std::fmt;
use std::time::Duration;

use super::best_point::BestPoint;
use crate::arithmetic::{Decimal, Interval, Vector, check_environment};
use crate::error::{Contradiction, Error};
use crate::rule::Guarantee;
use crate::solver::minimizers::{Minimizers, PartCover, Resolution};
use crate::solver::scheduling::Scheduler;
use crate::solver::scheduling::verdict::{converged_or, known_contradiction};
use crate::solver::status::Status;
use crate::solver::tree::{Generation, Tree};

/// Bounds on the minimum, a point that attains the upper one, and what they rest on.
///
/// It prints with its bounds rounded outward.
#[derive(Clone, Debug)]
pub struct Solution {
    status: Status,
    guarantee: Guarantee,
    lower_bound: f64,
    upper_bound: f64,
    /// The absolute tolerance, if the search converged at values that are smaller than it.
    oversized_tolerance: Option<f64>,
    unseparated_parts: Option<usize>,
    point: Vec<f64>,
    cubes: u64,
    elapsed: Duration,
    undefined_point: Option<Vec<f64>>,
    unresolved_point: Option<Vec<f64>>,
    contradiction: Option<Contradiction>,
    generations: Vec<Generation>,
    minimizers: Option<Minimizers>,
}

impl Solution {
    /// The result so far.
    pub(crate) fn of(scheduler: &Scheduler<'_>) -> Result<Self, Error> {
        check_environment()?;
        let deadline = scheduler.clock().deadline_to_sum_up(scheduler.settings());
        deadline.apply(|| Ok(Self::at(&BestPoint::of(scheduler)?, scheduler)))
    }

    fn at(best: &BestPoint<'_>, scheduler: &Scheduler<'_>) -> Self {
        let (settings, trees) = (scheduler.settings(), scheduler.trees());
        let unfinished = || converged_or(scheduler, Status::Cancelled).unwrap_or(Status::Cancelled);
        let mut status = scheduler.stop().unwrap_or_else(unfinished);
        let contradiction = known_contradiction(scheduler);
        if contradiction.is_some() && status != Status::Failed {
            status = Status::Contradicted;
        }
        let (upper_bound, elapsed) = (best.upper_bound(), scheduler.clock().elapsed());
        let is_oversized = status == Status::Converged
            && trees.is_below_tolerance(upper_bound, settings.tolerance);
        let stuck_point = best.stuck_point(scheduler.order().share());
        let cover = |resolution| minimizers(scheduler, resolution, contradiction.is_none());
        Self {
            status,
            guarantee: scheduler.task().guarantee(),
            lower_bound: match contradiction {
                Some(_) => f64::NEG_INFINITY,
                None => trees.lower_bound().min(upper_bound),
            },
            upper_bound,
            oversized_tolerance: is_oversized.then_some(settings.tolerance),
            unseparated_parts: scheduler.unseparated_parts().filter(|_| status.is_limit()),
            point: best.point().to_vec(),
            cubes: trees.cubes(),
            elapsed,
            undefined_point: best.undefined_point(),
            unresolved_point: match status {
                Status::Converged => None,
                // Without a stuck cube, it was the best value itself that ran out of range.
                Status::NoLowerBound => stuck_point.or_else(|| Some(best.point().to_vec())),
                _ => stuck_point,
            },
            minimizers: settings.resolution.map(cover),
            contradiction,
            generations: match &trees[..] {
                [tree] if tree.totals().is_none() => tree.generations().as_slice().to_vec(),
                _ => Vec::new(),
            },
        }
    }

    /// Why the search stopped.
    #[must_use]
    pub fn status(&self) -> Status {
        self.status
    }

    /// What the bounds rest on.
    #[must_use]
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// No value of the function on the box is below this. It may be -∞.
    #[must_use]
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The value at [`point`](Self::point) is not above this. It is +∞ if a time limit or a
    /// cancellation came before any point could be evaluated.
    #[must_use]
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// The distance between the bounds, rounded up.
    #[must_use]
    pub fn gap(&self) -> f64 {
        self.upper_bound.sub_up(self.lower_bound)
    }

    /// The best point found. It lies in the box.
    #[must_use]
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The number of cubes whose bound was evaluated.
    #[must_use]
    pub fn cubes(&self) -> u64 {
        self.cubes
    }

    /// The time that the search took.
    #[must_use]
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// A point of the box at which the function is undefined, if the search found one. For a
    /// formula it looks for one, but `None` is no proof that there is none.
    #[must_use]
    pub fn undefined_point(&self) -> Option<&[f64]> {
        self.undefined_point.as_deref()
    }

    /// Where a cube that could be neither split nor discarded holds the lower bound down.
    #[must_use]
    pub fn unresolved_point(&self) -> Option<&[f64]> {
        self.unresolved_point.as_deref()
    }

    /// The number of independent parts of a sum that was searched whole until it met a limit on
    /// time, cubes or memory, because the rule does not say that it
    /// [separates](crate::rule::Rule::separates).
    ///
    /// One by one they may take far fewer cubes. If the rule is valid on each part alone, say so,
    /// or wrap it in [`PartByPart`](crate::rule::PartByPart).
    /// A time limit that leaves no room to count them gives `None`.
    #[must_use]
    pub fn unseparated_parts(&self) -> Option<usize> {
        self.unseparated_parts
    }

    /// The evidence behind [`Status::Contradicted`].
    #[must_use]
    pub fn contradiction(&self) -> Option<&Contradiction> {
        self.contradiction.as_ref()
    }

    /// Boxes that hold every global minimiser, if the solver was [asked](crate::Solver::minimizers).
    #[must_use]
    pub fn minimizers(&self) -> Option<&Minimizers> {
        self.minimizers.as_ref()
    }

    /// The search tree by depth. It is empty if the parts of a sum were minimised one by one, or if
    /// several ranks shared the search.
    #[must_use]
    pub fn generations(&self) -> &[Generation] {
        &self.generations
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.cubes == 1 { "" } else { "s" };
        write!(
            f,
            "{} after {} cube{plural}\nminimum in [",
            self.status, self.cubes
        )?;
        Decimal::down(self.lower_bound).fmt(f)?;
        f.write_str(", ")?;
        Decimal::up(self.upper_bound).fmt(f)?;
        write!(f, "], {}\nat {:?}", self.guarantee, self.point)?;
        if let Some(tolerance) = self.oversized_tolerance {
            let advice = "set it below them if they matter";
            write!(
                f,
                "\nthe tolerance, {tolerance:e}, is larger than the values themselves: {advice}"
            )?;
        }
        if let Some(parts) = self.unseparated_parts {
            write!(
                f,
                "\nthe function is a sum of {parts} independent parts, which the rule does not say \
                 it can minimise one by one: see `Rule::separates` and `rule::PartByPart`"
            )?;
        }
        if let Some(contradiction) = &self.contradiction {
            write!(f, "\n{contradiction}")?;
        }
        if let Some(point) = &self.unresolved_point {
            write!(f, "\nthe lower bound cannot be raised near {point:?}")?;
        }
        if let Some(point) = &self.undefined_point {
            write!(f, "\nthe function is undefined at {point:?}")?;
        }
        if let Some(minimizers) = &self.minimizers {
            f.write_str("\n")?;
            minimizers.fmt(f)?;
        }
        Ok(())
    }
}

/// The cover of the minimisers. A rule that is refuted, or has left no cube, has ruled nothing out.
fn minimizers(scheduler: &Scheduler<'_>, resolution: Resolution, is_trusted: bool) -> Minimizers {
    let part = |tree: &Tree<'_>| {
        let mut cubes = match tree.totals() {
            _ if !is_trusted => Vec::new(),
            Some(all) => all.cover.iter().flatten().map(Vec::as_slice).collect(),
            None => tree.own_cover(scheduler.order().share()),
        };
        if cubes.is_empty() {
            cubes.push(tree.objective().domain().edges());
        }
        let subproblem = tree.subproblem();
        let isolate = |edges: &[Interval]| subproblem.isolate(edges);
        PartCover::new(subproblem.axes(), cubes, resolution, isolate)
    };
    let task = scheduler.task();
    let region_bytes = task.objective().domain().dimension() * size_of::<Interval>();
    let room = task.settings().memory_limit / 8 / region_bytes;
    let may_miss_faces =
        matches!(task.guarantee(), Guarantee::Assuming(assumed) if assumed.interior_minimizer());
    let parts = scheduler.trees().iter().map(part).collect();
    Minimizers::new(parts, resolution.max_boxes.min(room), may_miss_faces)
}
