//! Whose turn it is. A *sweep* gives one turn to each tree that has work.

use std::collections::VecDeque;

use crate::storage::{Decoder, Encoder, Malformed};

/// A tree drops out when it has no work, until all have or something wakes them.
#[derive(Clone, Debug)]
pub(crate) struct TurnOrder {
    /// The trees that have yet to take their turn in this sweep, and those that have had it.
    waiting: VecDeque<usize>,
    served: Vec<usize>,
    share: f64,
}

impl TurnOrder {
    /// An order in which all of `trees` are in the next sweep.
    pub(super) fn new(trees: usize, share: f64) -> Self {
        Self {
            waiting: VecDeque::new(),
            served: (0..trees).collect(),
            share,
        }
    }

    /// Ends the sweep, and puts all of `trees` in the next.
    pub(super) fn wake(&mut self, trees: usize) {
        *self = Self::new(trees, self.share);
    }

    /// The gap that each tree has to reach, as it stood when the sweep began.
    pub(crate) fn share(&self) -> f64 {
        self.share
    }

    /// The tree whose turn it is, unless the sweep is over.
    pub(super) fn current(&self) -> Option<usize> {
        self.waiting.front().copied()
    }

    /// Passes the turn on. The current tree is in the next sweep too.
    pub(super) fn pass_on(&mut self) {
        self.served.extend(self.waiting.pop_front());
    }

    /// Passes the turn on from a tree that has no work.
    pub(super) fn drop_out(&mut self) {
        self.waiting.pop_front();
    }

    /// If every tree has dropped out, puts those in the next sweep that `find_work` lists.
    pub(super) fn if_idle_enlist(&mut self, find_work: impl FnOnce() -> Vec<usize>) {
        if self.served.is_empty() {
            self.served = find_work();
        }
    }

    pub(super) fn begin_sweep(&mut self, share: f64) {
        self.share = share;
        self.waiting.extend(self.served.drain(..));
    }

    pub(crate) fn encode(&self, out: &mut Encoder) {
        out.list(self.waiting.iter().copied(), Encoder::size);
        out.list(self.served.iter().copied(), Encoder::size);
        out.float(self.share);
    }

    pub(crate) fn decode(input: &mut Decoder<'_>, trees: usize) -> Result<Self, Malformed> {
        Ok(Self {
            waiting: input.list(|input| input.index(trees))?.into(),
            served: input.list(|input| input.index(trees))?,
            share: input.tolerance()?,
        })
    }
}
