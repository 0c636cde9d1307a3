//! A value whose making cannot be interrupted, but the wait for which can.

use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use std::{fmt, thread};

use crate::cloud::pace::{Interrupted, look};

type Maker<T> = Box<dyn FnOnce() -> T + Send + UnwindSafe>;

/// A value that is made once. The thread that makes it holds a second reference until it is done.
pub(super) struct Background<T>(Arc<LazyLock<T, Maker<T>>>);

impl<T: Send + Sync + 'static> Background<T> {
    /// Starts to `make` the value on a thread of its own if that `is_slow`, and otherwise leaves it
    /// to the first use. The thread works on after an interruption, so the next run loses nothing.
    pub(super) fn new(
        is_slow: bool,
        make: impl FnOnce() -> T + Send + UnwindSafe + 'static,
    ) -> Self {
        let value = Arc::new(LazyLock::new(Box::new(make) as Maker<T>));
        if is_slow {
            let shared = Arc::clone(&value);
            // If the system has no thread to give, the first use makes the value.
            let _ = thread::Builder::new().spawn(move || {
                LazyLock::force(&shared);
            });
        }
        Self(value)
    }

    /// Waits for the value until the deadline.
    pub(super) fn get(&self) -> Result<&T, Interrupted> {
        while Arc::strong_count(&self.0) > 1 {
            look()?;
            thread::sleep(Duration::from_millis(1));
        }
        Ok(LazyLock::force(&self.0))
    }
}

impl<T> fmt::Debug for Background<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Background").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::cloud::pace::passed_deadline;

    #[test]
    fn a_wait_that_is_given_up_can_be_taken_up_again() {
        let (sender, receiver) = mpsc::channel();
        let value = Background::new(true, move || receiver.recv().unwrap());
        assert_eq!(passed_deadline().apply(|| value.get()), Err(Interrupted));
        sender.send(7).unwrap();
        assert_eq!(value.get(), Ok(&7));
    }
}
