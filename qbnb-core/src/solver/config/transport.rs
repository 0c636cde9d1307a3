//! The seam for spreading a search over many processes.

use std::{fmt, io};

/// Connects the ranks that share a search. With the feature `mpi`, `Mpi` is one.
///
/// It serves one search at a time.
pub trait Transport: fmt::Debug + Send + Sync {
    /// The number of this rank, from 0.
    fn rank(&self) -> usize;

    /// How many ranks there are.
    fn ranks(&self) -> usize;

    /// Sends `outgoing[r]` to each rank r, this one included, and returns what each sent to this
    /// one. Every rank calls it equally often.
    ///
    /// # Errors
    /// If a rank has left, or cannot be reached.
    fn exchange(&self, outgoing: &[&[u8]]) -> io::Result<Vec<Vec<u8>>>;

    /// Whether this process may have more than one thread. If not, a search starts none.
    fn allows_threads(&self) -> bool {
        true
    }
}
