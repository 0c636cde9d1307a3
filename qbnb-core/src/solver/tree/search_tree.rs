//! One tree: it holds its cubes against its best point, round by round.

use std::time::Duration;

use super::frontier::{Frontier, Place};
use super::generations::Generations;
use super::incumbent::Incumbent;
use super::memory::Memory;
use super::pending_splits::PendingSplits;
use super::queue::Prototype;
use super::rests::Rests;
use super::snapshot::{Handover, KnownPoints, Snapshot};
use super::splitter::Outcome;
use super::subproblem::Subproblem;
use super::totals::RankTotals;
use super::workers::Workers;
use crate::arithmetic::{Interval, Vector, check_environment};
use crate::certificate::History;
use crate::cube::{CubeList, CubeState, Thresholds};
use crate::error::Error;
use crate::objective::Objective;
use crate::solver::minimizers::Resolution;
use crate::storage::Malformed;

/// A search that has found no point at which the function is defined gives up after this many cubes.
const PATIENCE: u64 = 4_000_000;

pub(crate) struct Tree<'a> {
    subproblem: Box<dyn Subproblem + 'a>,
    frontier: Frontier<'a>,
    incumbent: Incumbent,
    generations: Generations,
    rests: Rests,
    /// Every cube since the domain was opened, if a record is kept.
    history: Option<History>,
    /// Set if other ranks hold some of the cubes.
    totals: Option<RankTotals>,
    /// Whether to keep the cubes whose bound is above the best value by no more than rounding.
    is_lenient: bool,
    /// Whether its first local searches are still to come.
    needs_seed: bool,
    /// Whether a unit of work has been too long for a deadline, so that units are kept small.
    is_slow: bool,
}

impl<'a> Tree<'a> {
    /// A tree with no cube yet.
    pub(crate) fn new(subproblem: Box<dyn Subproblem + 'a>, strategy: impl Prototype + 'a) -> Self {
        Self {
            frontier: Frontier::new(subproblem.axes().len(), Box::new(strategy)),
            subproblem,
            incumbent: Incumbent::default(),
            generations: Generations::default(),
            rests: Rests::default(),
            history: None,
            totals: None,
            is_lenient: false,
            needs_seed: true,
            is_slow: false,
        }
    }

    pub(crate) fn subproblem(&self) -> &dyn Subproblem {
        &*self.subproblem
    }

    pub(crate) fn objective(&self) -> &dyn Objective {
        self.subproblem.objective()
    }

