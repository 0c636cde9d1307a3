//! The round that is under way: the cubes that have been chosen, and wait to be split.

use super::splitter::{Outcome, Splitter, group_size};
use super::subproblem::Subproblem;
use super::workers::Workers;
use crate::arithmetic::Interval;
use crate::cube::{
    ACCOUNTS, BestSeen, CubeList, CubeState, Gain, Gains, Sample, Split, Thresholds,
};
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::Objective;
use crate::storage::{Decoder, Encoder, Malformed, require};

/// The most splits for which a round follows a cube.
const MAX_GENERATIONS: usize = 16;

/// The cubes that a strategy has given up to be split, and what has come of them so far.
///
/// A stop can fall between any two of them. The round then goes on as if it had not.
#[derive(Debug)]
pub(super) struct PendingSplits {
    parents: CubeList,
    /// How many of the parents have been split.
    done: usize,
    generations: u32,
    thresholds: Thresholds,
    best_seen: BestSeen,
    gains: Gains,
    /// How many descendants have been bounded.
    cubes: u64,
}

impl PendingSplits {
    /// A round that follows each of `parents` for `generations` splits, unless there is none.
    pub(super) fn new(parents: CubeList, generations: u32, thresholds: Thresholds) -> Option<Self> {
        (!parents.is_empty()).then(|| Self {
            parents,
            done: 0,
            generations,
            thresholds,
            best_seen: BestSeen::default(),
            gains: Gains::default(),
            cubes: 0,
        })
    }

    /// How many parents have yet to be split.
    pub(super) fn len(&self) -> usize {
        self.parents.len() - self.done
    }

