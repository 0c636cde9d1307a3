//! The loop: it owns the clock and the limits, and takes turns among the trees.

use std::collections::VecDeque;
use std::fmt;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::progress::Progress;
use super::settings::{Cancellation, Settings};
use super::solution::{Solution, SolveError, Status};
use super::tree::{Memory, Tree};
use super::workers::Workers;
use crate::arithmetic::{Vector, sum_up};
use crate::error::{Contradiction, Error};
use crate::rule::Guarantee;

/// A search in progress, from [`Solver::start`](super::Solver::start).
///
/// It can be stepped, and run on after a stop. The limits on time and cubes then count afresh.
pub struct Search<'a> {
    /// One tree, or one for each independent part of a sum.
    pub(super) trees: Vec<Tree<'a>>,
    /// The trees that have yet to take their turn in this sweep, and those that have had it.
    pub(super) waiting: VecDeque<usize>,
    pub(super) served: Vec<usize>,
    /// The gap that each tree has to reach, as it stood when the sweep began.
    pub(super) share: f64,
    pub(super) settings: Settings,
    guarantee: Guarantee,
    workers: Workers,
    /// The bytes that the open cubes take.
    pub(super) bytes: usize,
    /// The time of the runs before this one.
    pub(super) earlier: Duration,
    run: Option<Run>,
    stop: Option<Status>,
    pub(super) contradiction: Option<Contradiction>,
}

/// A stretch of work from a start to a stop, against which the limits count.
#[derive(Clone, Copy, Debug)]
struct Run {
    started: Instant,
    cubes: u64,
}

impl<'a> Search<'a> {
    /// A search over `trees`, whose first run began at `started`.
    pub(super) fn new(
        trees: Vec<Tree<'a>>,
        settings: Settings,
        guarantee: Guarantee,
        started: Instant,
    ) -> Self {
        Self {
            waiting: VecDeque::new(),
            served: (0..trees.len()).collect(),
            share: settings.tolerance,
            workers: Workers::new(settings.threads),
            bytes: trees.iter().map(Tree::bytes).sum(),
            earlier: Duration::ZERO,
            run: Some(Run { started, cubes: 0 }),
            stop: None,
            contradiction: None,
            trees,
            settings,
            guarantee,
        }
    }

    /// Bounds one batch of cubes. Returns the status once the search has stopped.
    ///
    /// # Errors
    /// If the objective, the rule or the strategy fails. No cube is lost, so a later step tries again.
    pub fn step(&mut self) -> Result<Option<Status>, SolveError> {
        if self.contradiction.is_some() {
            return Ok(Some(Status::Contradicted));
        }
        let mut run = self.run.unwrap_or_else(|| Run {
            started: Instant::now(),
            cubes: 0,
        });
        let outcome = self.try_step(&mut run);
        (self.run, self.stop) = (Some(run), None);
        match outcome {
            Ok(None) => Ok(None),
            Ok(Some(status)) => Ok(Some(self.halt(status))),
            Err(Error::Contradicted(contradiction)) => {
                self.contradiction = Some(contradiction);
                Ok(Some(self.halt(Status::Contradicted)))
            }
            Err(cause) => {
                self.halt(Status::Failed);
                Err(SolveError {
                    cause,
                    solution: self.solution().ok().map(Box::new),
                })
            }
        }
    }

    /// Steps until the search stops.
    ///
    /// # Errors
    /// As [`step`](Self::step) and [`solution`](Self::solution).
    pub fn run(&mut self) -> Result<Solution, SolveError> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// Steps until the search stops, or `observer`, which is called after each step, breaks.
    ///
    /// # Errors
    /// As [`step`](Self::step) and [`solution`](Self::solution).
    pub fn run_with(
        &mut self,
        mut observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution, SolveError> {
        while self.step()?.is_none() {
            if observer(&self.progress()).is_break() {
                self.halt(Status::Cancelled);
                break;
            }
        }
        Ok(self.solution()?)
    }

    /// The state of the search.
    #[must_use]
    pub fn progress(&self) -> Progress<'_> {
        Progress {
            trees: &self.trees,
            elapsed: self.earlier + self.run.map_or(Duration::ZERO, |run| run.started.elapsed()),
        }
    }

    /// The result so far.
    ///
    /// # Errors
    /// [`Error::NoDefinedPoint`] if no point with a finite value has been found.
    pub fn solution(&self) -> Result<Solution, Error> {
        let mut point = vec![0.0; self.trees.iter().map(|tree| tree.axes.len()).sum()];
        let mut values = Vec::with_capacity(self.trees.len());
        for tree in &self.trees {
            let (objective, mut incumbent) = (tree.method.objective(), tree.current_incumbent());
            if incumbent.best.is_none() && self.stop != Some(Status::Failed) {
                // A search that stopped before it had sampled anything still has a point to give.
                let centre = objective.domain().centre();
                incumbent.consider(objective, &centre, objective.evaluate(&centre)?);
            }
            let best = incumbent.best.ok_or(Error::NoDefinedPoint)?;
            tree.axes
                .iter()
                .zip(best.point)
                .for_each(|(&axis, x)| point[axis] = x);
            values.push(best.value.hi());
        }
        // A place in one part is a place of the whole, with the others at their best points.
        let place = |tree: &Tree<'_>, local: &[f64]| {
            let mut whole = point.clone();
            tree.axes
                .iter()
                .zip(local)
                .for_each(|(&axis, &x)| whole[axis] = x);
            whole
        };
        let undefined_point = self.trees.iter().find_map(|tree| {
            let in_round = tree
                .round
                .as_ref()
                .and_then(|round| round.findings.undefined.as_ref());
            Some(place(tree, tree.undefined.as_ref().or(in_round)?))
        });
        let stuck = self.trees.iter().zip(&values).filter_map(|(tree, value)| {
            tree.closed
                .stuck
                .as_ref()
                .map(|stuck| (value - stuck.bound, tree, &stuck.centre))
        });
        let worst = stuck
            .filter(|stuck| stuck.0 > self.share)
            .max_by(|a, b| a.0.total_cmp(&b.0));

