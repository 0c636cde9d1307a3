//! The account of every cube that one rank has of a tree: open, waiting to be split, or closed.
//!
//! Together they cover every global minimiser, so the least of their bounds is a lower bound.

use super::closed_cubes::{ClosedBounds, ClosedCubes, Stuck};
use super::memory::Memory;
use super::pending_splits::PendingSplits;
use super::queue::{Prototype, Queue, QueueState};
use super::splitter::Outcome;
use crate::arithmetic::Interval;
use crate::cube::{CubeList, CubeState, Thresholds};
use crate::error::Error;
use crate::solver::minimizers::Resolution;
use crate::storage::{Malformed, require};
use crate::strategy::Fate;

/// Where a cube goes that comes from a checkpoint or from another rank.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Open,
    /// Among the open cubes, with this serial number.
    OpenAs(u64),
    /// Among the parents of the round, or without one among the open cubes.
    Waiting,
    Aside,
}

/// A cube leaves it only for its descendants, for another rank, or with its bound kept.
pub(crate) struct Frontier<'a> {
    dimension: usize,
    queue: Queue<'a>,
    pending: Option<PendingSplits>,
    closed: ClosedCubes,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(dimension: usize, strategy: Box<dyn Prototype + 'a>) -> Self {
        Self {
            dimension,
            queue: Queue::new(dimension, strategy),
            pending: None,
            closed: ClosedCubes::new(dimension),
        }
    }

    /// The open cubes with their serial numbers, in the order in which they came.
    pub(crate) fn open(&self) -> impl Iterator<Item = (u64, (&[Interval], &CubeState))> {
        let cubes = self.queue.cubes();
        let handles = cubes.in_order().into_iter();
        handles.map(|cube| (cube.serial(), cubes.get(cube)))
    }

    /// The parents of the round that have yet to be split.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = (&[Interval], &CubeState)> {
        self.pending.iter().flat_map(PendingSplits::iter)
    }

    pub(crate) fn aside(&self) -> impl Iterator<Item = (&[Interval], &CubeState)> {
        self.closed.aside().iter()
    }

    /// Of the cubes that cannot be split, the one with the least bound.
    pub(crate) fn stuck(&self) -> Option<&Stuck> {
        self.closed.stuck()
    }

    pub(super) fn pending(&self) -> Option<&PendingSplits> {
        self.pending.as_ref()
    }

    pub(crate) fn is_in_round(&self) -> bool {
        self.pending.is_some()
    }

    pub(crate) fn strategy_name(&self) -> &'static str {
        self.queue.strategy_name()
    }

    /// The cubes that are open, or wait in the round.
    pub(crate) fn open_cubes(&self) -> usize {
        self.queue.cubes().len() + self.pending().map_or(0, PendingSplits::len)
    }

    pub(crate) fn bytes_per_cube(&self) -> usize {
        self.queue.cubes().bytes_per_cube()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.open_cubes() * self.bytes_per_cube()
    }

    pub(crate) fn least_bound(&self) -> f64 {
        let cubes = self.queue.cubes().iter().chain(self.waiting());
        let closed = self.closed.least_bound().min(self.least_discarded());
        cubes.map(|(_, state)| state.bound).fold(closed, f64::min)
    }

    pub(super) fn least_discarded(&self) -> f64 {
        let seen = self.pending.iter().map(PendingSplits::best_seen);
        let in_round = seen.map(|seen| seen.least_discarded);
        in_round.fold(self.closed.least_discarded(), f64::min)
    }

    /// The cubes that `thresholds` does not discard, unless some have been forgotten.
    pub(super) fn cover(&self, thresholds: Thresholds) -> Option<Vec<&[Interval]>> {
        let open = self.queue.cubes().iter();
        let all = open.chain(self.waiting()).chain(self.aside());
        let kept = all.filter(|(_, state)| !thresholds.discards(state.bound));
        (!self.closed.has_forgotten()).then(|| kept.map(|(edges, _)| edges).collect())
    }

    /// Opens the whole `domain`, and forgets the cubes that were closed.
    pub(super) fn plant(&mut self, domain: &[Interval]) {
        self.closed = ClosedCubes::new(self.dimension);
        self.queue.push(domain, CubeState::FRESH);
    }

    /// As [`ClosedCubes::are_settled_by`].
    pub(super) fn is_settled_by(&self, cutoff: f64) -> bool {
        self.closed.are_settled_by(cutoff)
    }

    /// Opens again the cubes whose bound is below `cutoff`. Returns false, and does nothing, if some
    /// may have been forgotten.
    pub(super) fn reopen(&mut self, cutoff: f64) -> bool {
        if self.closed.has_forgotten() {
            return false;
        }
        for (edges, &state) in self.closed.reopen(cutoff).iter() {
            self.queue.push(edges, state);
        }
        true
    }

    /// Has the strategy give up some cubes, after `cubes` have been bounded. Those that it wants
    /// split make a round, of one generation unless it `may_descend`, and the rest are closed.
    pub(super) fn select(
        &mut self,
        thresholds: Thresholds,
        cubes: u64,
        memory: Memory,
        may_descend: bool,
    ) -> Result<(), Error> {
        let (open, room) = (self.queue.cubes().len(), self.closed.room(memory));
        let selection = self.queue.choose(thresholds, cubes, memory);
        let mut parents = CubeList::with_capacity(self.dimension, selection.fates.len().min(4096));
        for &(cube, fate) in &selection.fates {
            let Some((edges, &state)) = self.queue.remove(cube) else {
                continue;
            };
            match fate {
                Fate::Split => parents.push(edges, state),
                Fate::Close if thresholds.discards(cube.bound) => self.closed.discard(cube.bound),
                Fate::Close => self.closed.set_aside(edges, state, room),
            }
        }
        if self.queue.cubes().len() == open {
            return Err(Error::StrategyStalled { open });
        }
        let generations = if may_descend {
            selection.generations
        } else {
            1
        };
        self.pending = PendingSplits::new(parents, generations, thresholds);
        Ok(())
    }

    /// Makes a round of the closed cubes that may hold a minimiser and are too large, unless their
    /// halves would be too many.
    pub(super) fn refine(
        &mut self,
        resolution: Resolution,
        thresholds: Thresholds,
        memory: Memory,
    ) {
        // No bound settles a half before the rule has tried everything on it.
        let thresholds = Thresholds {
            cutoff: f64::INFINITY,
            ..thresholds
        };
        let limit = resolution.max_boxes.min(self.closed.room(memory));
        let split = |edges: &[Interval]| resolution.split(edges);
        let parents = self.closed.take_to_split(thresholds, limit, split);
        self.pending = PendingSplits::new(parents, 1, thresholds);
    }

    /// How many parents of the round can be split with `cubes`, in a run that has `max_cubes`.
    pub(super) fn afford(&mut self, cubes: u64, max_cubes: u64) -> usize {
        self.pending.as_mut().map_or(0, |pending| {
            pending.fit_descents_to(max_cubes);
            pending.affordable(cubes)
        })
    }

    /// Replaces the parents of the round's next unit with their descendants, unless the unit failed.
    pub(super) fn take_in(&mut self, outcome: &mut Outcome, memory: Memory) -> Result<(), Error> {
        if let Some(pending) = &mut self.pending {
            pending.strike_off(outcome)?;
        }
        for (edges, &state) in outcome.open.iter() {
            self.queue.push(edges, state);
        }
        let room = self.closed.room(memory);
        for (edges, &state) in outcome.aside.iter() {
            self.closed.set_aside(edges, state, room);
        }
        Ok(())
    }

    /// Ends the round if no parent is left, and returns it.
    pub(super) fn end_round(&mut self) -> Option<PendingSplits> {
        let round = self.pending.take_if(|pending| pending.len() == 0)?;
        self.closed.discard(round.best_seen().least_discarded);
        Some(round)
    }

    /// Takes out the open and waiting cubes for which `is_given` says so.
    pub(super) fn give_away(&mut self, mut is_given: impl FnMut() -> bool) -> CubeList {
        let mut given = CubeList::new(self.dimension);
        if let Some(pending) = &mut self.pending {
            pending.give_away(&mut is_given, &mut given);
        }
        self.queue.give_away(is_given, &mut given);
        given
    }

    /// Takes in a cube that was bounded elsewhere.
    pub(super) fn receive(
        &mut self,
        place: Place,
        edges: &[Interval],
        state: CubeState,
    ) -> Result<(), Malformed> {
        if let Place::OpenAs(serial) = place {
            let is_in_order = self.queue.skip_to(serial);
            require(is_in_order, "the open cubes are out of order")?;
        }
        match (place, &mut self.pending) {
            (Place::Aside, _) => self.closed.set_aside(edges, state, usize::MAX),
            (Place::Waiting, Some(pending)) => pending.push(edges, state),
            _ => self.queue.push(edges, state),
        }
        Ok(())
    }

    pub(super) fn add_stuck(&mut self, stuck: Stuck) {
        self.closed.add_stuck(stuck);
    }

    /// As [`ClosedCubes::add_bounds`].
    pub(super) fn add_closed(&mut self, bounds: ClosedBounds) {
        self.closed.add_bounds(bounds);
    }

    /// The bounds of the closed cubes, with those that the round has discarded.
    pub(super) fn closed_bounds(&self) -> ClosedBounds {
        let mut bounds = self.closed.bounds();
        bounds.discard(self.least_discarded());
        bounds
    }

    pub(super) fn queue_state(&self) -> QueueState {
        self.queue.state()
    }

    /// Takes up a saved `round`, and the state of the strategy that was called `strategy_name`.
    pub(super) fn restore_order(
        &mut self,
        round: Option<PendingSplits>,
        strategy_name: &str,
        queue: &QueueState,
    ) {
        self.pending = round;
        self.queue.restore_strategy(strategy_name, queue);
    }

    /// Follows the last cube of a checkpoint whose serial numbers had come to `next_serial`.
    pub(super) fn finish_restoring(&mut self, next_serial: u64) -> Result<(), Malformed> {
        self.queue.skip_to(next_serial);
        let has_parents = self.pending().is_none_or(|pending| pending.len() > 0);
        require(has_parents, "a round has no cube")
    }
}
