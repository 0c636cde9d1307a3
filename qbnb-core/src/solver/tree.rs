//! Branch and bound on one objective: the whole problem, or one independent part of it.

use super::frontier::{ClosedCubes, OpenCubes};
use super::incumbent::Incumbent;
use super::method::Method;
use super::minimizers::Boxes;
use super::solution::Generation;
use crate::arithmetic::{Interval, Vector};
use crate::certificate::History;
use crate::cube::{BestSeen, CubeList, CubeState, Thresholds};
use crate::error::Contradiction;
use crate::strategy::Strategy;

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
    pub(super) findings: BestSeen,
}

/// The memory that a tree may count on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Memory {
    pub(super) limit: usize,
    /// The bytes that the open cubes and the tapes of all trees take.
    pub(super) used: usize,
    pub(super) trees: usize,
}

/// The state of a tree on all ranks together, when they last met.
#[derive(Clone, Debug)]
pub(super) struct Overall {
    pub(super) least_bound: f64,
    pub(super) cubes: u64,
    pub(super) open_cubes: usize,
    /// Boxes that hold every global minimiser, if they were asked for.
    pub(super) cover: Option<Boxes>,
}

impl Overall {
    /// The sum over no rank.
    pub(super) const NOTHING: Self = Self {
        least_bound: f64::INFINITY,
        cubes: 0,
        open_cubes: 0,
        cover: None,
    };
}

/// The solver's strategy, which holds no cube. Searches work on copies of it.
pub(super) trait Prototype: Send + Sync {
    fn copy<'s>(&self) -> Box<dyn Strategy + 's>
    where
        Self: 's;
}

impl<S: Strategy + Clone> Prototype for S {
    fn copy<'s>(&self) -> Box<dyn Strategy + 's>
    where
        Self: 's,
    {
        Box::new(self.clone())
    }
}

pub(super) struct Tree<'a> {
    pub(super) method: Box<dyn Method + 'a>,
    pub(super) strategy: Box<dyn Strategy + 'a>,
    prototype: Box<dyn Prototype + 'a>,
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
    /// Set if other ranks hold some of the cubes.
    pub(super) overall: Option<Overall>,
    /// Whether to keep the cubes whose bound is above the best value by no more than rounding.
    pub(super) is_lenient: bool,
    /// Whether its first local searches are still to come.
    pub(super) needs_seed: bool,
    /// Whether a unit of work has been too long for a deadline, so that units are kept small.
    pub(super) is_slow: bool,
    /// As [`Part`](crate::objective::Part) has it.
    pub(super) has_enclosed_constants: bool,
    /// What its objective had built after the last turn.
    pub(super) built_bytes: usize,
}

impl<'a> Tree<'a> {
    /// A tree with no cube yet.
    pub(super) fn new(
        method: Box<dyn Method + 'a>,
        prototype: Box<dyn Prototype + 'a>,
        axes: Vec<usize>,
    ) -> Self {
        Self {
            method,
            strategy: prototype.copy(),
            prototype,
            open: OpenCubes::new(axes.len()),
            closed: ClosedCubes::new(axes.len()),
            round: None,
            incumbent: Incumbent::default(),
            undefined: None,
            cubes: 0,
            generations: Vec::new(),
            history: None,
            overall: None,
            is_lenient: false,
            needs_seed: false,
            is_slow: false,
            has_enclosed_constants: false,
            built_bytes: 0,
            axes,
        }
    }

    /// Opens the whole domain, and forgets the cubes that were closed.
    pub(super) fn plant(&mut self) {
        self.closed = ClosedCubes::new(self.axes.len());
        self.history = self.history.take().map(|_| History::default());
        let domain = self.method.objective().domain().clone();
        self.push(domain.edges(), CubeState::FRESH);
    }

    pub(super) fn push(&mut self, edges: &[Interval], note: CubeState) {
        let cube = self.open.insert(edges, note);
        self.strategy.push(cube, edges);
    }

    /// Lists the generations above a cube at `depth` that was bounded elsewhere.
    pub(super) fn reach_depth(&mut self, depth: u32) {
        let depths = self.generations.len().max(depth as usize);
        self.generations.resize(depths, Generation::EMPTY);
    }