        let mut status = self.stop.unwrap_or(Status::Cancelled);
        // A stop at a limit may come after the bounds have crossed.
        let crossed = || {
            self.trees
                .iter()
                .find_map(|tree| tree.check_consistency(self.share).err())
        };
        let contradiction = self.contradiction.clone().or_else(crossed);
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
            cubes: progress.cubes(),
            elapsed: progress.elapsed(),
            undefined_point,
            unresolved_point: worst
                .filter(|_| status != Status::Converged)
                .map(|(_, tree, centre)| place(tree, centre))
                // Without a stuck cube, it was the best value itself that ran out of range.
                .or_else(|| (status == Status::NoLowerBound).then(|| point.clone())),
            contradiction,
            generations: if let [tree] = &self.trees[..] {
                tree.generations.clone()
            } else {
                Vec::new()
            },
            point,
        })
    }

    /// Ends the run, so that the next has its own limits.
    pub(super) fn halt(&mut self, status: Status) -> Status {
        self.earlier = self.progress().elapsed();
        (self.run, self.stop) = (None, Some(status));
        status
    }

    fn try_step(&mut self, run: &mut Run) -> Result<Option<Status>, Error> {
        let Some(index) = self.next_tree()? else {
            return self.verdict().map(Some);
        };
        let (memory, settings, started, earlier) =
            (self.memory(), &self.settings, run.started, self.earlier);
        let interruption = || {
            if settings
                .cancellation
                .as_ref()
                .is_some_and(Cancellation::is_cancelled)
            {
                Some(Status::Cancelled)
            } else {
                settings
                    .time_limit
                    .is_some_and(|limit| started.elapsed() >= limit)
                    .then_some(Status::TimeLimit)
            }
        };
        if let Some(status) =
            interruption().or((memory.used > memory.limit).then_some(Status::MemoryLimit))
        {
            return Ok(Some(status));
        }
        let tree = &mut self.trees[index];
        let allowance = settings.max_cubes - run.cubes;
        if let Some(round) = tree
            .round
            .as_mut()
            .filter(|round| settings.max_cubes >> (round.generations + 1) == 0)
        {
            // A limit below the cost of one descent would otherwise allow no progress at all.
            round.generations = 1;
        }
        let parents = tree.affordable_parents(allowance);
        if parents == 0 {
            return Ok(Some(Status::CubeLimit));
        }

        let (cubes, bytes) = (tree.cubes, tree.bytes());
        let elapsed = || earlier + started.elapsed();
        let outcome = tree.advance(
            parents,
            &mut self.workers,
            memory,
            || interruption().is_some(),
            elapsed,
        );
        run.cubes += tree.cubes - cubes;
        self.bytes = self.bytes - bytes + tree.bytes();
        if tree.round.is_none() {
            self.served.extend(self.waiting.pop_front());
        }
        outcome.map(|()| None)
    }

    /// The tree whose turn it is, with a round ready, or `None` if no cube needs work.
    fn next_tree(&mut self) -> Result<Option<usize>, Error> {
        loop {
            let Some(&index) = self.waiting.front() else {
                self.begin_sweep();
                if self.waiting.is_empty() {
                    return Ok(None);
                }
                continue;
            };
            let memory = self.memory();
            let tree = &mut self.trees[index];
            let bytes = tree.bytes();
            let has_work = tree.select(self.share, memory);
            self.bytes = self.bytes - bytes + tree.bytes();
            if has_work? {
                return Ok(Some(index));
            }
            self.waiting.pop_front();
        }
    }

    fn begin_sweep(&mut self) {
        self.share = self.current_share();
        if self.served.is_empty() {
            // A relative tolerance, or a new one after a resume, may ask for more than was settled.
            self.served = (0..self.trees.len())
                .filter(|&index| self.trees[index].reopen(self.share))
                .collect();
            self.bytes = self.trees.iter().map(Tree::bytes).sum();
        }
        self.waiting.extend(self.served.drain(..));
    }

    /// The gap that each tree has to reach.
    pub(super) fn current_share(&self) -> f64 {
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

    /// The status of a search in which no cube needs work.
    fn verdict(&self) -> Result<Status, Error> {
        for tree in &self.trees {
            let best = tree.incumbent.best.as_ref().ok_or(Error::NoDefinedPoint)?;
            tree.check_consistency(self.share)?;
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

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("progress", &self.progress())
            .field("stop", &self.stop)
            .finish_non_exhaustive()
    }
}
