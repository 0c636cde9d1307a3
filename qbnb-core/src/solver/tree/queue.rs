//! The open cubes of a tree, and the strategy that orders them.

use super::memory::Memory;
use super::open_cubes::OpenCubes;
use crate::arithmetic::Interval;
use crate::cube::{CubeList, CubeState, Thresholds};
use crate::storage::{Decoder, Encoder, Malformed};
use crate::strategy::{Budget, OpenCube, Selection, Strategy};

/// The solver's strategy, which holds no cube. Searches work on copies of it.
pub(crate) trait Prototype: Send + Sync {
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

/// The strategy has been given every cube that is open here, in the order in which they came.
pub(super) struct Queue<'a> {
    cubes: OpenCubes,
    strategy: Box<dyn Strategy + 'a>,
    prototype: Box<dyn Prototype + 'a>,
}

impl<'a> Queue<'a> {
    pub(super) fn new(dimension: usize, prototype: Box<dyn Prototype + 'a>) -> Self {
        Self {
            cubes: OpenCubes::new(dimension),
            strategy: prototype.copy(),
            prototype,
        }
    }

    pub(super) fn cubes(&self) -> &OpenCubes {
        &self.cubes
    }

    pub(super) fn strategy_name(&self) -> &'static str {
        self.strategy.name()
    }

    pub(super) fn push(&mut self, edges: &[Interval], state: CubeState) {
        let cube = self.cubes.insert(edges, state);
        self.strategy.push(cube, edges);
    }

    /// Has the strategy choose, after `cubes` have been bounded. The caller has to
    /// [`remove`](Self::remove) each cube that it gives up.
    pub(super) fn choose(
        &mut self,
        thresholds: Thresholds,
        cubes: u64,
        memory: Memory,
    ) -> Selection {
        let budget = Budget {
            cubes,
            room: memory.for_open_cubes() / self.cubes.bytes_per_cube(),
            is_short_of_memory: memory.is_short(),
        };
        let mut selection = Selection::new(thresholds, budget);
        self.strategy.next_batch(&mut selection);
        selection
    }

    /// As [`OpenCubes::remove`].
    pub(super) fn remove(&mut self, cube: OpenCube) -> Option<(&[Interval], &CubeState)> {
        self.cubes.remove(cube)
    }

    /// Moves the cubes for which `is_given` says so to `given`.
    pub(super) fn give_away(&mut self, mut is_given: impl FnMut() -> bool, given: &mut CubeList) {
        // A strategy gives up cubes only to have them split, so a new one takes those that stay.
        let strategy_state = self.strategy.state();
        self.strategy = self.prototype.copy();
        self.strategy.restore(&strategy_state);
        for cube in self.cubes.in_order() {
            if !is_given() {
                self.strategy.push(cube, self.cubes.get(cube).0);
            } else if let Some((edges, &state)) = self.cubes.remove(cube) {
                given.push(edges, state);
            }
        }
    }

    pub(super) fn state(&self) -> QueueState {
        QueueState {
            next_serial: self.cubes.next_serial(),
            strategy: self.strategy.state(),
        }
    }

    /// Gives the strategy its saved state, if it is the one called `name`.
    pub(super) fn restore_strategy(&mut self, name: &str, saved: &QueueState) {
        if self.strategy.name() == name {
            self.strategy.restore(&saved.strategy);
        }
    }

    /// As [`OpenCubes::skip_to`].
    pub(super) fn skip_to(&mut self, serial: u64) -> bool {
        self.cubes.skip_to(serial)
    }
}

/// What a checkpoint keeps of a queue besides its cubes.
#[derive(Debug)]
pub(super) struct QueueState {
    next_serial: u64,
    strategy: Vec<u64>,
}

impl QueueState {
    pub(super) fn next_serial(&self) -> u64 {
        self.next_serial
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        out.word(self.next_serial);
        out.list(self.strategy.iter().copied(), Encoder::word);
    }

    pub(super) fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        Ok(Self {
            next_serial: input.count()?,
            strategy: input.list(Decoder::word)?,
        })
    }
}
