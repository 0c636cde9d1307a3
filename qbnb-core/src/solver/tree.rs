//! Branch and bound on one objective: the whole problem, or one independent part of it.

use std::time::Duration;

use super::expansion::{Outcome, group_size};
use super::frontier::{ClosedCubes, OpenCubes};
use super::incumbent::Incumbent;
use super::method::Method;
use super::solution::Generation;
use super::workers::Workers;
use crate::arithmetic::{Interval, Vector};
use crate::certificate::History;
use crate::cube::{CubeList, Findings, Note, Split, Thresholds};
use crate::error::{Contradiction, Error};
use crate::strategy::{Budget, Fate, Selection, Strategy};

/// A search that has found no point at which the function is defined gives up after this many cubes.
const PATIENCE: u64 = 4_000_000;

/// The cubes that a strategy has given up to be split, and what has come of them so far.
///
/// A stop can fall between any two of them. The round then goes on as if it had not.
#[derive(Debug)]
pub(super) struct Round {
    pub(super) parents: CubeList,
    /// How many of the parents have been split.
    pub(super) done: usize,
    pub(super) generations: u32,
    pub(super) thresholds: Thresholds,
    pub(super) findings: Findings,
}

/// The memory that a tree may count on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Memory {
    pub(super) limit: usize,
    /// The bytes that the open cubes of all trees take.
    pub(super) used: usize,
    pub(super) trees: usize,
}

pub(super) struct Tree<'a> {
    pub(super) method: Box<dyn Method + 'a>,
    pub(super) strategy: Box<dyn Strategy + 'a>,
    /// The axis of the whole problem that each variable is.
    pub(super) axes: Vec<usize>,
    pub(super) open: OpenCubes,
    pub(super) closed: ClosedCubes,
    pub(super) round: Option<Round>,
    pub(super) incumbent: Incumbent,
    pub(super) undefined: Option<Vec<f64>>,
    pub(super) cubes: u64,
    pub(super) generations: Vec<Generation>,
    /// Every cube since the domain was opened, if a record is kept.
    pub(super) history: Option<History>,
}

impl<'a> Tree<'a> {
    /// A tree with no cube yet.
    pub(super) fn new(
        method: Box<dyn Method + 'a>,
        strategy: Box<dyn Strategy + 'a>,
        axes: Vec<usize>,
    ) -> Self {
        Self {
            method,
            strategy,
            open: OpenCubes::new(axes.len()),
            closed: ClosedCubes::new(axes.len()),
            round: None,
            incumbent: Incumbent::default(),
            undefined: None,
            cubes: 0,
            generations: Vec::new(),
            history: None,
            axes,
        }
    }

    /// Opens the whole domain, and forgets the cubes that were closed.
    pub(super) fn plant(&mut self) {
        self.closed = ClosedCubes::new(self.axes.len());
        self.history = self.history.take().map(|_| History::default());
        let domain = self.method.objective().domain().clone();
        self.push(domain.edges(), Note::FRESH);
    }

