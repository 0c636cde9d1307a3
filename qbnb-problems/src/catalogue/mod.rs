//! Named instances of the test functions, with their known minima.

mod entry;
mod table;

pub use entry::{Entry, Group};

/// Every named problem: the corpus, the paper's `rastrigin`, and the hard problems.
///
/// ```
/// use qbnb_problems::{Group, catalogue};
///
/// assert_eq!(catalogue().iter().filter(|entry| entry.is_in(Group::DixonSzego)).count(), 9);
/// ```
#[must_use]
pub fn catalogue() -> &'static [Entry] {
    table::ENTRIES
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