    /// The parents that have yet to be split.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&[Interval], &CubeState)> {
        self.parents.iter().skip(self.done)
    }

    pub(super) fn thresholds(&self) -> Thresholds {
        self.thresholds
    }

    pub(super) fn best_seen(&self) -> &BestSeen {
        &self.best_seen
    }

    /// What the watched rules have gained so far, and of how many cubes.
    pub(super) fn gains(&self) -> (&Gains, u64) {
        (&self.gains, self.cubes)
    }

    pub(super) fn into_best_seen(self) -> BestSeen {
        self.best_seen
    }

    pub(super) fn push(&mut self, edges: &[Interval], state: CubeState) {
        self.parents.push(edges, state);
    }

    /// Moves the parents for which `is_given` says so to `given`.
    pub(super) fn give_away(&mut self, mut is_given: impl FnMut() -> bool, given: &mut CubeList) {
        let parents = self.parents.take();
        for (index, (edges, &state)) in parents.iter().skip(self.done).enumerate() {
            // One stays, so that the round comes to its end and its best sample is taken in.
            if index > 0 && is_given() {
                given.push(edges, state);
            } else {
                self.parents.push(edges, state);
            }
        }
        self.done = 0;
    }

    /// Has each parent split only once, if a whole run of `max_cubes` is too short for a descent.
    /// It would otherwise make no progress at all.
    pub(super) fn fit_descents_to(&mut self, max_cubes: u64) {
        if max_cubes >> (self.generations + 1) == 0 {
            self.generations = 1;
        }
    }

    /// How many parents are sure to have no more than `cubes` descendants in all.
    pub(super) fn affordable(&self, cubes: u64) -> usize {
        let mut remaining = cubes;
        let fits = |&index: &usize| {
            let is_whole = self.parents.get(index).1.split == Split::Whole;
            let children = if is_whole { 1 } else { 2 };
            let most = children * ((1 << self.generations) - 1);
            let rest = remaining.checked_sub(most);
            rest.map(|rest| remaining = rest).is_some()
        };
        (self.done..self.parents.len()).take_while(fits).count()
    }

    /// The parents in one unit of work: enough to fill the lanes and to pay for handing it out, and
    /// few enough that threads share a round evenly.
    pub(super) fn unit_size(&self, objective: &dyn Objective, is_slow: bool) -> usize {
        if is_slow {
            return objective.lanes().div_ceil(2).max(1);
        }
        // A long descent multiplies the work that each parent brings.
        let operations = 32_768 >> self.generations.saturating_sub(6);
        // Two vectors of halves pay for the interpreter better than one, but not for an idle thread.
        let fills_lanes =
            objective.lanes() >> usize::from(self.parents.len() < 8 * objective.lanes());
        let worthwhile = (operations / objective.cost().max(1)).max(fills_lanes);
        let size = (self.parents.len() / 32)
            .max(worthwhile)
            .clamp(1, group_size(objective));
        1 << size.ilog2()
    }

    /// Splits the next `parents` in units of `size`, and returns what [`Workers::run`] does.
    ///
    /// The round stays as it is while the user's code runs, so not even a panic loses a cube.
    pub(super) fn split(
        &self,
        parents: usize,
        size: usize,
        subproblem: &dyn Subproblem,
        is_recording: bool,
        workers: &mut Workers,
        is_interrupted: impl Fn() -> bool + Sync,
    ) -> Vec<Outcome> {
        let (generations, end) = (self.generations, self.done + parents);
        let split_unit = |splitter: &mut Splitter, index: usize| {
            let first = self.done + index * size;
            let unit = (first..end.min(first + size)).map(|parent| self.parents.get(parent));
            splitter.split(subproblem, unit, generations, self.thresholds, is_recording)
        };
        workers.run(parents.div_ceil(size), split_unit, is_interrupted)
    }

    /// Takes the samples out of the `outcome` of the next unit, and unless that failed, strikes off
    /// its parents.
    pub(super) fn strike_off(&mut self, outcome: &mut Outcome) -> Result<(), Error> {
        self.best_seen.merge(std::mem::take(&mut outcome.best_seen));
        let Some(error) = outcome.error.take() else {
            self.done += outcome.parents;
            self.cubes += outcome.counts.iter().map(|count| count.cubes).sum::<u64>();
            self.gains.merge(&outcome.gains);
            return Ok(());
        };
        if matches!(error, Error::Interrupted) {
            // The unit is lost. Smaller ones let runs as short as this one make progress.
            self.generations = 1;
        }
        Err(error)
    }

    /// The round as a checkpoint describes it, before the records of its parents.
    pub(super) fn without_parents(&self) -> Self {
        Self {
            parents: CubeList::new(self.parents.dimension()),
            done: 0,
            best_seen: self.best_seen.clone(),
            gains: self.gains.clone(),
            ..*self
        }
    }

    /// Writes all but the parents, and the least bound that was discarded.
    pub(super) fn encode(&self, out: &mut Encoder) {
        let Thresholds {
            upper_bound,
            cutoff,
            tolerance,
            resting,
        } = self.thresholds;
        out.word(self.generations.into());
        out.floats(&[upper_bound, cutoff, tolerance]);
        out.option(self.best_seen.best.as_ref(), |out, best| {
            out.floats(&best.point);
            out.float(best.value);
        });
        out.option(self.best_seen.undefined.as_deref(), Encoder::floats);
        out.word(resting);
        out.word(self.cubes);
        out.list(self.gains.iter(), |out, gain| {
            out.size(gain.account);
            out.word(gain.tried);
            out.word(gain.earned);
        });
    }

    pub(super) fn decode(
        input: &mut Decoder<'_>,
        domain: &Domain,
        version: u32,
    ) -> Result<Self, Malformed> {
        let generations = input.index(MAX_GENERATIONS + 1)? as u32;
        require(generations > 0, "a round splits nothing")?;
        let mut round = Self {
            parents: CubeList::new(domain.dimension()),
            done: 0,
            generations,
            thresholds: Thresholds {
                upper_bound: input.float()?,
                cutoff: input.float()?,
                tolerance: input.tolerance()?,
                resting: u64::MAX,
            },
            best_seen: BestSeen {
                best: input.option(|input| {
                    let (point, value) = (input.point(domain)?, input.float()?);
                    require(value.is_finite(), "a sample is infinite")?;
                    Ok(Sample { value, point })
                })?,
                undefined: input.option(|input| input.point(domain))?,
                ..BestSeen::default()
            },
            gains: Gains::default(),
            cubes: 0,
        };
        // Version 1 had no watched rules, so its round goes on without them.
        if version >= 2 {
            (round.thresholds.resting, round.cubes) = (input.word()?, input.count()?);
            input.list(|input| {
                round.gains.add(Gain {
                    account: input.index(ACCOUNTS)?,
                    tried: input.count()?,
                    earned: input.word()?,
                });
                Ok(())
            })?;
        }
        Ok(round)
    }
}