    /// Looks for a first upper bound, from the caller's `start` or else from the centre.
    pub(super) fn seed(&mut self, start: Option<&[f64]>, tolerance: f64) -> Result<(), Error> {
        let objective = self.method.objective();
        let mut point = objective.domain().centre();
        if let Some(start) = start {
            point = self.axes.iter().map(|&axis| start[axis]).collect();
            self.incumbent
                .consider(objective, &point, objective.evaluate(&point)?);
        }
        self.incumbent.next_local_search = 8;
        self.incumbent
            .search_from(&*self.method, point, tolerance)?;
        match self
            .method
            .guess(self.incumbent.upper_bound() - tolerance)?
        {
            Some(guess) if objective.domain().contains(&guess) => {
                self.incumbent.search_from(&*self.method, guess, tolerance)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn push(&mut self, edges: &[Interval], note: Note) {
        let cube = self.open.insert(edges, note);
        self.strategy.push(cube, edges);
    }

    /// The cubes that are open, or wait in the round.
    pub(super) fn open_cubes(&self) -> usize {
        self.open.len()
            + self
                .round
                .as_ref()
                .map_or(0, |round| round.parents.len() - round.done)
    }

    pub(super) fn bytes(&self) -> usize {
        self.open_cubes() * self.open.bytes_per_cube()
    }

    fn thresholds(&self, tolerance: f64) -> Thresholds {
        let upper_bound = self.incumbent.upper_bound();
        let cutoff = if upper_bound.is_finite() {
            // Rounded up, so that a bound which reaches it is within the tolerance.
            let within_tolerance = upper_bound.sub_up(tolerance.max(self.incumbent.noise()));
            // The lower bound cannot rise above a stuck cube, so no cube above that needs work.
            self.closed
                .stuck
                .as_ref()
                .map_or(within_tolerance, |stuck| stuck.bound.min(within_tolerance))
        } else if self.cubes < PATIENCE {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        };
        Thresholds {
            upper_bound,
            cutoff,
            tolerance,
        }
    }

    /// Has the strategy choose a round, unless one is under way. Returns whether there is work.
    pub(super) fn select(&mut self, tolerance: f64, memory: Memory) -> Result<bool, Error> {
        while self.round.is_none() && self.open.len() > 0 {
            let (thresholds, open) = (self.thresholds(tolerance), self.open.len());
            let room = memory.limit / 2 / self.open.bytes_per_cube();
            let budget = Budget {
                cubes: self.cubes,
                room,
                is_short_of_memory: memory.used > memory.limit / 2,
            };
            let mut selection = Selection::new(thresholds, budget);
            self.strategy.next_batch(&mut selection);

            let aside_room = self.aside_room(memory);
            let mut parents =
                CubeList::with_capacity(self.axes.len(), selection.fates.len().min(4096));
            for &(cube, fate) in &selection.fates {
                match (self.open.remove(cube), fate) {
                    (None, _) => {}
                    (Some((edges, &note)), Fate::Split) => parents.push(edges, note),
                    (Some(_), Fate::Close) if thresholds.discards(cube.bound) => {
                        self.closed.least_discarded = self.closed.least_discarded.min(cube.bound);
                    }
                    (Some((edges, &note)), Fate::Close) => {
                        self.closed.set_aside(edges, note, aside_room)
                    }
                }
            }
            if self.open.len() == open {
                return Err(Error::StrategyStalled { open });
            }
            if !parents.is_empty() {
                let (generations, findings) = (selection.generations, Findings::default());
                self.round = Some(Round {
                    parents,
                    done: 0,
                    generations,
                    thresholds,
                    findings,
                });
            }
        }
        Ok(self.round.is_some())
    }

    fn aside_room(&self, memory: Memory) -> usize {
        memory.limit / 8 / memory.trees / self.closed.aside.bytes_per_cube()
    }

    /// How many parents of the round are sure to have no more than `cubes` descendants in all.
    pub(super) fn affordable_parents(&self, cubes: u64) -> usize {
        let Some(round) = &self.round else { return 0 };
        let mut remaining = cubes;
        let fits = |&index: &usize| {
            let children = if round.parents.get(index).1.split == Split::Whole {
                1
            } else {
                2
            };
            let most = children * ((1 << round.generations) - 1);
            remaining
                .checked_sub(most)
                .map(|rest| remaining = rest)
                .is_some()
        };
        (round.done..round.parents.len()).take_while(fits).count()
    }

    /// Splits up to `parents` cubes of the round, and ends the round if they are its last.
    pub(super) fn advance(
        &mut self,
        parents: usize,
        workers: &mut Workers,
        memory: Memory,
        is_interrupted: impl Fn() -> bool + Sync,
        elapsed: impl Fn() -> Duration,
    ) -> Result<(), Error> {
        let Some(current) = &self.round else {
            return Ok(());
        };
        let (first, end, size) = (
            current.done,
            current.done + parents,
            self.unit_size(current),
        );
        let unit = |index: usize| first + index * size..end.min(first + (index + 1) * size);
        // The round stays in place while the user's code runs, so not even a panic loses a cube.
        let (method, is_recording) = (&*self.method, self.history.is_some());
        let outcomes = workers.run(
            parents.div_ceil(size),
            |expander, index| {
                let parents = unit(index).map(|parent| current.parents.get(parent));
                expander.expand(
                    method,
                    parents,
                    current.generations,
                    current.thresholds,
                    is_recording,
                )
            },
            is_interrupted,
        );
        let Some(mut round) = self.round.take() else {
            return Ok(());
        };

        let (mut depths, mut result) = (Vec::new(), Ok(()));
        for (index, mut outcome) in outcomes.into_iter().enumerate() {
            round.findings.merge(std::mem::take(&mut outcome.findings));
            if let Some(error) = outcome.error.take() {
                result = Err(error);
                break;
            }
            depths.extend(outcome.tallies.iter().map(|tally| tally.0 as usize));
            self.commit(&outcome, memory);
            self.history.take_if(|history| {
                history.extend(outcome.records);
                history.bytes() > memory.limit / memory.trees
            });
            round.done = unit(index).end;
        }
        if round.done < round.parents.len() {
            self.round = Some(round);
        } else {
            result = self.take_in(round.findings, round.thresholds.tolerance);
        }
        let (upper_bound, elapsed) = (self.incumbent.upper_bound(), elapsed());
        for depth in depths {
            (
                self.generations[depth].upper_bound,
                self.generations[depth].elapsed,
            ) = (upper_bound, elapsed);
        }
        result
    }

    /// The parents in one unit of work: enough to fill the lanes and to pay for handing it out, and
    /// few enough that threads share a round evenly.
    fn unit_size(&self, round: &Round) -> usize {
        let objective = self.method.objective();
        let worthwhile = (32_768 / objective.cost().max(1)).max(objective.lanes());
        let size = (round.parents.len() / 32)
            .max(worthwhile)
            .clamp(1, group_size(objective));
        1 << size.ilog2()
    }

    fn commit(&mut self, outcome: &Outcome, memory: Memory) {
        for (edges, &note) in outcome.open.iter() {
            self.push(edges, note);
        }
        let room = self.aside_room(memory);
        for (edges, &note) in outcome.aside.iter() {
            self.closed.set_aside(edges, note, room);
        }
        for &(depth, cubes, least_bound) in &outcome.tallies {
            self.generations.resize(
                self.generations.len().max(depth as usize + 1),
                Generation::EMPTY,
            );
            let generation = &mut self.generations[depth as usize];
            generation.cubes += cubes;
            generation.least_bound = generation.least_bound.min(least_bound);
            self.cubes += cubes;
        }
    }

    fn take_in(&mut self, findings: Findings, tolerance: f64) -> Result<(), Error> {
        self.closed.least_discarded = self.closed.least_discarded.min(findings.least_discarded);
        self.undefined = self.undefined.take().or(findings.undefined);
        findings.best.map_or(Ok(()), |best| {
            self.incumbent
                .follow_up(&*self.method, best, self.cubes, tolerance)
        })
    }

    /// Opens again the cubes that `tolerance` does not settle. Returns whether there are any.
    pub(super) fn reopen(&mut self, tolerance: f64) -> bool {
        let cutoff = self.thresholds(tolerance).cutoff;
        if self.closed.least_aside >= cutoff {
            return false;
        }
        if self.closed.has_forgotten {
            self.plant();
        } else {
            for (edges, &note) in self.closed.reopen(cutoff).iter() {
                self.push(edges, note);
            }
        }
        true
    }

    /// The least bound of any cube. If the rule is valid, no value of the function is below it.
    pub(super) fn least_bound(&self) -> f64 {
        let open = self.open.iter().map(|(_, (_, note))| note.bound);
        let waiting = self.round.iter().flat_map(|round| {
            let parents = round
                .parents
                .iter()
                .skip(round.done)
                .map(|(_, note)| note.bound);
            parents.chain([round.findings.least_discarded])
        });
        open.chain(waiting)
            .fold(self.closed.least_bound(), f64::min)
    }

    /// The incumbent, with the best sample of an unfinished round taken in.
    pub(super) fn current_incumbent(&self) -> Incumbent {
        let mut incumbent = self.incumbent.clone();
        if let Some(sample) = self
            .round
            .as_ref()
            .and_then(|round| round.findings.best.as_ref())
        {
            incumbent.consider(self.method.objective(), &sample.point, sample.value);
        }
        incumbent
    }

    /// Tests the bounds against the best value: the cube of a minimiser has a bound no higher.
    pub(super) fn check_consistency(&self, tolerance: f64) -> Result<(), Contradiction> {
        let (least_bound, incumbent) = (self.least_bound(), self.current_incumbent());
        let value = incumbent.upper_bound();
        // Rules that compute in floats may overshoot by their rounding, which is not known exactly.
        let slack = incumbent
            .noise()
            .max(1e-13 * value.abs())
            .max(1e-4 * tolerance);
        if least_bound > value + slack {
            Err(Contradiction::Bounds { least_bound, value })
        } else {
            Ok(())
        }
    }
}
