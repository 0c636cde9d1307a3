//! Lets a loop look at the deadline often enough, and so rarely that it costs nothing.

use std::time::{Duration, Instant};

use super::limits::{Deadline, GRACE};
use crate::error::Error;

/// Checks the [current](Deadline::current) deadline once in some thousands of steps, so that a loop
/// can heed it at no cost. A step is work of less than a microsecond, such as one operation.
///
/// ```
/// use qbnb_core::{Error, Pulse};
///
/// fn sum_of_rows(rows: &[Vec<f64>]) -> Result<f64, Error> {
///     let (mut sum, mut pulse) = (0.0, Pulse::new());
///     for row in rows {
///         pulse.beats(row.len())?;
///         sum += row.iter().sum::<f64>();
///     }
///     Ok(sum)
/// }
///
/// assert_eq!(sum_of_rows(&[vec![1.0, 2.0]])?, 3.0);
/// # Ok::<(), Error>(())
/// ```
///
/// It never interrupts the closure of a [`BlackBox`](crate::BlackBox), which has no way to pass the
/// error on.
#[derive(Debug)]
pub struct Pulse {
    until_check: usize,
    extra_grace: Duration,
}

impl Default for Pulse {
    fn default() -> Self {
        Self::new()
    }
}

impl Pulse {
    /// The steps between two checks.
    pub(crate) const STEPS: usize = 8192;

    /// One that has counted no step.
    #[must_use]
    pub fn new() -> Self {
        Self {
            until_check: Self::STEPS,
            extra_grace: Duration::ZERO,
        }
    }

    /// One that lets work finish which begins when other work has just been broken off.
    pub(crate) fn patient() -> Self {
        Self {
            extra_grace: GRACE,
            ..Self::new()
        }
    }

    /// Counts one step.
    ///
    /// # Errors
    /// As [`Deadline::check`].
    #[inline]
    pub fn beat(&mut self) -> Result<(), Error> {
        self.beats(1)
    }

    /// Counts several steps.
    ///
    /// # Errors
    /// As [`Deadline::check`].
    #[inline]
    pub fn beats(&mut self, steps: usize) -> Result<(), Error> {
        if steps < self.until_check {
            self.until_check -= steps;
            return Ok(());
        }
        self.until_check = Self::STEPS;
        Deadline::check_current_allowing(self.extra_grace)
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
        if !Deadline::is_any_current() {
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
