//! What a tree tells a checkpoint and the other ranks, apart from its cubes. Every later release has
//! to read these bytes.

use super::closed_cubes::{ClosedBounds, Stuck};
use super::generations::Generations;
use super::incumbent::Incumbent;
use super::pending_splits::PendingSplits;
use super::queue::QueueState;
use super::rests::Rests;
use crate::domain::Domain;
use crate::storage::{Decoder, Encoder, Malformed, require};

/// The points that a tree has come across, which hold on every rank.
#[derive(Debug)]
pub(crate) struct KnownPoints {
    pub(super) incumbent: Incumbent,
    pub(super) stuck: Option<Stuck>,
}

impl KnownPoints {
    pub(crate) fn encode(&self, out: &mut Encoder) {
        self.incumbent.encode_points(out);
        out.option(self.stuck.as_ref(), |out, stuck| {
            out.floats(&stuck.centre);
            out.float(stuck.bound);
        });
    }

    pub(crate) fn decode(input: &mut Decoder<'_>, domain: &Domain) -> Result<Self, Malformed> {
        Ok(Self {
            incumbent: Incumbent::decode_points(input, domain)?,
            stuck: input.option(|input| {
                let (centre, bound) = (input.point(domain)?, input.float()?);
                Ok(Stuck { bound, centre })
            })?,
        })
    }
}

/// How much of a [`Snapshot`] a tree takes over. Each variant includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Handover<'a> {
    /// The points, which every rank needs.
    Points,
    /// The counts and bounds that have no cube to show for them, which one rank has to keep.
    Totals,
    /// The order of the work, which only one process can take up from one.
    Order { strategy_name: &'a str },
}

/// What one rank knows of one tree, apart from the cubes that it holds: a checkpoint's *account*.
#[derive(Debug)]
pub(crate) struct Snapshot {
    pub(super) points: KnownPoints,
    pub(super) closed: ClosedBounds,
    pub(super) generations: Generations,
    pub(super) next_local_search: u64,
    pub(super) queue: QueueState,
    /// The round that is under way, without its parents.
    pub(super) round: Option<PendingSplits>,
    pub(super) rests: Rests,
}

impl Snapshot {
    pub(crate) fn best_point(&self) -> Option<&[f64]> {
        Some(&self.points.incumbent.best()?.point)
    }

    pub(crate) fn generations(&self) -> &Generations {
        &self.generations
    }

    /// No cube of the tree has a serial number as high.
    pub(crate) fn next_serial(&self) -> u64 {
        self.queue.next_serial()
    }

    /// Counts the stuck cube as one that could still be split.
    pub(crate) fn retry_stuck(&mut self) {
        if let Some(stuck) = self.points.stuck.take() {
            self.closed.set_aside(stuck.bound);
        }
    }

    pub(crate) fn encode(&self, out: &mut Encoder) {
        self.points.encode(out);
        self.closed.encode(out);
        self.generations.encode(out);
        out.word(self.next_local_search);
        self.queue.encode(out);
        out.option(self.round.as_ref(), |out, round| round.encode(out));
        self.rests.encode(out);
    }

    pub(crate) fn decode(
        mut input: Decoder<'_>,
        domain: &Domain,
        version: u32,
    ) -> Result<Self, Malformed> {
        let snapshot = Self {
            points: KnownPoints::decode(&mut input, domain)?,
            closed: ClosedBounds::decode(&mut input)?,
            generations: Generations::decode(&mut input)?,
            next_local_search: input.word()?,
            queue: QueueState::decode(&mut input)?,
            round: input.option(|input| PendingSplits::decode(input, domain, version))?,
            rests: match version {
                1 => Rests::default(),
                _ => Rests::decode(&mut input)?,
            },
        };
        let best_value = snapshot.points.incumbent.upper_bound();
        let is_attained = |round: &PendingSplits| round.thresholds().upper_bound >= best_value;
        require(
            snapshot.round.as_ref().is_none_or(is_attained),
            "a round has an upper bound that no point attains",
        )?;
        input.finish().map(|()| snapshot)
    }
}
