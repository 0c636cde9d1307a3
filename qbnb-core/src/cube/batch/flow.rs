//! How cubes pass through a batch: they are loaded, packed between the stages, and unloaded.

use std::ops::Range;

use super::Batch;
use super::cache::Cache;
use crate::arithmetic::{Interval, Table};
use crate::cube::columns::{CubeColumns, Destinations, Parents, Paused};
use crate::cube::record::{CubeRecord, Reason, Recorder};
use crate::cube::results::{BestSeen, DepthCounts, Gains};
use crate::cube::stored::{CubeList, CubeState, Split};
use crate::cube::thresholds::Thresholds;
use crate::domain::Domain;
use crate::error::Error;

impl Batch {
    /// A batch of `cubes`, sampled at their centres, to try a rule on outside a search.
    ///
    /// # Errors
    /// If a cube has the wrong dimension, or does not lie in `domain`.
    pub fn new<'a>(
        domain: &Domain,
        cubes: impl IntoIterator<Item = &'a [Interval]>,
    ) -> Result<Self, Error> {
        let cubes: Vec<_> = cubes.into_iter().collect();
        cubes.iter().try_for_each(|cube| domain.check_holds(cube))?;
        Ok(Self::of_cubes(domain, &cubes))
    }

    pub(super) fn of_cubes(domain: &Domain, cubes: &[&[Interval]]) -> Self {
        let (mut batch, mut parents) = (Self::empty(domain), Parents::default());
        let fresh = cubes.iter().map(|&edges| (edges, &CubeState::FRESH));
        parents.set(domain.dimension(), fresh);
        batch.load(&parents, 0..cubes.len());
        batch
    }

    pub(crate) fn empty(domain: &Domain) -> Self {
        Self {
            domain: domain.clone(),
            thresholds: Thresholds::NONE,
            cubes: CubeColumns::default(),
            cache: Cache::default(),
            best_seen: BestSeen::default(),
            gains: Gains::default(),
            settled: CubeList::new(domain.dimension()),
            recorder: None,
            paused: Paused::default(),
        }
    }

    /// Readies the batch for cubes of `domain`, with nothing seen or settled.
    pub(crate) fn begin(&mut self, domain: &Domain, thresholds: Thresholds, is_recording: bool) {
        // The count of a shared domain is a contended cache line, so it is left alone if it can be.
        if !std::ptr::eq(self.domain.edges(), domain.edges()) {
            self.domain = domain.clone();
        }
        self.thresholds = thresholds;
        (self.best_seen, self.gains) = Default::default();
        self.settled.reset(domain.dimension());
        self.recorder = is_recording.then(Recorder::default);
    }

    /// Replaces the cubes with the children of a `group` of `parents`, sampled at their centres.
    pub(crate) fn load(&mut self, parents: &Parents, group: Range<usize>) {
        self.cubes.load(parents, group);
        self.cache.clear();
        if let Some(recorder) = &mut self.recorder {
            recorder.open(&self.cubes);
        }
    }

    /// Runs `stage`, which keeps each cube in its row, and puts what it changes down to `reason`.
    /// It fails if the stage has read a quantity that was not enclosed.
    #[inline]
    pub(crate) fn run_stage(
        &mut self,
        reason: Reason,
        stage: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if let Some(recorder) = &mut self.recorder {
            recorder.begin_stage(&self.cubes);
        }
        // What an earlier rule read is no fault of this one.
        self.cache.take_missed();
        let outcome = stage(self);
        self.record_changes(reason);
        match self.cache.take_missed() {
            None => outcome,
            Some(quantity) => Err(Error::NotEnclosed {
                quantity: format!("{quantity:?}"),
            }),
        }
    }

    /// Takes out the cubes that are discarded or within the tolerance, so that the rest fill their
    /// lanes. This changes the rows of those that stay.
    pub fn pack(&mut self) {
        self.record_changes(Reason::Unstated);
        let moves = self.cubes.remove(|cubes, row| {
            let bound = cubes.bound(row);
            if self.thresholds.discards(bound) {
                self.best_seen.note_discarded(bound);
            } else if bound >= self.thresholds.cutoff {
                let state = CubeState {
                    bound,
                    split: Split::Whole,
                    ..cubes.state(row)
                };
                self.settled.push_row((cubes.edges(), row), state);
            } else {
                return false;
            }
            true
        });
        self.cache.follow(moves);
    }

    /// Runs `rule` on the cubes that are not [paused](super::Cube::pause), and counts down the pause
    /// of the others, which are back in the batch afterwards. Rows change, and enclosures are lost.
    ///
    /// # Errors
    /// Those of `rule`.
    pub fn unless_paused(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.record_changes(Reason::Unstated);
        // Taken, since `rule` may pause cubes of its own.
        let mut paused = std::mem::take(&mut self.paused);
        self.cache.follow(self.cubes.remove_paused(&mut paused));
        let outcome = if self.is_empty() { Ok(()) } else { rule(self) };
        self.cubes.restore(&mut paused);
        self.paused = paused;
        // Also when none was paused: what a later rule finds for a cube must not depend on the others.
        self.cache.clear();
        outcome
    }

    /// Counts the cubes, and passes on those that are not discarded, in the order in which they were
    /// loaded. A cube that needs more work goes to `onward`, if that is given. Any other goes to
    /// `keep`, as a row of a table of edges.
    pub(crate) fn unload(
        &mut self,
        counts: &mut DepthCounts,
        onward: Option<&mut Parents>,
        keep: impl FnMut((&Table, usize), CubeState),
    ) {
        self.record_changes(Reason::Unstated);
        let destinations = Destinations {
            thresholds: self.thresholds,
            counts,
            onward,
        };
        let least_discarded = self.cubes.unload(destinations, keep);
        self.best_seen.note_discarded(least_discarded);
    }

    /// The cubes that [`pack`](Self::pack) took out because they need no more work.
    pub(crate) fn settled(&self) -> &CubeList {
        &self.settled
    }

    /// Hands over what has been seen since [`begin`](Self::begin).
    pub(crate) fn take_best_seen(&mut self) -> BestSeen {
        std::mem::take(&mut self.best_seen)
    }

    /// Hands over the record of each cube since [`begin`](Self::begin), if it asked for them.
    pub(crate) fn take_records(&mut self) -> Vec<CubeRecord> {
        self.recorder.take().unwrap_or_default().into_records()
    }

    #[inline]
    fn record_changes(&mut self, reason: Reason) {
        if let Some(recorder) = &mut self.recorder {
            recorder.record_changes(&self.cubes, reason);
        }
    }
}
