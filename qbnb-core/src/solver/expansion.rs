//! One unit of work: split some cubes and bound their descendants.
//!
//! The outcome for each parent depends on that parent and the thresholds alone, so any division of
//! a batch into units gives the same search.

use super::method::Method;
use crate::arithmetic::{Interval, Vector};
use crate::cube::{Batch, CubeList, Findings, Log, Note, Record, Split, Thresholds};
use crate::error::Error;
use crate::objective::Objective;

/// The most parents whose children are bounded together. A long formula gets fewer, since what is
/// enclosed for each cube can be as large as the formula.
pub(super) fn group_size(objective: &dyn Objective) -> usize {
    1 << (524_288 / objective.cost().max(1))
        .max(objective.lanes())
        .clamp(4, 64)
        .ilog2()
}

/// What came of some parents.
#[derive(Debug)]
pub(super) struct Outcome {
    /// The descendants that go back to the strategy, in the order of their parents.
    pub(super) open: CubeList,
    /// The descendants that need no more work, but were not discarded.
    pub(super) aside: CubeList,
    pub(super) findings: Findings,
    /// Runs of cubes of one depth: the depth, their number, and the least bound among those kept.
    pub(super) tallies: Vec<(u32, u64, f64)>,
    /// What became of each cube, if the search keeps a record.
    pub(super) records: Vec<Record>,
    /// If this is set, only `findings.best` counts.
    pub(super) error: Option<Error>,
}

/// The scratch space of one thread.
#[derive(Debug, Default)]
pub(super) struct Expander {
    batch: Option<Batch>,
    parents: CubeList,
    children: CubeList,
}

impl Expander {
    /// Follows `parents` for `generations` splits.
    pub(super) fn expand<'a>(
        &mut self,
        method: &dyn Method,
        parents: impl Iterator<Item = (&'a [Interval], &'a Note)>,
        generations: u32,
        thresholds: Thresholds,
        is_recording: bool,
    ) -> Outcome {
        let domain = method.objective().domain();
        let size = group_size(method.objective());
        let batch = self.batch.get_or_insert_with(|| Batch::empty(domain));
        batch.retarget(domain, thresholds);
        batch.log = is_recording.then(Log::default);
        self.parents.reset(domain.dimension());
        parents.for_each(|(edges, &note)| self.parents.push(edges, note));

        let mut open = CubeList::new(domain.dimension());
        let (mut aside, mut tally, mut error) =
            (CubeList::new(domain.dimension()), Tally::default(), None);
        'descent: for generation in 1..=generations {
            // Only the last generation leaves this thread, so the others reuse its memory.
            let children = if generation < generations {
                &mut self.children
            } else {
                &mut open
            };
            children.reset(domain.dimension());
            children.reserve(2 * self.parents.len());
            for first in (0..self.parents.len()).step_by(size) {
                let group = first..self.parents.len().min(first + size);
                batch.load(group.map(|index| self.parents.get(index)));
                if let Err(cause) = method.bound(batch) {
                    error = Some(cause);
                    break 'descent;
                }
                batch
                    .depths()
                    .for_each(|(depth, cubes)| tally.at(depth).1 += cubes);
                batch.unload(|edges, note| {
                    tally.keep(note);
                    // After the last generation it is for the strategy to say what is settled.
                    let is_settled = generation < generations && note.bound >= thresholds.cutoff;
                    if is_settled || note.split == Split::Never {
                        &mut aside
                    } else {
                        &mut *children
                    }
                    .push_row(edges, note);
                });
            }
            std::mem::swap(&mut self.parents, &mut self.children);
        }
        for (edges, &note) in batch.settled.iter() {
            tally.keep(note);
            aside.push(edges, note);
        }
        Outcome {
            open,
            aside,
            findings: std::mem::take(&mut batch.findings),
            tallies: tally.into_rows(),
            records: batch.log.take().unwrap_or_default().records,
            error,
        }
    }
}

/// Counts and least bounds by depth, over the narrow range of depths that one unit meets.
#[derive(Default)]
struct Tally {
    rows: Vec<(u32, u64, f64)>,
}

impl Tally {
    #[inline]
    fn at(&mut self, depth: u32) -> &mut (u32, u64, f64) {
        let first = self.rows.first().map_or(depth, |row| row.0);
        if depth < first || (depth - first) as usize >= self.rows.len() {
            self.widen(first, depth);
        }
        let first = self.rows[0].0;
        &mut self.rows[(depth - first) as usize]
    }

    #[cold]
    fn widen(&mut self, first: u32, depth: u32) {
        let empty = |depth| (depth, 0, f64::INFINITY);
        self.rows
            .extend((first + self.rows.len() as u32..=depth).map(empty));
        self.rows.splice(0..0, (depth..first).map(empty));
    }

    #[inline]
    fn keep(&mut self, note: Note) {
        let least = &mut self.at(note.depth).2;
        *least = Vector::min(note.bound, *least);
    }

    fn into_rows(mut self) -> Vec<(u32, u64, f64)> {
        self.rows.retain(|row| row.1 > 0);
        self.rows
    }
}
