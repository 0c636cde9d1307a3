//! Puts the points of the trees together, as points of the whole problem.

use crate::arithmetic::sum_up;
use crate::deadline::{CallPulse, Deadline};
use crate::error::Error;
use crate::solver::scheduling::Scheduler;
use crate::solver::status::Status;
use crate::solver::tree::Tree;

/// The best point of each tree, unfinished rounds included.
pub(super) struct BestPoint<'a> {
    trees: &'a [Tree<'a>],
    point: Vec<f64>,
    /// The upper bound of each tree there. It is +∞ for one which had no time to evaluate any point.
    values: Vec<f64>,
    /// The first tree that has a point at which its function is undefined, and that point.
    undefined: Option<(&'a Tree<'a>, Vec<f64>)>,
}

impl<'a> BestPoint<'a> {
    pub(super) fn of(scheduler: &'a Scheduler<'a>) -> Result<Self, Error> {
        let trees = scheduler.trees();
        let mut point = scheduler.task().objective().domain().centre();
        let (mut values, mut undefined) = (Vec::with_capacity(trees.len()), None);
        let (mut pulse, mut is_out_of_time) = (CallPulse::new(), false);
        let has_failed = scheduler.stop() == Some(Status::Failed);
        for tree in trees.iter() {
            let (objective, mut incumbent) = (tree.objective(), tree.current_incumbent());
            if incumbent.best().is_none() && !has_failed && !is_out_of_time {
                // A search that stopped before it had sampled anything still has a point to give.
                let centre = objective.domain().centre();
                let tried = pulse.beat().and_then(|()| objective.evaluate(&centre));
                let tried = tried.map(|value| incumbent.consider(objective, &centre, value));
                match tried {
                    Err(Error::Interrupted) => is_out_of_time = true,
                    tried => tried?,
                }
                // A point is refused too if confirming it is broken off.
                is_out_of_time |= incumbent.best().is_none() && Deadline::check_current().is_err();
            }
            values.push(incumbent.upper_bound());
            undefined = undefined.or_else(|| Some((tree, incumbent.undefined()?.to_vec())));
            match incumbent.best() {
                Some(best) => place(tree, &best.point, &mut point),
                None if is_out_of_time => {}
                None => return Err(Error::NoDefinedPoint),
            }
        }
        Ok(Self {
            trees,
            point,
            values,
            undefined,
        })
    }

    pub(super) fn upper_bound(&self) -> f64 {
        sum_up(self.values.iter().copied())
    }

    /// A point at which the function is undefined, if a tree knows one.
    pub(super) fn undefined_point(&self) -> Option<Vec<f64>> {
        let (tree, local) = self.undefined.as_ref()?;
        Some(self.moved_to(tree, local))
    }

    /// The centre of the stuck cube that leaves its tree the widest gap, if that is over `share`.
    pub(super) fn stuck_point(&self, share: f64) -> Option<Vec<f64>> {
        let trees = self.trees.iter().zip(&self.values);
        let gaps = trees.filter_map(|(tree, value)| {
            let stuck = tree.frontier().stuck()?;
            Some((value - stuck.bound, tree, &stuck.centre))
        });
        let too_wide = gaps.filter(|gap| gap.0 > share);
        let (_, tree, centre) = too_wide.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.moved_to(tree, centre))
    }

    pub(super) fn point(&self) -> &[f64] {
        &self.point
    }

    /// A place in one part is a place of the whole, with the others at their best points.
    fn moved_to(&self, tree: &Tree<'_>, local: &[f64]) -> Vec<f64> {
        let mut whole = self.point.clone();
        place(tree, local, &mut whole);
        whole
    }
}

/// Writes the `local` point of `tree` into a point of the `whole` problem.
fn place(tree: &Tree<'_>, local: &[f64], whole: &mut [f64]) {
    for (&axis, &x) in tree.subproblem().axes().iter().zip(local) {
        whole[axis] = x;
    }
}
