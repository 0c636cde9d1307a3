//! The work of one process: it owns the clock and the limits, and takes turns among the trees.

use std::time::{Duration, Instant};

use super::clock::{Clock, Run};
use super::closer_look::CloserLook;
use super::part_count::PartCount;
use super::set_up::SetUp;
use super::task::Task;
use super::trees::Trees;
use super::turn_order::TurnOrder;
use crate::arithmetic::check_environment;
use crate::deadline::{CallPulse, in_time};
use crate::error::{Contradiction, Error};
use crate::rule::Guarantee;
use crate::solver::config::Settings;
use crate::solver::status::Status;
use crate::solver::tree::{Tree, Workers};

/// What one turn may do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leeway {
    pub(crate) cubes: u64,
    /// When to break off a batch, after at least one unit of it.
    pub(crate) deadline: Option<Instant>,
    /// Whether to go on to the boxes around the minimisers once the bounds need no more work.
    pub(crate) may_refine: bool,
}

/// What came of a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    Worked,
    /// No cube needs work.
    Idle,
    Stopped(Status),
}

/// This process's share of one search.
pub(crate) struct Scheduler<'a> {
    task: Task<'a>,
    trees: Trees<'a>,
    set_up: SetUp,
    order: TurnOrder,
    workers: Workers,
    clock: Clock,
    /// The cubes that this process has bounded in this run.
    run_cubes: u64,
    closer_look: CloserLook,
    part_count: PartCount,
    /// How the last run ended, until the next takes a turn.
    stop: Option<Status>,
    contradiction: Option<Contradiction>,
}

impl<'a> Scheduler<'a> {
    /// A search that has yet to bound a cube, in its first `run`.
    pub(crate) fn fresh(task: Task<'a>, run: Run) -> Result<Self, Error> {
        let (set_up, trees) = run.deadline().apply(|| SetUp::fresh(&task))?;
        let clock = Clock::new(Duration::ZERO, run);
        Ok(Self::new(task, trees, set_up, None, clock))
    }

    /// A search that was saved after `elapsed`, with its `best_point` if it had started, and its
    /// `order` if that still applies.
    pub(crate) fn resumed(
        task: Task<'a>,
        run: Run,
        trees: Vec<Tree<'a>>,
        best_point: Option<Vec<f64>>,
        order: Option<TurnOrder>,
        elapsed: Duration,
    ) -> Self {
        let set_up = SetUp::resumed(&task, &trees, best_point);
        let clock = Clock::new(elapsed, run);
        Self::new(task, Trees::new(trees), set_up, order, clock)
    }

    fn new(
        task: Task<'a>,
        trees: Trees<'a>,
        set_up: SetUp,
        order: Option<TurnOrder>,
        clock: Clock,
    ) -> Self {
        let settings = task.settings();
        let mut scheduler = Self {
            order: order.unwrap_or_else(|| TurnOrder::new(trees.len(), settings.tolerance)),
            workers: Workers::new(settings.thread_limit()),
            part_count: PartCount::new(&task),
            task,
            trees,
            set_up,
            clock,
            run_cubes: 0,
            closer_look: CloserLook::default(),
            stop: None,
            contradiction: None,
        };
        scheduler.keep_every_minimizer();
        scheduler
    }

