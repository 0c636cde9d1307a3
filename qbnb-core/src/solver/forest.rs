//! The work of one process: it owns the clock and the limits, and takes turns among the trees.

use std::collections::VecDeque;
use std::sync::OnceLock;
use std::time::Instant;

use super::clock::{Clock, Run};
use super::progress::Progress;
use super::set_up::{SetUp, Source};
use super::settings::Settings;
use super::solution::Status;
use super::tree::{Memory, Tree};
use super::wire::digest;
use super::workers::Workers;
use crate::arithmetic::check_environment;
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
    digest: OnceLock<Vec<u8>>,
    workers: Workers,
    pub(super) set_up: SetUp<'a>,
    /// The bytes that the open cubes take, and those in what the objectives have built.
    bytes: usize,
    built_bytes: usize,
    pub(super) clock: Clock,
    pub(super) run_cubes: u64,
    /// The runs that have been broken off since the last piece of work was finished.
    pub(super) fruitless_runs: u32,
    /// Whether this run has gone on past the tolerance, for a [closer look](Self::look_closer).
    pub(super) is_looking_closer: bool,
    pub(super) stop: Option<Status>,
    pub(super) contradiction: Option<Contradiction>,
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
        source: &(dyn Source + 'a),
        trees: Vec<Tree<'a>>,
        settings: Settings,
    ) -> Self {
        let (guarantee, memo_name) = source.rule();
        let threads = settings.thread_limit();
        Self {
            objective: source.objective(),
            trees,
            set_up: SetUp {
                unseparated: None,
                start: settings.start.clone(),
                ready: 0,
            },
            sweep: Sweep {
                waiting: VecDeque::new(),
                served: Vec::new(),
                share: settings.tolerance,
            },
            settings,
            guarantee,
            memo_name,
            digest: OnceLock::new(),
            workers: Workers::new(threads),
            bytes: 0,
            built_bytes: 0,
            clock: Clock::default(),
            run_cubes: 0,
            fruitless_runs: 0,
            is_looking_closer: false,
            stop: None,
            contradiction: None,
        }
    }

    /// Spares the search computing the `digest` of its function again.
    pub(super) fn with_digest(mut self, digest: Vec<u8>) -> Self {
        self.digest = OnceLock::from(digest);
        self
    }

    /// The digest of the whole function, which is computed once.
    pub(super) fn digest(&self) -> &[u8] {
        self.digest.get_or_init(|| digest(self.objective))
    }

    /// The digest of the function of `tree`.
    pub(super) fn digest_of(&self, tree: &Tree<'_>) -> Vec<u8> {
        match self.trees.len() {
            1 => self.digest().to_vec(),
            _ => digest(tree.method.objective()),
        }
    }

    /// Has a rule in floats keep the cubes that only rounding puts above the best value. Of several
    /// minimisers, it could otherwise lose all but one.
    pub(super) fn keep_every_minimizer(&mut self) {
        if self.settings.resolution.is_none() || self.guarantee == Guarantee::Proved {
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
        self.built_bytes = self.trees.iter().map(|tree| tree.built_bytes).sum();
    }

    pub(super) fn progress(&self) -> Progress<'_> {
        Progress {
            trees: &self.trees,
            elapsed: self.clock.elapsed(),
        }
    }

    /// Ends the run, so that the next has its own limits.
    pub(super) fn halt(&mut self, status: Status) {
        self.clock.stop();
        self.is_looking_closer = false;
        (self.run_cubes, self.stop) = (0, Some(status));
    }

    /// Does `work` under the deadline of the run, which it starts if none is under way.
    pub(super) fn in_run<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let run = self
            .clock
            .run(|| Run::start(&self.settings, self.fruitless_runs));
        run.deadline().clone().apply(|| work(self))
    }

    /// Bounds one batch of cubes. It is called [in a run](Self::in_run).
    pub(super) fn take_turn(&mut self, leeway: Leeway) -> Result<Turn, Error> {
        self.stop = None;
        check_environment()?;
        match self.finish_set_up().and_then(|()| self.work(leeway)) {
            Err(Error::Interrupted) => {
                self.fruitless_runs = self.fruitless_runs.saturating_add(1);
                // An objective may have had a deadline of its own.
                let status = self.clock.interruption().unwrap_or(Status::Cancelled);
                Ok(Turn::Stopped(status))
            }
            turn => turn,
        }
    }

    fn work(&mut self, leeway: Leeway) -> Result<Turn, Error> {
        let Some(index) = self.next_tree(leeway.may_refine)? else {
            return Ok(Turn::Idle);
        };
        let (memory, settings, clock) = (self.memory(), &self.settings, &self.clock);
        let is_full = memory.used > memory.limit;
        if let Some(status) = clock
            .interruption()
            .or(is_full.then_some(Status::MemoryLimit))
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
            || clock.interruption().is_some() || is_late(),
            || clock.elapsed(),
        );
        let built_before = std::mem::replace(&mut tree.built_bytes, tree.method.built_bytes());
        self.built_bytes = self.built_bytes - built_before + tree.built_bytes;
        self.run_cubes += tree.cubes - cubes;
        if tree.cubes > cubes {
            self.fruitless_runs = 0;
        }
        self.bytes = self.bytes - bytes + tree.bytes();
        if tree.round.is_none() {
            self.sweep.served.extend(self.sweep.waiting.pop_front());
        }
        outcome.map(|()| Turn::Worked)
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
        self.share_of(allowed.min(self.gap_of_closer_look()))
    }

    /// Each tree's share of the gap that is `allowed` to all of them.
    pub(super) fn share_of(&self, allowed: f64) -> f64 {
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
            used: self.bytes + self.built_bytes.saturating_sub(Settings::FREE_TAPE_BYTES),
            trees: self.trees.len(),
        }
    }
}