    pub(crate) fn frontier(&self) -> &Frontier<'a> {
        &self.frontier
    }

    /// The best point of the rounds that are finished.
    pub(crate) fn incumbent(&self) -> &Incumbent {
        &self.incumbent
    }

    /// The incumbent, with what an unfinished round has seen taken in.
    pub(crate) fn current_incumbent(&self) -> Incumbent {
        let mut incumbent = self.incumbent.clone();
        if let Some(pending) = self.frontier.pending() {
            incumbent.consider_seen(self.objective(), pending.best_seen());
        }
        incumbent
    }

    pub(crate) fn generations(&self) -> &Generations {
        &self.generations
    }

    pub(crate) fn history(&self) -> Option<&History> {
        self.history.as_ref()
    }

    pub(crate) fn totals(&self) -> Option<&RankTotals> {
        self.totals.as_ref()
    }

    pub(crate) fn needs_seed(&self) -> bool {
        self.needs_seed
    }

    /// The least bound on any rank. If the rule is valid, no value of the function is below it.
    pub(crate) fn least_bound(&self) -> f64 {
        let own = || self.frontier.least_bound();
        self.totals().map_or_else(own, |all| all.least_bound)
    }

    /// The least bound, capped by the best value, which a rule in floats can pass by its rounding.
    pub(crate) fn lower_bound(&self) -> f64 {
        let best = self.incumbent.upper_bound();
        self.least_bound().min(best).min(f64::MAX)
    }

    /// The cubes on this rank that may hold a global minimiser.
    pub(crate) fn own_cover(&self, tolerance: f64) -> Vec<&[Interval]> {
        let cubes = self.frontier.cover(self.thresholds(tolerance));
        cubes.unwrap_or_else(|| vec![self.objective().domain().edges()])
    }

    fn thresholds(&self, tolerance: f64) -> Thresholds {
        let upper_bound = self.incumbent.upper_bound();
        let cutoff = if upper_bound.is_finite() {
            // Rounded up, so that a bound which reaches it is within the tolerance.
            let settled = upper_bound.sub_up(tolerance.max(self.incumbent.noise()));
            // The lower bound cannot rise above a stuck cube, so no cube above that needs work.
            let stuck = self.frontier.stuck();
            stuck.map_or(settled, |stuck| stuck.bound.min(settled))
        } else if self.generations.cubes() < PATIENCE {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        };
        let margin = self.is_lenient.then(|| self.incumbent.overshoot());
        Thresholds {
            upper_bound: upper_bound + margin.unwrap_or(0.0),
            cutoff,
            tolerance,
            resting: self.rests.resting(self.generations.cubes()),
        }
    }

    /// Opens the whole domain, and forgets the cubes that were closed.
    pub(crate) fn plant(&mut self, is_recording: bool) {
        self.history = is_recording.then(History::default);
        let domain = self.subproblem.objective().domain();
        self.frontier.plant(domain.edges());
    }

    /// From now on keeps the cubes that only rounding puts above the best value. Returns whether it
    /// starts again, because an earlier run has discarded such a cube.
    pub(crate) fn become_lenient(&mut self) -> bool {
        self.is_lenient = true;
        let least_discarded = self.frontier.least_discarded();
        let starts_again = !self.thresholds(0.0).discards(least_discarded);
        if starts_again {
            self.plant(self.history.is_some());
        }
        starts_again
    }

    /// Prepares the rule, and [seeds](Incumbent::seed) the incumbent if that is still to do.
    pub(crate) fn get_ready(&mut self, start: Option<&[f64]>, tolerance: f64) -> Result<(), Error> {
        self.subproblem.prepare()?;
        if self.needs_seed {
            self.incumbent.seed(&*self.subproblem, start, tolerance)?;
            self.needs_seed = false;
        }
        Ok(())
    }

    /// As [`Incumbent::consider_start`].
    pub(crate) fn consider_start(&mut self, start: &[f64]) -> Result<Vec<f64>, Error> {
        self.incumbent.consider_start(&*self.subproblem, start)
    }

    /// As [`Incumbent::find_undefined`].
    pub(crate) fn find_undefined(&mut self) -> Result<bool, Error> {
        self.incumbent.find_undefined(self.subproblem.objective())
    }

    /// As [`Incumbent::polish`].
    pub(crate) fn polish(&mut self) -> Result<bool, Error> {
        let least_bound = self.least_bound();
        self.incumbent.polish(&*self.subproblem, least_bound)
    }

    /// Opens again the cubes that `tolerance` does not settle. Returns whether there is work.
    pub(crate) fn reopen(&mut self, tolerance: f64) -> bool {
        let cutoff = self.thresholds(tolerance).cutoff;
        if self.frontier.is_settled_by(cutoff) {
            return self.frontier.open_cubes() > 0;
        }
        if !self.frontier.reopen(cutoff) {
            self.plant(self.history.is_some());
        }
        true
    }

    /// Has the strategy choose a round, unless one is under way. Returns whether there is work.
    pub(crate) fn select(&mut self, tolerance: f64, memory: Memory) -> Result<bool, Error> {
        while !self.frontier.is_in_round() && self.frontier.open_cubes() > 0 {
            let (thresholds, cubes) = (self.thresholds(tolerance), self.generations.cubes());
            // A trial is kept small, since it is likely to be wasted.
            let may_descend = !self.rests.is_trial(thresholds.resting);
            self.frontier
                .select(thresholds, cubes, memory, may_descend)?;
        }
        Ok(self.frontier.is_in_round())
    }

    /// As [`Frontier::refine`]. Returns whether there is work.
    pub(crate) fn refine(&mut self, resolution: Resolution, gap: f64, memory: Memory) -> bool {
        if self.incumbent.best().is_none() {
            return false;
        }
        let thresholds = self.thresholds(gap);
        self.frontier.refine(resolution, thresholds, memory);
        self.frontier.is_in_round()
    }

    /// As [`Frontier::afford`].
    pub(crate) fn afford(&mut self, cubes: u64, max_cubes: u64) -> usize {
        self.frontier.afford(cubes, max_cubes)
    }

    /// Splits up to `parents` cubes of the round, and ends the round if they are its last.
    pub(crate) fn advance(
        &mut self,
        parents: usize,
        workers: &mut Workers,
        memory: Memory,
        is_interrupted: impl Fn() -> bool + Sync,
        elapsed: impl Fn() -> Duration,
    ) -> Result<(), Error> {
        let Some(pending) = self.frontier.pending() else {
            return Ok(());
        };
        let size = pending.unit_size(self.objective(), self.is_slow);
        let (subproblem, records) = (self.subproblem(), self.history.is_some());
        let outcomes = pending.split(parents, size, subproblem, records, workers, is_interrupted);
        // The user's code may have changed the mode of this thread, which takes the outcomes in.
        check_environment()?;

        let mut depths = Vec::new();
        let take_in = |outcome| self.take_in(outcome, memory, &mut depths);
        let mut result = outcomes.into_iter().try_for_each(take_in);
        self.is_slow |= matches!(result, Err(Error::Interrupted));
        if let Some(round) = self.frontier.end_round() {
            let (subproblem, cubes) = (&*self.subproblem, self.generations.cubes());
            self.rests.judge(&round, cubes);
            let (tolerance, seen) = (round.thresholds().tolerance, round.into_best_seen());
            result = self.incumbent.follow_up(subproblem, seen, cubes, tolerance);
        }
        let upper_bound = self.incumbent.upper_bound();
        self.generations.stamp(&depths, upper_bound, elapsed());
        result
    }

    /// Takes in the outcome of the round's next unit, and lists the `depths` of its cubes.
    fn take_in(
        &mut self,
        mut outcome: Outcome,
        memory: Memory,
        depths: &mut Vec<u32>,
    ) -> Result<(), Error> {
        self.frontier.take_in(&mut outcome, memory)?;
        for count in &outcome.counts {
            self.generations.count(count);
            depths.push(count.depth);
        }
        self.history.take_if(|history| {
            history.extend(outcome.records);
            history.bytes() > memory.for_history()
        });
        Ok(())
    }

    /// As [`Frontier::give_away`].
    pub(crate) fn give_away(&mut self, is_given: impl FnMut() -> bool) -> CubeList {
        self.frontier.give_away(is_given)
    }

    /// Takes in a cube that was bounded elsewhere.
    pub(crate) fn receive(
        &mut self,
        place: Place,
        edges: &[Interval],
        state: CubeState,
    ) -> Result<(), Malformed> {
        self.generations.reach(state.depth as usize);
        self.frontier.receive(place, edges, state)
    }

    /// The points of the rounds that are finished, and on request those of the one that is not.
    pub(crate) fn known_points(&self, with_round: bool) -> KnownPoints {
        let current = with_round.then(|| self.current_incumbent());
        KnownPoints {
            incumbent: current.unwrap_or_else(|| self.incumbent.clone()),
            stuck: self.frontier.stuck().cloned(),
        }
    }

    /// Adds `points` to its own. Any order of merging gives the same, so all ranks agree.
    pub(crate) fn merge_points(&mut self, points: KnownPoints) {
        self.incumbent.merge(points.incumbent);
        if let Some(stuck) = points.stuck {
            self.frontier.add_stuck(stuck);
        }
    }

    /// Takes in the `totals` of a meeting. The last cover stays until there is a new one.
    pub(crate) fn update_totals(&mut self, mut totals: RankTotals) {
        totals.cover = totals
            .cover
            .or(self.totals.take().and_then(|old| old.cover));
        self.totals = Some(totals);
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            points: self.known_points(false),
            closed: self.frontier.closed_bounds(),
            generations: self.generations.clone(),
            next_local_search: self.incumbent.next_local_search(),
            rests: self.rests.clone(),
            queue: self.frontier.queue_state(),
            round: self.frontier.pending().map(PendingSplits::without_parents),
        }
    }

    /// Takes over from one rank of a saved search, whose cubes it then [receives](Self::receive).
    pub(crate) fn restore(&mut self, saved: Snapshot, handover: Handover<'_>) {
        self.merge_points(saved.points);
        if handover != Handover::Points {
            self.frontier.add_closed(saved.closed);
            self.generations.merge(&saved.generations);
        }
        let (frontier, incumbent) = (&mut self.frontier, &mut self.incumbent);
        if let Handover::Order { strategy_name } = handover {
            self.rests = saved.rests;
            incumbent.resume_local_searches(saved.next_local_search);
            frontier.restore_order(saved.round, strategy_name, &saved.queue);
        } else if let Some(round) = saved.round {
            incumbent.consider_seen(self.subproblem.objective(), round.best_seen());
        }
    }

    /// As [`Frontier::finish_restoring`]. A tree that `has_started` is not seeded again.
    pub(crate) fn finish_restoring(
        &mut self,
        next_serial: u64,
        has_started: bool,
    ) -> Result<(), Malformed> {
        self.needs_seed = !has_started;
        self.frontier.finish_restoring(next_serial)
    }
}
