//! One search on many ranks.
//!
//! The ranks work alone for an *epoch*, and then meet: each tells all others its bounds and how
//! much it has left, and the poor get cubes from the rich. Every rank takes every decision from the
//! same reports, so there is no master, and between two meetings no cube is on its way anywhere.

mod balance;
mod link;
#[cfg(feature = "mpi")]
mod mpi;
#[cfg(feature = "mpi")]
mod mpi_messages;
mod report;
mod team;

#[cfg(feature = "mpi")]
pub use self::mpi::Mpi;
pub(super) use link::Link;
pub(super) use team::Team;
