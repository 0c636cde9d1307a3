//! The work of one process: it owns the clock and the limits, and takes turns among the trees.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::progress::Progress;
use super::settings::Settings;
use super::solution::Status;
use super::tree::{Memory, Tree};
use super::workers::Workers;
use crate::arithmetic::Vector;
use crate::deadline::Cancellation;
use crate::error::{Contradiction, Error};
use crate::objective::Objective;
use crate::rule::Guarantee;

/// The trees of one search.
pub(super) struct Forest<'a> {
    pub(super) objective: &'a dyn Objective,
    /// One tree, or one for each independent part of a sum.
    pub(super) trees: Vec<Tree<'a>>,
    pub(super) sweep: Sweep,
    pub(super) settings: Settings,
    pub(super) guarantee: Guarantee,
    /// As [`Rule::memo_name`](crate::rule::Rule::memo_name).
    pub(super) memo_name: String,
    workers: Workers,
    /// The bytes that the open cubes take.
    bytes: usize,
    /// The time of the runs before this one.
    pub(super) earlier: Duration,
    /// A run is a stretch of work from a start to a stop, against which the limits count.
    pub(super) run_started: Option<Instant>,
    pub(super) run_cubes: u64,
    pub(super) stop: Option<Status>,
    pub(super) contradiction: Option<Contradiction>,
}

/// What a search is started or resumed from.
pub(super) struct Source<'a, 's> {
    pub(super) objective: &'a dyn Objective,
    /// Whether the rule can minimise the parts of a sum one by one.
    pub(super) separates: bool,
    /// Makes trees without cubes: one for each part if asked to, or else one for the whole.
    pub(super) bare_forest: &'s dyn Fn(bool) -> Result<Forest<'a>, Error>,
}

/// One turn for each tree that has work.
#[derive(Clone, Debug)]
pub(super) struct Sweep {
    /// The trees that have yet to take their turn, and those that have had it.
    pub(super) waiting: VecDeque<usize>,
    pub(super) served: Vec<usize>,
    /// The gap that each tree has to reach, as it stood when the sweep began.
    pub(super) share: f64,
}

/// What one turn may do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leeway {
    pub(super) cubes: u64,
    /// When to break off a batch, after at least one unit of it.
    pub(super) deadline: Option<Instant>,
    /// Whether to go on to the boxes around the minimisers once the bounds need no more work.
    pub(super) may_refine: bool,
}

/// What came of a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    Worked,
    /// No cube needs work.
    Idle,
    Stopped(Status),
}

impl<'a> Forest<'a> {
    pub(super) fn new(
        objective: &'a dyn Objective,
        trees: Vec<Tree<'a>>,
        settings: Settings,
        (guarantee, memo_name): (Guarantee, String),
    ) -> Self {
        // Ranks usually have a core each.
        let threads = (settings.threads).or(settings.transport.as_ref().map(|_| 1));
        Self {
            objective,
            trees,
            sweep: Sweep {
                waiting: VecDeque::new(),
                served: Vec::new(),
                share: settings.tolerance,
            },
            settings,
            guarantee,
            memo_name,
            workers: Workers::new(threads),
            bytes: 0,
            earlier: Duration::ZERO,
            run_started: None,
            run_cubes: 0,
            stop: None,
            contradiction: None,
        }
    }

    /// Opens the domain of the trees at `indices`, each on one rank, and seeds them from `start`.
    pub(super) fn plant(
        &mut self,
        indices: impl IntoIterator<Item = usize>,
        start: Option<&[f64]>,
    ) -> Result<(), Error> {
        let ((rank, ranks), share) = (self.settings.place(), self.current_share());
        for index in indices {
            let tree = &mut self.trees[index];
            if index % ranks == rank {
                tree.plant();
            }
            tree.seed(start, share)?;
        }
        self.wake();
        Ok(())
    }

    /// Has a rule in floats keep the cubes that only rounding puts above the best value. Of several
    /// minimisers, it could otherwise lose all but one.
    pub(super) fn keep_every_minimizer(&mut self) {
        if self.guarantee == Guarantee::Proved {
            return;
        }
        let mut has_replanted = false;
        for tree in &mut self.trees {
            tree.is_lenient = true;
            // An earlier run, which did not ask for the minimisers, has discarded such a cube.
            if !tree.thresholds(0.0).discards(tree.least_discarded()) {
                tree.plant();
                has_replanted = true;
            }
        }
        if has_replanted {
            self.wake();
        }
    }

    /// Gives every tree a turn, after cubes have come or gone from outside.
    pub(super) fn wake(&mut self) {
        self.sweep.waiting.clear();
        self.sweep.served = (0..self.trees.len()).collect();
        self.count_bytes();
    }

    pub(super) fn count_bytes(&mut self) {
        self.bytes = self.trees.iter().map(Tree::bytes).sum();
    }

