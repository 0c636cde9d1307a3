//! What a search is asked for, and when it stops.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::minimizers::Resolution;
use super::transport::Transport;
use crate::arithmetic::Interval;
use crate::domain::Domain;
use crate::error::Error;

/// A switch with which another thread stops a search. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A switch that is not yet thrown.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every search that watches this switch, with valid bounds.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets searches run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the switch is thrown.
    #[must_use]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Watches a flag that something else sets, such as a signal handler.
impl From<Arc<AtomicBool>> for Cancellation {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) tolerance: f64,
    pub(super) relative_tolerance: f64,
    pub(super) time_limit: Option<Duration>,
    pub(super) max_cubes: u64,
    pub(super) memory_limit: usize,
    pub(super) threads: Option<usize>,
    pub(super) start: Option<Vec<f64>>,
    pub(super) cancellation: Option<Cancellation>,
    pub(super) is_recording: bool,
    pub(super) resolution: Option<Resolution>,
    pub(super) checkpoint: Option<PathBuf>,
    pub(super) checkpoint_interval: Option<Duration>,
    /// Set only if there are several ranks.
    pub(super) transport: Option<Arc<dyn Transport>>,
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

    pub(super) fn validate(&self, domain: &Domain) -> Result<(), Error> {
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

    /// This process's rank, and the number of ranks.
    pub(super) fn place(&self) -> (usize, usize) {
        (self.transport.as_ref()).map_or((0, 1), |transport| (transport.rank(), transport.ranks()))
    }

    /// The gap that counts as convergence when the best value is `upper_bound`.
    pub(super) fn allowed_gap(&self, upper_bound: f64) -> f64 {
        let size = if upper_bound.is_finite() {
            upper_bound.abs()
        } else {
            0.0
        };
        self.tolerance.max(self.relative_tolerance * size)
    }
}
