//! Puts the results of the trees together.

use super::forest::Forest;
use super::minimizers::{Minimizers, PartCover, Resolution};
use super::solution::{Solution, Status};
use super::tree::Tree;
use crate::arithmetic::{Interval, check_environment, sum_up};
use crate::deadline::{CallPulse, Deadline};
use crate::error::Error;
use crate::rule::Guarantee;

impl Forest<'_> {
    /// The result so far.
    pub(super) fn solution(&self) -> Result<Solution, Error> {
        check_environment()?;
        let deadline = self.clock.deadline_to_sum_up(&self.settings);
        deadline.apply(|| self.sum_up())
    }

    /// The best point, and the upper bound of each tree there. That is +∞ for a tree which had no
    /// time to evaluate any point.
    fn best_point(&self) -> Result<(Vec<f64>, Vec<f64>), Error> {
        let mut point = self.objective.domain().centre();
        let (mut values, mut pulse) = (Vec::with_capacity(self.trees.len()), CallPulse::new());
        let mut is_out_of_time = false;
        for tree in &self.trees {
            let (objective, mut incumbent) = (tree.method.objective(), tree.current_incumbent());
            if incumbent.best.is_none() && self.stop != Some(Status::Failed) && !is_out_of_time {
                // A search that stopped before it had sampled anything still has a point to give.
                let centre = objective.domain().centre();
                let tried = pulse.beat().and_then(|()| objective.evaluate(&centre));
                let tried = tried.map(|value| incumbent.consider(objective, &centre, value));
                match tried {
                    Err(Error::Interrupted) => is_out_of_time = true,
                    tried => tried?,
                }
                // A point is refused too if confirming it is broken off.
                is_out_of_time |= incumbent.best.is_none() && Deadline::check_current().is_err();
            }
            values.push(incumbent.upper_bound());
            match incumbent.best {
                Some(best) => {
                    let coordinates = tree.axes.iter().zip(best.point);
                    coordinates.for_each(|(&axis, x)| point[axis] = x);
                }
                None if is_out_of_time => {}
                None => return Err(Error::NoDefinedPoint),
            }
        }
        Ok((point, values))
    }

    fn sum_up(&self) -> Result<Solution, Error> {
        let (point, values) = self.best_point()?;
        // A place in one part is a place of the whole, with the others at their best points.
        let place = |tree: &Tree<'_>, local: &[f64]| {
            let mut whole = point.clone();
            tree.axes
                .iter()
                .zip(local)
                .for_each(|(&axis, &x)| whole[axis] = x);
            whole
        };
        let undefined_point =
            (self.trees.iter()).find_map(|tree| Some(place(tree, tree.current_undefined()?)));
        let stuck = self.trees.iter().zip(&values).filter_map(|(tree, value)| {
            tree.closed
                .stuck
                .as_ref()
                .map(|stuck| (value - stuck.bound, tree, &stuck.centre))
        });
        let worst = stuck
            .filter(|stuck| stuck.0 > self.sweep.share)
            .max_by(|a, b| a.0.total_cmp(&b.0));

        let unfinished = || {
            self.converged_or(Status::Cancelled)
                .unwrap_or(Status::Cancelled)
        };
        let mut status = self.stop.unwrap_or_else(unfinished);
        let contradiction = self.known_contradiction();
        if contradiction.is_some() && status != Status::Failed {
            status = Status::Contradicted;
        }
        let (progress, upper_bound) = (self.progress(), sum_up(values));
        Ok(Solution {
            status,
            guarantee: self.guarantee,
            lower_bound: if contradiction.is_some() {
                f64::NEG_INFINITY
            } else {
                progress.lower_bound().min(upper_bound)
            },
            upper_bound,
            oversized_tolerance: (status == Status::Converged
                && self.is_below_tolerance(upper_bound))
            .then_some(self.settings.tolerance),
            cubes: progress.cubes(),
            elapsed: progress.elapsed(),
            undefined_point,
            unresolved_point: worst
                .filter(|_| status != Status::Converged)
                .map(|(_, tree, centre)| place(tree, centre))
                // Without a stuck cube, it was the best value itself that ran out of range.
                .or_else(|| (status == Status::NoLowerBound).then(|| point.clone())),
            minimizers: (self.settings.resolution)
                .map(|resolution| self.minimizers(resolution, contradiction.is_none())),
            contradiction,
            generations: if let [tree] = &self.trees[..]
                && tree.overall.is_none()
            {
                tree.generations.clone()
            } else {
                Vec::new()
            },
            point,
        })
    }

    /// The cover of the minimisers. A rule that is refuted, or has left no cube, has ruled nothing out.
    fn minimizers(&self, resolution: Resolution, is_trusted: bool) -> Minimizers {
        let part = |tree: &Tree<'_>| {
            let objective = tree.method.objective();
            let mut cubes = match &tree.overall {
                _ if !is_trusted => Vec::new(),
                Some(overall) => overall.cover.iter().flatten().map(Vec::as_slice).collect(),
                None => tree.own_cover(self.sweep.share),
            };
            if cubes.is_empty() {
                cubes.push(objective.domain().edges());
            }
            PartCover::new(&*tree.method, &tree.axes, cubes, resolution)
        };
        let region_bytes = self.objective.domain().dimension() * size_of::<Interval>();
        let max_regions = (resolution.max_boxes).min(self.settings.memory_limit / 8 / region_bytes);
        let may_miss_faces =
            matches!(self.guarantee, Guarantee::Assuming(assumed) if assumed.interior_minimizer());
        let parts = self.trees.iter().map(part).collect();
        Minimizers::new(parts, max_regions, may_miss_faces)
    }
}
