//! What a rank tells all others when they meet.

use std::time::Duration;

use super::link::{Link, Topic};
use crate::error::{Contradiction, Error};
use crate::solver::minimizers::{Boxes, within_limit};
use crate::solver::scheduling::{Scheduler, Turn};
use crate::solver::status::Status;
use crate::solver::tree::{KnownPoints, RankTotals, Tree};
use crate::storage::{Decoder, Encoder, Malformed};

/// The turns that a report can name by a number.
const TURNS: [Turn; 9] = [
    Turn::Worked,
    Turn::Idle,
    Turn::Stopped(Status::Converged),
    Turn::Stopped(Status::TimeLimit),
    Turn::Stopped(Status::CubeLimit),
    Turn::Stopped(Status::MemoryLimit),
    Turn::Stopped(Status::Cancelled),
    Turn::Stopped(Status::PrecisionLimit),
    Turn::Stopped(Status::NoLowerBound),
];
const CONTRADICTED: usize = TURNS.len();
const FAILED: usize = TURNS.len() + 1;

/// How one rank's epoch went.
#[derive(Clone, Debug)]
pub(super) struct Report {
    pub(super) last_turn: Result<Turn, Error>,
    /// The cubes that it bounded in the epoch.
    pub(super) cubes: u64,
    pub(super) open_cubes: usize,
    /// The time by which it kept the others waiting.
    pub(super) delay: Duration,
    /// How long it spent in the meeting before, waiting included.
    pub(super) last_meeting: Duration,
    pub(super) wants_save: bool,
}

impl Report {
    fn encode(&self, out: &mut Encoder) {
        match &self.last_turn {
            Ok(turn) => out.size(TURNS.iter().take_while(|other| *other != turn).count()),
            Err(error) => {
                let is_contradicted = matches!(error, Error::Contradicted(_));
                out.size(if is_contradicted {
                    CONTRADICTED
                } else {
                    FAILED
                });
                out.bytes(error.to_string());
            }
        }
        out.word(self.cubes);
        out.size(self.open_cubes);
        out.duration(self.delay);
        out.duration(self.last_meeting);
        out.flag(self.wants_save);
    }

    fn decode(input: &mut Decoder<'_>, rank: usize) -> Result<Self, Malformed> {
        Ok(Self {
            last_turn: match input.index(FAILED + 1)? {
                CONTRADICTED => Err(Contradiction::Reported(input.text()?).into()),
                FAILED => Err(Error::RankFailed {
                    rank,
                    message: input.text()?,
                }),
                turn => Ok(TURNS[turn]),
            },
            cubes: input.count()?,
            open_cubes: input.index(usize::MAX)?,
            delay: input.duration()?,
            last_meeting: input.duration()?,
            wants_save: input.flag()?,
        })
    }
}

/// Describes this rank's share of each tree. The last meeting of a run has more to tell.
pub(super) fn describe_trees(scheduler: &Scheduler<'_>, is_last: bool) -> Encoder {
    let mut out = Encoder::default();
    for tree in scheduler.trees().iter() {
        // Were a round's sample told sooner, it would be old news by the time that it is due a
        // local search.
        tree.known_points(is_last).encode(&mut out);
        out.float(tree.frontier().least_bound());
        out.word(tree.generations().cubes());
        out.size(tree.frontier().open_cubes());
        out.option(
            scheduler.settings().resolution.filter(|_| is_last),
            |out, resolution| {
                let cubes = tree.own_cover(scheduler.order().share());
                let boxes = within_limit(cubes, resolution.box_size, resolution.max_boxes);
                out.list(&boxes, |out, edges| out.edges(edges));
            },
        );
    }
    out
}

/// Exchanges reports and the descriptions of the `trees`, and brings `scheduler` up to date.
pub(super) fn meet(
    link: &Link,
    scheduler: &mut Scheduler<'_>,
    own: Report,
    trees: &Encoder,
) -> Result<Vec<Report>, Error> {
    let mut out = Link::message(Topic::Report);
    own.encode(&mut out);
    out.0.extend(&trees.0);

    let mut reports = scheduler.update_trees(|trees| gather(link, &out, trees))?;
    reports[link.rank()] = own;
    Ok(reports)
}

/// Sends `message` to every rank, and has `trees` take in what each rank says of them.
fn gather(link: &Link, message: &Encoder, trees: &mut [Tree<'_>]) -> Result<Vec<Report>, Error> {
    let (mut totals, mut rank) = (vec![RankTotals::NOTHING; trees.len()], 0);
    let reports = link.gather(message, |input| {
        let report = Report::decode(input, rank)?;
        rank += 1;
        for (tree, total) in trees.iter_mut().zip(&mut totals) {
            take_in(input, tree, total)?;
        }
        Ok(report)
    })?;
    // Only now, since a lower bound that leaves out a rank is none.
    for (tree, total) in trees.iter_mut().zip(totals) {
        tree.update_totals(total);
    }
    Ok(reports)
}

fn take_in(
    input: &mut Decoder<'_>,
    tree: &mut Tree<'_>,
    total: &mut RankTotals,
) -> Result<(), Malformed> {
    let domain = tree.objective().domain().clone();
    tree.merge_points(KnownPoints::decode(input, &domain)?);
    total.least_bound = total.least_bound.min(input.float()?);
    total.cubes += input.count()?;
    total.open_cubes += input.count()? as usize;
    let read_box = |input: &mut Decoder<'_>| {
        let mut edges = Vec::new();
        input.edges(&domain, &mut edges).map(|()| edges)
    };
    if let Some(boxes) = input.option(|input| input.list(read_box))? {
        total.cover.get_or_insert_with(Boxes::new).extend(boxes);
    }
    Ok(())
}
