//! One round of a tree: choose some cubes, split them, and take in what comes of it.

use std::time::Duration;

use super::expansion::{Outcome, group_size};
use super::minimizers::Resolution;
use super::solution::Generation;
use super::tree::{Memory, Round, Tree};
use super::workers::Workers;
use crate::arithmetic::check_environment;
use crate::cube::{BestSeen, CubeList, DepthCount, Split, Thresholds};
use crate::error::Error;
use crate::strategy::{Budget, Fate, Selection};

impl Tree<'_> {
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
                let (generations, findings) = (selection.generations, BestSeen::default());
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

    /// Makes a round of the closed cubes that may hold a minimiser and are too large, unless their
    /// halves would be too many. Returns whether there is work.
    pub(super) fn refine(
        &mut self,
        resolution: Resolution,
        tolerance: f64,
        memory: Memory,
    ) -> bool {
        if self.incumbent.best.is_none() {
            return false;
        }
        // No bound settles a half before the rule has tried everything on it.
        let thresholds = Thresholds {
            cutoff: f64::INFINITY,
            ..self.thresholds(tolerance)
        };
        let limit = resolution.max_boxes.min(self.aside_room(memory));
        let parents =
            (self.closed).take_to_split(thresholds, limit, |edges| resolution.split(edges));
        self.round = (!parents.is_empty()).then(|| Round {
            parents,
            done: 0,
            generations: 1,
            thresholds,
            findings: BestSeen::default(),
        });
        self.round.is_some()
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
        // The user's code may have changed the mode of this thread, which takes the outcomes in.
        check_environment()?;
        let Some(mut round) = self.round.take() else {
            return Ok(());
        };

        let (mut depths, mut result) = (Vec::new(), Ok(()));
        for (index, mut outcome) in outcomes.into_iter().enumerate() {
            round.findings.merge(std::mem::take(&mut outcome.findings));
            if let Some(error) = outcome.error.take() {
                if matches!(error, Error::Interrupted) {
                    // The unit is lost. Smaller ones let runs as short as this one make progress.
                    (self.is_slow, round.generations) = (true, 1);
                }
                result = Err(error);
                break;
            }
            depths.extend(outcome.levels.iter().map(|level| level.depth as usize));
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
        if self.is_slow {
            return objective.lanes().div_ceil(2).max(1);
        }
        // A long descent multiplies the work that each parent brings.
        let operations = 32_768 >> round.generations.saturating_sub(6);
        // Two vectors of halves pay for the interpreter better than one, but not for an idle thread.
        let fills_lanes =
            objective.lanes() >> usize::from(round.parents.len() < 8 * objective.lanes());
        let worthwhile = (operations / objective.cost().max(1)).max(fills_lanes);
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
        for &DepthCount {
            depth,
            cubes,
            least_bound,
        } in &outcome.levels
        {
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

    fn take_in(&mut self, findings: BestSeen, tolerance: f64) -> Result<(), Error> {
        self.closed.least_discarded = self.closed.least_discarded.min(findings.least_discarded);
        self.undefined = self.undefined.take().or(findings.undefined);
        findings.best.map_or(Ok(()), |best| {
            self.incumbent
                .follow_up(&*self.method, best, self.cubes, tolerance)
        })
    }
}
