//! Named instances of the test functions, with their known minima.
//!
//! Each minimum is from a closed form, or from Newton's method in multiple precision.

mod corpus;
mod entry;
mod hard;
mod held_out;
mod paper;

use std::sync::LazyLock;

pub use entry::{Entry, Group};

/// Every named problem: those of the paper, the rest of the corpus, the held-out and the hard.
///
/// ```
/// use qbnb_problems::{Group, catalogue};
///
/// assert_eq!(catalogue().iter().filter(|entry| entry.is_in(Group::DixonSzego)).count(), 9);
/// ```
#[must_use]
pub fn catalogue() -> &'static [Entry] {
    static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        [
            paper::ENTRIES,
            corpus::ENTRIES,
            held_out::ENTRIES,
            hard::ENTRIES,
        ]
        .concat()
    });
    &ALL
}

/// The problem of the [`catalogue()`] with this name.
///
/// ```
/// let entry = qbnb_problems::find("goldstein_price").unwrap();
/// assert_eq!(entry.minimum(), 3.0);
/// assert_eq!(entry.problem()?.value(&[0.0, -1.0])?, 3.0);
/// # Ok::<(), qbnb_core::Error>(())
/// ```
#[must_use]
pub fn find(name: &str) -> Option<&'static Entry> {
    catalogue().iter().find(|entry| entry.name() == name)
}