    pub(super) fn progress(&self) -> Progress<'_> {
        Progress {
            trees: &self.trees,
            elapsed: self.earlier + (self.run_started).map_or(Duration::ZERO, |at| at.elapsed()),
        }
    }

    /// Ends the run, so that the next has its own limits.
    pub(super) fn halt(&mut self, status: Status) {
        self.earlier = self.progress().elapsed();
        (self.run_started, self.run_cubes, self.stop) = (None, 0, Some(status));
    }

    /// Bounds one batch of cubes.
    pub(super) fn take_turn(&mut self, leeway: Leeway) -> Result<Turn, Error> {
        let started = *self.run_started.get_or_insert_with(Instant::now);
        self.stop = None;
        let Some(index) = self.next_tree(leeway.may_refine)? else {
            return Ok(Turn::Idle);
        };
        let (memory, settings, earlier) = (self.memory(), &self.settings, self.earlier);
        let interruption = || interruption(settings, started);
        if let Some(status) =
            interruption().or((memory.used > memory.limit).then_some(Status::MemoryLimit))
        {
            return Ok(Turn::Stopped(status));
        }
        let tree = &mut self.trees[index];
        if let Some(round) = tree
            .round
            .as_mut()
            .filter(|round| settings.max_cubes >> (round.generations + 1) == 0)
        {
            // A limit below the cost of one descent would otherwise allow no progress at all.
            round.generations = 1;
        }
        let parents = tree.affordable_parents(leeway.cubes);
        if parents == 0 {
            return Ok(Turn::Stopped(Status::CubeLimit));
        }

        let (cubes, bytes) = (tree.cubes, tree.bytes());
        let is_late = || leeway.deadline.is_some_and(|at| Instant::now() >= at);
        let outcome = tree.advance(
            parents,
            &mut self.workers,
            memory,
            || interruption().is_some() || is_late(),
            || earlier + started.elapsed(),
        );
        self.run_cubes += tree.cubes - cubes;
        self.bytes = self.bytes - bytes + tree.bytes();
        if tree.round.is_none() {
            self.sweep.served.extend(self.sweep.waiting.pop_front());
        }
        outcome.map(|()| Turn::Worked)
    }

    /// The cancellation or time limit that has come into force, if any.
    pub(super) fn interruption(&self) -> Option<Status> {
        interruption(&self.settings, self.run_started?)
    }

    /// The tree whose turn it is, with a round ready, or `None` if no cube needs work.
    fn next_tree(&mut self, may_refine: bool) -> Result<Option<usize>, Error> {
        loop {
            let Some(&index) = self.sweep.waiting.front() else {
                self.begin_sweep(may_refine);
                if self.sweep.waiting.is_empty() {
                    return Ok(None);
                }
                continue;
            };
            let memory = self.memory();
            let tree = &mut self.trees[index];
            let bytes = tree.bytes();
            let has_work = tree.select(self.sweep.share, memory);
            self.bytes = self.bytes - bytes + tree.bytes();
            if has_work? {
                return Ok(Some(index));
            }
            self.sweep.waiting.pop_front();
        }
    }

    fn begin_sweep(&mut self, may_refine: bool) {
        let (share, memory) = (self.current_share(), self.memory());
        // A relative tolerance, or a new one after a resume, may ask for more than was settled.
        self.if_idle_serve(|tree| tree.reopen(share) || tree.open_cubes() > 0);
        if let Some(resolution) = self.settings.resolution.filter(|_| may_refine) {
            self.if_idle_serve(|tree| tree.refine(resolution, share, memory));
        }
        self.sweep.share = share;
        self.sweep.waiting.extend(self.sweep.served.drain(..));
    }

    fn if_idle_serve(&mut self, mut finds_work: impl FnMut(&mut Tree<'a>) -> bool) {
        if self.sweep.served.is_empty() {
            self.sweep.served = (0..self.trees.len())
                .filter(|&index| finds_work(&mut self.trees[index]))
                .collect();
            self.count_bytes();
        }
    }

    /// The gap that each tree has to reach.
    fn current_share(&self) -> f64 {
        let is_relative = self.settings.relative_tolerance > 0.0;
        let allowed = self.settings.allowed_gap(if is_relative {
            self.progress().upper_bound()
        } else {
            0.0
        });
        // Half is held back from the parts, for the rounding of their sum.
        if self.trees.len() == 1 {
            allowed
        } else {
            0.5 * allowed / self.trees.len() as f64
        }
    }

    fn memory(&self) -> Memory {
        Memory {
            limit: self.settings.memory_limit,
            used: self.bytes,
            trees: self.trees.len(),
        }
    }

    /// The evidence against the rule. A stop at a limit may come after the bounds have crossed.
    pub(super) fn known_contradiction(&self) -> Option<Contradiction> {
        let crossed = |tree: &Tree<'_>| tree.check_consistency(self.sweep.share).err();
        (self.contradiction.clone()).or_else(|| self.trees.iter().find_map(crossed))
    }

    /// The status of a search in which no cube needs work.
    pub(super) fn verdict(&self) -> Result<Status, Error> {
        for tree in &self.trees {
            let best = tree.incumbent.best.as_ref().ok_or(Error::NoDefinedPoint)?;
            tree.check_consistency(self.sweep.share)?;
            tree.method
                .cross_check(&best.point, tree.least_bound().min(best.value.hi()))?;
        }
        let (lower_bound, upper_bound) =
            (self.progress().lower_bound(), self.progress().upper_bound());
        Ok(if lower_bound == f64::NEG_INFINITY {
            Status::NoLowerBound
        } else if upper_bound.sub_up(lower_bound) <= self.settings.allowed_gap(upper_bound) {
            Status::Converged
        } else {
            Status::PrecisionLimit
        })
    }
}

fn interruption(settings: &Settings, started: Instant) -> Option<Status> {
    if (settings.cancellation.as_ref()).is_some_and(Cancellation::is_cancelled) {
        Some(Status::Cancelled)
    } else {
        (settings.time_limit)
            .is_some_and(|limit| started.elapsed() >= limit)
            .then_some(Status::TimeLimit)
    }
}
