//! Something that a problem builds when it is first asked for, if there is time and room.

use std::sync::{Mutex, OnceLock, TryLockError};
use std::time::Duration;

use crate::arithmetic::check_environment;
use crate::deadline::Deadline;
use crate::error::Error;
use crate::expression::{Effort, room};

/// How long a thread waits for another one's build before it looks at its own deadline again.
const NAP: Duration = Duration::from_micros(200);

/// What a caller gets depends on its own room alone, and not on who asked before.
#[derive(Debug)]
pub(super) struct OnDemand<T> {
    /// The outcome of a build that ran to its end, and the bytes that it needed.
    built: OnceLock<(Result<T, Error>, usize)>,
    /// The bytes that a build is known to need at least. The thread that builds holds the lock.
    least_bytes: Mutex<usize>,
}

impl<T> Default for OnDemand<T> {
    fn default() -> Self {
        Self {
            built: OnceLock::new(),
            least_bytes: Mutex::new(0),
        }
    }
}

impl<T> OnDemand<T> {
    /// The value, if it is built and this thread has room for it.
    #[inline]
    pub(super) fn get(&self) -> Option<&T> {
        let (outcome, bytes) = self.built.get()?;
        outcome.as_ref().ok().filter(|_| *bytes <= room())
    }

    /// The value, which `build` makes unless an earlier call has. A build that is broken off leaves
    /// nothing behind.
    #[inline]
    pub(super) fn get_or_build(
        &self,
        build: impl FnOnce(&mut Effort) -> Result<T, Error>,
    ) -> Result<&T, Error> {
        let (outcome, bytes) = self.built.get().map_or_else(|| self.build(build), Ok)?;
        if *bytes > room() {
            return Err(Effort::refusal(room()));
        }
        outcome.as_ref().map_err(Error::clone)
    }

    #[cold]
    fn build(
        &self,
        build: impl FnOnce(&mut Effort) -> Result<T, Error>,
    ) -> Result<&(Result<T, Error>, usize), Error> {
        let mut least_bytes = loop {
            match self.least_bytes.try_lock() {
                Ok(guard) => break guard,
                Err(TryLockError::Poisoned(poisoned)) => break poisoned.into_inner(),
                Err(TryLockError::WouldBlock) => {
                    Deadline::check_current()?;
                    std::thread::sleep(NAP);
                }
            }
        };
        if let Some(built) = self.built.get() {
            return Ok(built);
        } else if *least_bytes > room() {
            return Err(Effort::refusal(room()));
        }
        // A constant that was folded in another mode would stay wrong after the mode is restored.
        check_environment()?;
        let mut effort = Effort::new(room());
        let outcome = build(&mut effort);
        *least_bytes = effort.peak().max(*least_bytes);
        match outcome {
            Err(Error::Interrupted) => Err(Error::Interrupted),
            Err(error) if effort.peak() > room() => Err(error),
            outcome => Ok(self.built.get_or_init(|| (outcome, effort.peak()))),
        }
    }
}