    pub(crate) fn task(&self) -> &Task<'a> {
        &self.task
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.task.settings()
    }

    pub(crate) fn trees(&self) -> &Trees<'a> {
        &self.trees
    }

    pub(crate) fn order(&self) -> &TurnOrder {
        &self.order
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.clock
    }

    pub(crate) fn run_cubes(&self) -> u64 {
        self.run_cubes
    }

    pub(crate) fn stop(&self) -> Option<Status> {
        self.stop
    }

    /// What the search has been [refuted](Self::refute) with.
    pub(crate) fn contradiction(&self) -> Option<&Contradiction> {
        self.contradiction.as_ref()
    }

    /// As [`PartCount::several`].
    pub(crate) fn unseparated_parts(&self) -> Option<usize> {
        self.part_count.several()
    }

    pub(super) fn is_set_up(&self) -> bool {
        self.set_up.is_finished(&self.trees)
    }

    /// Records for good that what the rule assumes is false.
    pub(crate) fn refute(&mut self, contradiction: Contradiction) {
        self.contradiction = Some(contradiction);
    }

    /// Lets the trees take in what other ranks send. If that is cubes, [`wake`](Self::wake) follows.
    pub(crate) fn update_trees<T>(&mut self, work: impl FnOnce(&mut [Tree<'a>]) -> T) -> T {
        self.trees.update_all(work)
    }

    /// Gives every tree a turn, after cubes have come or gone from outside.
    pub(crate) fn wake(&mut self) {
        self.order.wake(self.trees.len());
    }

    /// Has a rule in floats keep the cubes that only rounding puts above the best value. Of several
    /// minimisers, it could otherwise lose all but one.
    fn keep_every_minimizer(&mut self) {
        if self.settings().resolution.is_none() || self.task.guarantee() == Guarantee::Proved {
            return;
        }
        let replanted = self.trees.update_each(Tree::become_lenient);
        if !replanted.is_empty() {
            self.wake();
        }
    }

    /// Does `work` under the deadline of the run, which it starts if none is under way.
    pub(crate) fn in_run<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let deadline = self.clock.run(self.task.settings()).deadline().clone();
        deadline.apply(|| work(self))
    }

    /// Ends the run, so that the next has its own limits.
    pub(crate) fn halt(&mut self, status: Status) {
        self.part_count.before_stop(status, &self.task, &self.clock);
        self.clock.stop();
        self.closer_look = CloserLook::default();
        (self.run_cubes, self.stop) = (0, Some(status));
    }

    /// Does what remains of the set-up.
    pub(crate) fn finish_set_up(&mut self) -> Result<(), Error> {
        if self.is_set_up() {
            return Ok(());
        }
        if let Some(trees) = self.set_up.separate(&self.task)? {
            self.trees = trees;
            self.wake();
            self.keep_every_minimizer();
        }
        let (tolerance, trees) = (self.settings().tolerance, &mut self.trees);
        self.set_up.prepare(trees, tolerance, &mut self.clock)
    }

    /// Bounds one batch of cubes. It is called [in a run](Self::in_run).
    pub(crate) fn take_turn(&mut self, leeway: Leeway) -> Result<Turn, Error> {
        self.stop = None;
        check_environment()?;
        self.part_count.before_turn(&self.task, &self.clock);
        match self.finish_set_up().and_then(|()| self.work(leeway)) {
            Err(Error::Interrupted) => Ok(Turn::Stopped(self.clock.note_interruption())),
            turn => turn,
        }
    }

    fn work(&mut self, leeway: Leeway) -> Result<Turn, Error> {
        let Some(index) = self.next_tree(leeway.may_refine)? else {
            return Ok(Turn::Idle);
        };
        let (settings, trees, clock) = (self.task.settings(), &mut self.trees, &self.clock);
        let memory = trees.memory(settings);
        let memory_stop = memory.is_full().then_some(Status::MemoryLimit);
        if let Some(status) = clock.interruption().or(memory_stop) {
            return Ok(Turn::Stopped(status));
        }
        let parents = trees.update(index, |tree| tree.afford(leeway.cubes, settings.max_cubes));
        if parents == 0 {
            return Ok(Turn::Stopped(Status::CubeLimit));
        }

        let before = trees[index].generations().cubes();
        let is_late = || leeway.deadline.is_some_and(|at| Instant::now() >= at);
        let is_interrupted = || clock.interruption().is_some() || is_late();
        let (workers, elapsed) = (&mut self.workers, || clock.elapsed());
        let outcome = trees.update(index, |tree| {
            tree.advance(parents, workers, memory, is_interrupted, elapsed)
        });
        trees.measure_tapes(index);
        let cubes = trees[index].generations().cubes() - before;
        self.run_cubes += cubes;
        if cubes > 0 {
            self.clock.note_progress();
        }
        if !trees[index].frontier().is_in_round() {
            self.order.pass_on();
        }
        outcome.map(|()| Turn::Worked)
    }

    /// The tree whose turn it is, with a round ready, or `None` if no cube needs work.
    fn next_tree(&mut self, may_refine: bool) -> Result<Option<usize>, Error> {
        loop {
            if self.order.current().is_none() {
                self.begin_sweep(may_refine);
            }
            let Some(index) = self.order.current() else {
                return Ok(None);
            };
            let (share, memory) = (self.order.share(), self.trees.memory(self.settings()));
            let select = |tree: &mut Tree<'_>| tree.select(share, memory);
            if self.trees.update(index, select)? {
                return Ok(Some(index));
            }
            self.order.drop_out();
        }
    }

    fn begin_sweep(&mut self, may_refine: bool) {
        let (share, memory) = (self.current_share(), self.trees.memory(self.settings()));
        let (order, trees) = (&mut self.order, &mut self.trees);
        // A relative tolerance, or a new one after a resume, may ask for more than was settled.
        order.if_idle_enlist(|| trees.update_each(|tree| tree.reopen(share)));
        if let Some(resolution) = self.task.settings().resolution.filter(|_| may_refine) {
            let refine = |tree: &mut Tree<'_>| tree.refine(resolution, share, memory);
            order.if_idle_enlist(|| trees.update_each(refine));
        }
        order.begin_sweep(share);
    }

    /// The gap that each tree has to reach.
    fn current_share(&self) -> f64 {
        let (settings, trees) = (self.settings(), &self.trees);
        let is_relative = settings.relative_tolerance > 0.0;
        let size = if is_relative {
            trees.upper_bound()
        } else {
            0.0
        };
        let closer = self.closer_look.gap(&self.task, trees);
        trees.share_of(settings.allowed_gap(size).min(closer))
    }

    /// Takes the best point on to a local minimiser, if the search is over with `status`: a value
    /// within the tolerance says little of the point. Returns whether the rule had a try at that.
    pub(crate) fn polish(&mut self, status: Status) -> Result<bool, Error> {
        use Status::{Converged, NoLowerBound, PrecisionLimit};
        if !matches!(status, Converged | PrecisionLimit | NoLowerBound) || !self.is_set_up() {
            return Ok(false);
        }
        let (mut pulse, mut has_tried) = (CallPulse::new(), false);
        in_time((0..self.trees.len()).try_for_each(|index| {
            pulse.beat()?;
            has_tried |= self.trees.update(index, Tree::polish)?;
            Ok(())
        }))?;
        Ok(has_tried)
    }

    /// As [`CloserLook::begin`].
    pub(crate) fn look_closer(&mut self) -> bool {
        self.closer_look.begin(&self.task, &self.trees)
    }
}
