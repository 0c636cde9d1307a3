//! The time limit and the cancellation that apply on a thread.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::scoped::with_value;

/// How long work may go on after a stop is due. Nearly every piece of work ends by itself within
/// it, and a stop between two pieces changes nothing that follows.
pub(super) const GRACE: Duration = Duration::from_millis(50);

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
    /// How long work may go on after `ends`.
    grace: Duration,
    cancellation: Option<Cancellation>,
    /// When the cancellation was first seen.
    cancelled: OnceLock<Instant>,
}

thread_local! {
    static CURRENT: RefCell<Deadline> = const { RefCell::new(Deadline(None)) };
    /// Whether the library's own loops heed the current deadline.
    static IS_BINDING: Cell<bool> = const { Cell::new(true) };
}

impl Deadline {
    /// One that passes after `time_limit` from now, or when `cancellation` is thrown.
    #[must_use]
    pub fn new(time_limit: Option<Duration>, cancellation: Option<Cancellation>) -> Self {
        Self::with_longer_grace(time_limit, cancellation, 0)
    }

    /// As [`new`](Self::new), with the grace after the time limit doubled as many times.
    pub(crate) fn with_longer_grace(
        time_limit: Option<Duration>,
        cancellation: Option<Cancellation>,
        doublings: u32,
    ) -> Self {
        let ends = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self((ends.is_some() || cancellation.is_some()).then(|| {
            Arc::new(Limits {
                ends,
                grace: GRACE * 2_u32.saturating_pow(doublings),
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
        with_value(&IS_BINDING, true, work)
    }

    /// Looks at the clock, which takes some tens of nanoseconds.
    ///
    /// # Errors
    /// [`Error::Interrupted`], from a twentieth of a second after the deadline has passed.
    pub fn check(&self) -> Result<(), Error> {
        self.check_allowing(Duration::ZERO)
    }

    fn check_allowing(&self, extra: Duration) -> Result<(), Error> {
        let Some(limits) = &self.0 else {
            return Ok(());
        };
        let is_over = |due: &Instant, grace: Duration| due.elapsed() >= grace + extra;
        let is_cancelled =
            self.is_cancelled() && is_over(limits.cancelled.get_or_init(Instant::now), GRACE);
        if is_cancelled || limits.ends.is_some_and(|ends| is_over(&ends, limits.grace)) {
            return Err(Error::Interrupted);
        }
        Ok(())
    }

    /// Checks the [current](Self::current) deadline, for one of the library's own loops.
    pub(crate) fn check_current() -> Result<(), Error> {
        Self::check_current_allowing(Duration::ZERO)
    }

    pub(super) fn check_current_allowing(extra: Duration) -> Result<(), Error> {
        let check = |current: &RefCell<Self>| current.borrow().check_allowing(extra);
        let checked = IS_BINDING.get().then(|| CURRENT.try_with(check).ok());
        checked.flatten().unwrap_or(Ok(()))
    }

    /// Whether the [current](Self::current) deadline has a time limit or a cancellation.
    pub(super) fn is_any_current() -> bool {
        CURRENT.try_with(|current| current.borrow().0.is_some()) == Ok(true)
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

/// `None` in place of an interruption, for work that the bounds do not need.
pub(crate) fn in_time<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Error::Interrupted) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Runs a closure of the user's, which has no way to pass on an interruption. It can still check the
/// current deadline, but what it calls of this library does not.
#[inline]
pub(crate) fn shielded<T>(work: impl FnOnce() -> T) -> T {
    with_value(&IS_BINDING, false, work)
}
