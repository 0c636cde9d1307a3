//! What a search is asked for, and when it stops.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::transport::Transport;
use crate::arithmetic::Interval;
use crate::deadline::Cancellation;
use crate::domain::Domain;
use crate::error::Error;
use crate::solver::minimizers::Resolution;

/// The values that the builder collects. A search [validates](Self::validate) a copy, and only reads it.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) tolerance: f64,
    pub(crate) relative_tolerance: f64,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) max_cubes: u64,
    pub(crate) memory_limit: usize,
    pub(crate) threads: Option<usize>,
    /// Whether the transport, if any, lets the process have more than one thread.
    pub(crate) allows_threads: bool,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) cancellation: Option<Cancellation>,
    pub(crate) is_recording: bool,
    pub(crate) resolution: Option<Resolution>,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) checkpoint_interval: Option<Duration>,
    /// Set only if there are several ranks.
    pub(crate) transport: Option<Arc<dyn Transport>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            relative_tolerance: 0.0,
            time_limit: None,
            max_cubes: u64::MAX,
            memory_limit: 1 << 31,
            threads: None,
            allows_threads: true,
            start: None,
            cancellation: None,
            is_recording: false,
            resolution: None,
            checkpoint: None,
            checkpoint_interval: None,
            transport: None,
        }
    }
}

impl Settings {
    const MAX_THREADS: usize = 4096;
    /// Tapes of this size do not count against the memory limit, as the program itself does not.
    pub(crate) const FREE_TAPE_BYTES: usize = 16 << 20;
    /// The room for a tape of even the smallest part of a sum.
    const LEAST_TAPE_ROOM: usize = 256 << 10;

    pub(crate) fn validate(&self, domain: &Domain) -> Result<(), Error> {
        if !(0.0..=f64::MAX).contains(&self.tolerance) {
            return Err(Error::invalid_setting(
                "tolerance",
                self.tolerance,
                "finite and not negative",
            ));
        }
        if !(0.0..=1.0).contains(&self.relative_tolerance) {
            return Err(Error::invalid_setting(
                "relative tolerance",
                self.relative_tolerance,
                "from 0 to 1",
            ));
        }
        if let Some(threads) = self
            .threads
            .filter(|threads| !(1..=Self::MAX_THREADS).contains(threads))
        {
            return Err(Error::invalid_setting(
                "number of threads",
                threads as f64,
                "from 1 to 4096",
            ));
        }
        if let Some(Resolution {
            box_size,
            max_boxes,
        }) = self.resolution
        {
            if !(0.0..=f64::MAX).contains(&box_size) {
                return Err(Error::invalid_setting(
                    "box size",
                    box_size,
                    "finite and not negative",
                ));
            }
            if max_boxes == 0 {
                return Err(Error::invalid_setting("limit on boxes", 0.0, "at least 1"));
            }
        }
        let Some(start) = &self.start else {
            return Ok(());
        };
        domain.check_holds(
            &start
                .iter()
                .map(|&x| Interval::point(x))
                .collect::<Vec<_>>(),
        )
    }

    /// The most threads that the search may use, or `None` for those of the current rayon pool.
    pub(crate) fn thread_limit(&self) -> Option<usize> {
        match self.threads {
            _ if !self.allows_threads => Some(1),
            // Ranks usually have a core each.
            None if self.transport.is_some() => Some(1),
            threads => threads,
        }
    }

    /// This process's rank, and the number of ranks.
    pub(crate) fn place(&self) -> (usize, usize) {
        match &self.transport {
            Some(transport) => (transport.rank(), transport.ranks()),
            None => (0, 1),
        }
    }

    /// Whether item `index` falls to this rank, if items are dealt out to the ranks in turn.
    pub(crate) fn is_dealt(&self, index: usize) -> bool {
        let (rank, ranks) = self.place();
        index % ranks == rank
    }

    /// The bytes that one tape may take, in a part that has this `share` of the function.
    pub(crate) fn tape_room(&self, share: f64) -> usize {
        let whole = self.memory_limit / 2 + Self::FREE_TAPE_BYTES;
        ((whole as f64 * share) as usize).clamp(Self::LEAST_TAPE_ROOM, whole)
    }

    /// The gap that counts as convergence when the best value is `upper_bound`.
    pub(crate) fn allowed_gap(&self, upper_bound: f64) -> f64 {
        let size = if upper_bound.is_finite() {
            upper_bound.abs()
        } else {
            0.0
        };
        self.tolerance.max(self.relative_tolerance * size)
    }
}
