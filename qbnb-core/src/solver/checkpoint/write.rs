//! Turns a search into records.

use std::io::Write;

use super::layout::{Account, Header, kind};
use crate::arithmetic::Interval;
use crate::cube::CubeState;
use crate::error::Error;
use crate::solver::cluster::Link;
use crate::solver::forest::Forest;
use crate::solver::solution::Status;
use crate::solver::tree::Tree;
use crate::storage::{CheckpointError, Encoder, RecordWriter};

/// Cubes go in records of about this many bytes, so that saving takes little memory.
const RECORD_BYTES: usize = 1 << 18;

/// Writes the shares of all ranks to the writer that rank 0 gets from `open`, and commits it.
pub(in crate::solver) fn write<W: Write>(
    forest: &Forest<'_>,
    link: Option<&Link>,
    open: impl FnOnce() -> Result<W, CheckpointError>,
    commit: impl FnOnce(W) -> Result<(), CheckpointError>,
) -> Result<(), Error> {
    let share = |sink: &mut dyn FnMut(&[u8])| share_records(forest, sink);
    if let Some(link) = link.filter(|_| forest.settings.place().0 > 0) {
        return link.agree(link.collect(share, &mut |_| {}));
    }
    let mut records = RecordWriter::new(open());
    records.write(&header_record(forest));
    match link {
        Some(link) => link.collect(share, &mut |record| records.write(record))?,
        None => share(&mut |record| records.write(record)),
    }
    records.write(&kind::END.to_le_bytes());
    let saved = records.finish().and_then(commit).map_err(Error::from);
    link.map_or(saved.clone(), |link| link.agree(saved))
}

fn header_record(forest: &Forest<'_>) -> Vec<u8> {
    let part = |tree: &Tree<'_>| (tree.axes.clone(), forest.digest_of(tree));
    let strategy_name = forest.trees.first().map_or("", |tree| tree.strategy.name());
    let header = Header {
        digest: forest.digest().to_vec(),
        domain: forest.objective.domain().edges().to_vec(),
        parts: forest.trees.iter().map(part).collect(),
        ranks: forest.settings.place().1 as u64,
        guarantee: forest.guarantee,
        contradiction: forest.known_contradiction().map(|found| found.to_string()),
        memo_name: forest.memo_name.clone(),
        elapsed: forest.progress().elapsed(),
        tolerances: [
            forest.settings.tolerance,
            forest.settings.relative_tolerance,
        ],
        has_given_up: matches!(
            forest.stop,
            Some(Status::PrecisionLimit | Status::NoLowerBound)
        ),
        strategy_name: strategy_name.to_owned(),
        sweep: forest.sweep.clone(),
    };
    let mut out = Encoder::default();
    header.encode(&mut out);
    out.0
}

/// Hands `sink` the records of all that this rank holds.
fn share_records(forest: &Forest<'_>, sink: &mut dyn FnMut(&[u8])) {
    for (part, tree) in forest.trees.iter().enumerate() {
        let mut out = begin(kind::ACCOUNT, part);
        Account::encode(tree, &mut out);
        sink(&out.0);

        let open = tree.open.in_order().into_iter();
        let open = open.map(|cube| (Some(cube.serial()), tree.open.get(cube)));
        cube_records(begin(kind::OPEN, part), open, sink);
        let waiting = tree.waiting().map(|cube| (None, cube));
        cube_records(begin(kind::WAITING, part), waiting, sink);
        let aside = tree.closed.aside.iter().map(|cube| (None, cube));
        cube_records(begin(kind::ASIDE, part), aside, sink);
    }
}

fn begin(kind: u64, part: usize) -> Encoder {
    let mut out = Encoder::default();
    out.word(kind);
    out.size(part);
    out
}

/// Writes `cubes`, each after its serial number if it has one, in records that begin like `out`.
fn cube_records<'c>(
    mut out: Encoder,
    cubes: impl Iterator<Item = (Option<u64>, (&'c [Interval], &'c CubeState))>,
    sink: &mut dyn FnMut(&[u8]),
) {
    let (start, mut cubes) = (out.0.len(), cubes.peekable());
    while let Some((serial, (edges, note))) = cubes.next() {
        serial.into_iter().for_each(|serial| out.word(serial));
        out.cube(edges, note);
        if out.0.len() >= RECORD_BYTES || cubes.peek().is_none() {
            sink(&out.0);
            out.0.truncate(start);
        }
    }
}
