//! Turns a search into records.

use std::io::Write;

use super::header::Header;
use super::record_kind as kind;
use crate::arithmetic::Interval;
use crate::cube::CubeState;
use crate::error::Error;
use crate::solver::cluster::Link;
use crate::solver::scheduling::Scheduler;
use crate::storage::{CheckpointError, Encoder, RecordWriter};

/// Cubes go in records of about this many bytes, so that saving takes little memory.
const RECORD_BYTES: usize = 1 << 18;

/// Writes the shares of all ranks to the writer that rank 0 gets from `open`, and commits it.
pub(crate) fn write<W: Write>(
    scheduler: &Scheduler<'_>,
    link: Option<&Link>,
    open: impl FnOnce() -> Result<W, CheckpointError>,
    commit: impl FnOnce(W) -> Result<(), CheckpointError>,
) -> Result<(), Error> {
    let share = |sink: &mut dyn FnMut(&[u8])| share_records(scheduler, sink);
    if let Some(link) = link.filter(|_| scheduler.settings().place().0 > 0) {
        return link.agree(link.collect(share, &mut |_| {}));
    }
    let mut records = RecordWriter::new(open());
    records.write(&header_record(scheduler));
    match link {
        Some(link) => link.collect(share, &mut |record| records.write(record))?,
        None => share(&mut |record| records.write(record)),
    }
    records.write(&kind::END.to_le_bytes());
    let saved = records.finish().and_then(commit).map_err(Error::from);
    link.map_or(saved.clone(), |link| link.agree(saved))
}

fn header_record(scheduler: &Scheduler<'_>) -> Vec<u8> {
    let mut out = Encoder::default();
    Header::of(scheduler).encode(&mut out);
    out.0
}

/// Hands `sink` the records of all that this rank holds.
fn share_records(scheduler: &Scheduler<'_>, sink: &mut dyn FnMut(&[u8])) {
    for (part, tree) in scheduler.trees().iter().enumerate() {
        let mut out = begin(kind::ACCOUNT, part);
        tree.snapshot().encode(&mut out);
        sink(&out.0);

        let frontier = tree.frontier();
        let open = frontier.open().map(|(serial, cube)| (Some(serial), cube));
        cube_records(begin(kind::OPEN, part), open, sink);
        let waiting = frontier.waiting().map(|cube| (None, cube));
        cube_records(begin(kind::WAITING, part), waiting, sink);
        let aside = frontier.aside().map(|cube| (None, cube));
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
    while let Some((serial, (edges, state))) = cubes.next() {
        serial.into_iter().for_each(|serial| out.word(serial));
        out.cube(edges, state);
        if out.0.len() >= RECORD_BYTES || cubes.peek().is_none() {
            sink(&out.0);
            out.0.truncate(start);
        }
    }
}
