//! One unit of work: split some cubes and bound their descendants.
//!
//! The outcome for each parent depends on that parent and the thresholds alone, so any division of
//! a batch into units gives the same search.

use super::method::Method;
use crate::arithmetic::{Interval, check_environment};
use crate::cube::{
    Batch, BestSeen, CubeList, CubeRecord, CubeState, DepthCount, DepthCounts, Parents, Split,
    Thresholds,
};
use crate::deadline::CallPulse;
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
    pub(super) findings: BestSeen,
    pub(super) levels: Vec<DepthCount>,
    /// What became of each cube, if the search keeps a record.
    pub(super) records: Vec<CubeRecord>,
    /// If this is set, only `findings.best` counts.
    pub(super) error: Option<Error>,
}

/// The scratch space of one thread.
#[derive(Debug, Default)]
pub(super) struct Expander {
    batch: Option<Batch>,
    parents: Parents,
    children: Parents,
}

impl Expander {
    /// Follows `parents` for `generations` splits.
    pub(super) fn expand<'a>(
        &mut self,
        method: &dyn Method,
        parents: impl ExactSizeIterator<Item = (&'a [Interval], &'a CubeState)>,
        generations: u32,
        thresholds: Thresholds,
        is_recording: bool,
    ) -> Outcome {
        let domain = method.objective().domain();
        let size = group_size(method.objective());
        let batch = self.batch.get_or_insert_with(|| Batch::empty(domain));
        batch.begin(domain, thresholds, is_recording);
        self.parents.set(domain.dimension(), parents);

        let mut open = CubeList::new(domain.dimension());
        let (mut aside, mut tally, mut error) = (
            CubeList::new(domain.dimension()),
            DepthCounts::default(),
            None,
        );
        let mut pulse = CallPulse::new();
        'descent: for generation in 1..=generations {
            let is_last = generation == generations;
            if is_last {
                open.reserve(2 * self.parents.len());
            } else {
                (self.children).reset(domain.dimension(), 2 * self.parents.len());
            }
            for first in (0..self.parents.len()).step_by(size) {
                batch.load(&self.parents, first..self.parents.len().min(first + size));
                if let Err(cause) = pulse.beat().and_then(|()| method.bound(batch)) {
                    error = Some(cause);
                    break 'descent;
                }
                let onward = (!is_last).then_some(&mut self.children);
                batch.unload(&mut tally, onward, |edges, note| {
                    // After the last generation it is for the strategy to say what is settled.
                    let is_open = is_last && note.split != Split::Never;
                    if is_open { &mut open } else { &mut aside }.push_row(edges, note);
                });
            }
            std::mem::swap(&mut self.parents, &mut self.children);
        }
        for (edges, &note) in batch.settled().iter() {
            tally.add(note.depth, 0, note.bound);
            aside.push(edges, note);
        }
        Outcome {
            open,
            aside,
            findings: batch.take_best_seen(),
            levels: tally.into_levels(),
            records: batch.take_records(),
            // The objective or the rule may have changed the mode, after which no bound holds.
            error: check_environment().err().or(error),
        }
    }
}
