//! How a time limit or a cancellation reaches the work that is under way.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::Error;

/// How long work may go on after a stop is due. Nearly every piece of work ends by itself within
/// it, and a stop between two pieces changes nothing that follows.
const GRACE: Duration = Duration::from_millis(50);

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

/// The time limit and the cancellation that apply to the work on a thread. The default has neither.
///
/// A search applies its own to every call that it makes of an objective or a rule. One that can
/// take longer than a few hundredths of a second should check it, and pass the error on. The search
/// then stops with valid bounds, and makes the call again if it is run on.
///
/// ```
/// use qbnb_core::{Deadline, Error};
///
/// fn slow_sum(terms: &[f64]) -> Result<f64, Error> {
///     let deadline = Deadline::current();
///     let chunks = terms.chunks(100_000);
///     chunks.map(|chunk| deadline.check().map(|()| chunk.iter().sum::<f64>())).sum()
/// }
///
/// assert_eq!(slow_sum(&[1.0, 2.0])?, 3.0);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Deadline(Option<Arc<Limits>>);

#[derive(Debug)]
struct Limits {
    ends: Option<Instant>,
    cancellation: Option<Cancellation>,
    /// When the cancellation was first seen.
    cancelled: OnceLock<Instant>,
}

thread_local! {
    static CURRENT: RefCell<Deadline> = const { RefCell::new(Deadline(None)) };
}

impl Deadline {
    /// One that passes after `time_limit` from now, or when `cancellation` is thrown.
    #[must_use]
    pub fn new(time_limit: Option<Duration>, cancellation: Option<Cancellation>) -> Self {
        let ends = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self((ends.is_some() || cancellation.is_some()).then(|| {
            Arc::new(Limits {
                ends,
                cancellation,
                cancelled: OnceLock::new(),
            })
        }))
    }

    /// The one that is [applied](Self::apply) on this thread. Other threads can share it.
    #[must_use]
    pub fn current() -> Self {
        // A destructor may ask while the thread's own variables are being dropped.
        CURRENT
            .try_with(|current| current.borrow().clone())
            .unwrap_or_default()
    }

    /// Runs `work` with this as the [current](Self::current) deadline.
    pub fn apply<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Deadline>);

        impl Drop for Restore {
            fn drop(&mut self) {
                if let Some(outer) = self.0.take() {
                    CURRENT.set(outer);
                }
            }
        }

        let _restore = Restore(CURRENT.try_with(|slot| slot.replace(self.clone())).ok());
        work()
    }

    /// Looks at the clock, which takes some tens of nanoseconds.
    ///
    /// # Errors
    /// [`Error::Interrupted`], from a twentieth of a second after the deadline has passed.
    pub fn check(&self) -> Result<(), Error> {
        let Some(limits) = &self.0 else {
            return Ok(());
        };
        let cancelled = self
            .is_cancelled()
            .then(|| *limits.cancelled.get_or_init(Instant::now));
        match cancelled.into_iter().chain(limits.ends).min() {
            Some(due) if due.elapsed() >= GRACE => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }

    /// Checks the [current](Self::current) deadline, without taking a share of it.
    pub(crate) fn check_current() -> Result<(), Error> {
        let checked = CURRENT.try_with(|current| current.borrow().check());
        checked.unwrap_or(Ok(()))
    }

    /// The time until the time limit, if there is one.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        let ends = self.0.as_ref()?.ends?;
        Some(ends.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        let cancellation = self
            .0
            .as_ref()
            .and_then(|limits| limits.cancellation.as_ref());
        cancellation.is_some_and(Cancellation::is_cancelled)
    }
}

/// Checks the current deadline now and then, in a loop whose steps take less than a microsecond.
#[derive(Debug)]
pub(crate) struct Pulse {
    until_check: usize,
}

impl Pulse {
    /// The steps between two checks.
    pub(crate) const STEPS: usize = 8192;

    pub(crate) fn new() -> Self {
        Self {
            until_check: Self::STEPS,
        }
    }

    #[inline]
    pub(crate) fn beat(&mut self) -> Result<(), Error> {
        self.beats(1)
    }

    #[inline]
    pub(crate) fn beats(&mut self, steps: usize) -> Result<(), Error> {
        if steps < self.until_check {
            self.until_check -= steps;
            return Ok(());
        }
        self.until_check = Self::STEPS;
        Deadline::check_current()
    }
}

/// Checks the current deadline between calls of unknown cost: after each if they are slow, and
/// ever more rarely if they are not. The first call is always made.
#[derive(Debug)]
pub(crate) struct CallPulse {
    until_check: usize,
    stride: usize,
    last_check: Option<Instant>,
}

impl CallPulse {
    const SLOW: Duration = Duration::from_millis(1);
    const LONGEST_STRIDE: usize = 64;

    pub(crate) fn new() -> Self {
        Self {
            until_check: 1,
            stride: 1,
            last_check: None,
        }
    }

    /// Comes before each call.
    #[inline]
    pub(crate) fn beat(&mut self) -> Result<(), Error> {
        if self.until_check == 0 {
            self.check()?;
        }
        self.until_check -= 1;
        Ok(())
    }

    #[cold]
    fn check(&mut self) -> Result<(), Error> {
        if CURRENT.try_with(|current| current.borrow().0.is_some()) != Ok(true) {
            self.until_check = usize::MAX;
            return Ok(());
        }
        let now = Instant::now();
        let is_quick = self.last_check.is_some_and(|last| now - last < Self::SLOW);
        self.stride = if is_quick {
            (8 * self.stride).min(Self::LONGEST_STRIDE)
        } else {
            1
        };
        (self.until_check, self.last_check) = (self.stride, Some(now));
        Deadline::check_current()
    }
}
