//! Lets loops over points look at the deadline often enough, and so rarely that it costs nothing.

use std::cell::Cell;

use qbnb_core::{Deadline, Error};

/// The operations between two looks at the deadline. They take some milliseconds at most.
pub(super) const STRIDE: usize = 1 << 23;

thread_local! {
    /// The operations since the last look. The count outlives a call, as many short ones add up.
    static SPENT: Cell<usize> = const { Cell::new(0) };
}

/// The deadline has passed. It takes no room, so an inner loop can return it for free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interrupted;

impl From<Interrupted> for Error {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

/// Announces work of at most about this many `operations`.
#[inline]
pub(super) fn spend(operations: usize) -> Result<(), Interrupted> {
    let spent = SPENT.get().saturating_add(operations);
    SPENT.set(spent);
    if spent < STRIDE { Ok(()) } else { look() }
}

/// Looks at the deadline now.
#[cold]
pub(super) fn look() -> Result<(), Interrupted> {
    Deadline::current().check().map_err(|_| Interrupted)?;
    SPENT.set(0);
    Ok(())
}

/// The `items`, each of which takes about this many `operations`.
pub(super) fn paced<T>(
    items: impl IntoIterator<Item = T>,
    operations: usize,
) -> impl Iterator<Item = Result<T, Interrupted>> {
    let items = items.into_iter();
    items.map(move |item| spend(operations).map(|()| item))
}

/// A deadline that has passed, with its grace.
#[cfg(test)]
pub(super) fn passed_deadline() -> Deadline {
    let deadline = Deadline::new(Some(std::time::Duration::ZERO), None);
    while deadline.check().is_ok() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    deadline
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_pieces_of_work_add_up_and_the_interruption_lasts_as_long_as_the_deadline() {
        look().unwrap();
        passed_deadline().apply(|| {
            let done = paced(0..100, STRIDE / 8).map_while(Result::ok).count();
            assert_eq!((done, spend(1)), (7, Err(Interrupted)));
        });
        assert_eq!(spend(1), Ok(()));
    }
}
