//! One unit of work: split some cubes and bound their descendants.
//!
//! The outcome for each parent depends on that parent and the thresholds alone, so any division of
//! a batch into units gives the same search.

use super::subproblem::Subproblem;
use crate::arithmetic::{Interval, check_environment};
use crate::cube::{
    Batch, BestSeen, CubeList, CubeRecord, CubeState, DepthCount, DepthCounts, Gains, Parents,
    Split, Thresholds,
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
    /// How many they were.
    pub(super) parents: usize,
    /// The descendants that go back to the strategy, in the order of their parents.
    pub(super) open: CubeList,
    /// The descendants that need no more work, but were not discarded.
    pub(super) aside: CubeList,
    pub(super) best_seen: BestSeen,
    pub(super) gains: Gains,
    pub(super) counts: Vec<DepthCount>,
    /// What became of each cube, if the search keeps a record.
    pub(super) records: Vec<CubeRecord>,
    /// If this is set, only `best_seen.best` counts.
    pub(super) error: Option<Error>,
}

/// The scratch space of one thread.
#[derive(Debug, Default)]
pub(super) struct Splitter {
    batch: Option<Batch>,
    parents: Parents,
    children: Parents,
}

impl Splitter {
    /// Follows `parents` for `generations` splits.
    pub(super) fn split<'a>(
        &mut self,
        subproblem: &dyn Subproblem,
        parents: impl ExactSizeIterator<Item = (&'a [Interval], &'a CubeState)>,
        generations: u32,
        thresholds: Thresholds,
        is_recording: bool,
    ) -> Outcome {
        let domain = subproblem.objective().domain();
        let (dimension, size) = (domain.dimension(), group_size(subproblem.objective()));
        let batch = self.batch.get_or_insert_with(|| Batch::empty(domain));
        batch.begin(domain, thresholds, is_recording);
        let parent_count = parents.len();
        self.parents.set(dimension, parents);

        let mut open = CubeList::new(dimension);
        let mut aside = CubeList::new(dimension);
        let (mut counts, mut error) = (DepthCounts::default(), None);
        let mut pulse = CallPulse::new();
        'descent: for generation in 1..=generations {
            let is_last = generation == generations;
            if is_last {
                open.reserve(2 * self.parents.len());
            } else {
                self.children.reset(dimension, 2 * self.parents.len());
            }
            for first in (0..self.parents.len()).step_by(size) {
                batch.load(&self.parents, first..self.parents.len().min(first + size));
                if let Err(cause) = pulse.beat().and_then(|()| subproblem.bound(batch)) {
                    error = Some(cause);
                    break 'descent;
                }
                let onward = (!is_last).then_some(&mut self.children);
                batch.unload(&mut counts, onward, |edges, state| {
                    // After the last generation it is for the strategy to say what is settled.
                    let is_open = is_last && state.split != Split::Never;
                    if is_open { &mut open } else { &mut aside }.push_row(edges, state);
                });
            }
            std::mem::swap(&mut self.parents, &mut self.children);
        }
        for (edges, &state) in batch.settled().iter() {
            counts.add(state.depth, 0, state.bound);
            aside.push(edges, state);
        }
        Outcome {
            parents: parent_count,
            open,
            aside,
            best_seen: batch.take_best_seen(),
            gains: batch.take_gains(),
            counts: counts.into_levels(),
            records: batch.take_records(),
            // The objective or the rule may have changed the mode, after which no bound holds.
            error: check_environment().err().or(error),
        }
    }
}