    /// Takes out the open and waiting cubes for which `is_given` says so.
    pub(super) fn give_away(&mut self, mut is_given: impl FnMut() -> bool) -> CubeList {
        let mut given = CubeList::new(self.axes.len());
        if let Some(round) = &mut self.round {
            let parents = round.parents.take();
            for (index, (edges, &note)) in parents.iter().skip(round.done).enumerate() {
                // One stays, so that the round comes to its end and its findings are taken in.
                if index > 0 && is_given() {
                    given.push(edges, note);
                } else {
                    round.parents.push(edges, note);
                }
            }
            round.done = 0;
        }
        // A strategy gives up cubes only to have them split, so a new one takes those that stay.
        let state = self.strategy.state();
        self.strategy = self.prototype.copy();
        self.strategy.restore(&state);
        for cube in self.open.in_order() {
            if !is_given() {
                self.strategy.push(cube, self.open.get(cube).0);
            } else if let Some((edges, &note)) = self.open.remove(cube) {
                given.push(edges, note);
            }
        }
        given
    }

    /// The parents of the round that have yet to be split.
    pub(super) fn waiting(&self) -> impl Iterator<Item = (&[Interval], &CubeState)> {
        (self.round.iter()).flat_map(|round| round.parents.iter().skip(round.done))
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

    pub(super) fn thresholds(&self, tolerance: f64) -> Thresholds {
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
        let margin = if self.is_lenient {
            self.incumbent.overshoot()
        } else {
            0.0
        };
        Thresholds {
            upper_bound: upper_bound + margin,
            cutoff,
            tolerance,
        }
    }

    pub(super) fn aside_room(&self, memory: Memory) -> usize {
        memory.limit / 8 / memory.trees / self.closed.aside.bytes_per_cube()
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
        (self.overall.as_ref())
            .map_or_else(|| self.own_least_bound(), |overall| overall.least_bound)
    }

    /// The least bound of the cubes on this rank.
    pub(super) fn own_least_bound(&self) -> f64 {
        let cubes = self.open.iter().chain(self.waiting());
        let closed = self.closed.least_bound().min(self.least_discarded());
        cubes.map(|(_, note)| note.bound).fold(closed, f64::min)
    }

    pub(super) fn least_discarded(&self) -> f64 {
        let in_round = self
            .round
            .iter()
            .map(|round| round.findings.least_discarded);
        in_round.fold(self.closed.least_discarded, f64::min)
    }

    /// The cubes on this rank that may hold a global minimiser.
    pub(super) fn own_cover(&self, tolerance: f64) -> Vec<&[Interval]> {
        if self.closed.has_forgotten {
            return vec![self.method.objective().domain().edges()];
        }
        let thresholds = self.thresholds(tolerance);
        (self
            .open
            .iter()
            .chain(self.waiting())
            .chain(self.closed.aside.iter()))
        .filter(|(_, note)| !thresholds.discards(note.bound))
        .map(|(edges, _)| edges)
        .collect()
    }

    /// A point at which the function was found undefined, in an unfinished round too.
    pub(super) fn current_undefined(&self) -> Option<&Vec<f64>> {
        let in_round = || self.round.as_ref()?.findings.undefined.as_ref();
        self.undefined.as_ref().or_else(in_round)
    }

    /// The least bound, capped by the best value, which a rule in floats can pass by its rounding.
    pub(super) fn lower_bound(&self) -> f64 {
        let best = self.incumbent.upper_bound();
        self.least_bound().min(best).min(f64::MAX)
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

    /// The upper bound of the [current incumbent](Self::current_incumbent).
    pub(super) fn current_upper_bound(&self) -> f64 {
        match self.round {
            Some(_) => self.current_incumbent().upper_bound(),
            None => self.incumbent.upper_bound(),
        }
    }

    /// Tests the bounds against the best value: the cube of a minimiser has a bound no higher.
    pub(super) fn check_consistency(&self, tolerance: f64) -> Result<(), Contradiction> {
        let (least_bound, incumbent) = (self.least_bound(), self.current_incumbent());
        let value = incumbent.upper_bound();
        let slack = incumbent.overshoot().max(1e-4 * tolerance);
        if least_bound > value + slack {
            Err(Contradiction::Bounds { least_bound, value })
        } else {
            Ok(())
        }
    }
}
