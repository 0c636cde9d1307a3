//! The memory that building and running one tape of derivatives may take.

use std::cell::Cell;

use super::graph::Graph;
use super::tape::Tape;
use crate::deadline::Pulse;
use crate::error::Error;
use crate::scoped::with_value;

/// The most steps that one differentiation may take, whatever the room.
const MAX_STEPS: usize = 50_000_000;
/// What the passes over a graph keep for each node, and the node's share of the tape.
const BYTES_PER_VISIT: usize = 70;
/// A new node and its place in the table of distinct nodes, with their slack for growth.
const BYTES_PER_NODE: usize = 110;
/// An entry in the gradient of a node, with its slack.
const BYTES_PER_TANGENT: usize = 24;
/// A register holds four vectors of eight intervals, and an output at least two.
const BYTES_PER_REGISTER: usize = 512;
const BYTES_PER_OUTPUT: usize = 256;

thread_local! {
    static ROOM: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// The bytes that a tape may take on this thread. Outside a search there is no limit.
pub(crate) fn room() -> usize {
    ROOM.get()
}

/// Runs `work` with `bytes` of [`room`].
#[inline]
pub(crate) fn with_room<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    with_value(&ROOM, bytes, work)
}

/// The account of one tape's memory and time.
///
/// Bytes are estimated from counts, so a tape is affordable or not whatever the allocator does.
#[derive(Debug)]
pub(crate) struct Effort {
    room: usize,
    peak: usize,
    tangents: usize,
    pulse: Pulse,
}

impl Effort {
    /// The error of a tape that does not fit in `room`.
    pub(crate) fn refusal(room: usize) -> Error {
        Error::TooLarge {
            what: "bytes of derivatives, which is their share of the memory limit",
            limit: room,
        }
    }

    pub(crate) fn new(room: usize) -> Self {
        Self {
            room,
            peak: 0,
            tangents: 0,
            pulse: Pulse::new(),
        }
    }

    /// The most bytes that were needed at once, or asked for in vain.
    pub(crate) fn peak(&self) -> usize {
        self.peak
    }

    /// Takes in one step of work on `graph`, which has kept as many new `tangents`.
    #[inline]
    pub(super) fn step(&mut self, graph: &Graph, tangents: usize) -> Result<(), Error> {
        self.tangents += tangents;
        self.pulse.beats(1 + tangents)?;
        self.expect(graph, 0)
    }

    /// Checks that `graph` can gain as many `nodes`, before time is spent on them.
    #[inline]
    pub(super) fn expect(&mut self, graph: &Graph, nodes: usize) -> Result<(), Error> {
        if nodes.saturating_add(self.tangents + graph.len()) > MAX_STEPS {
            return Err(Error::TooLarge {
                what: "terms in its derivatives",
                limit: MAX_STEPS,
            });
        }
        let for_nodes = (graph.own_len() + nodes).saturating_mul(BYTES_PER_NODE);
        let for_visits = (graph.len() + nodes).saturating_mul(BYTES_PER_VISIT);
        let for_tangents = self.tangents * BYTES_PER_TANGENT;
        self.need(
            for_nodes
                .saturating_add(for_visits)
                .saturating_add(for_tangents),
        )
    }

    /// Checks that a thread has room to run `tape`.
    pub(super) fn expect_to_run(&mut self, tape: &Tape) -> Result<(), Error> {
        let for_registers = tape.registers.saturating_mul(BYTES_PER_REGISTER);
        let for_outputs = tape.outputs.len().saturating_mul(BYTES_PER_OUTPUT);
        self.need(
            tape.bytes()
                .saturating_add(for_registers)
                .saturating_add(for_outputs),
        )
    }

    /// Checks that there is room for `bytes`.
    #[inline]
    pub(crate) fn need(&mut self, bytes: usize) -> Result<(), Error> {
        self.peak = self.peak.max(bytes);
        if bytes > self.room {
            return Err(Self::refusal(self.room));
        }
        Ok(())
    }
}
