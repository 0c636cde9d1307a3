//! The first word of each record after the header. Every later release has to read these.

pub(super) const END: u64 = 0;
/// A [`Snapshot`](crate::solver::tree::Snapshot) of one tree on one rank.
pub(super) const ACCOUNT: u64 = 1;
pub(super) const OPEN: u64 = 2;
pub(super) const WAITING: u64 = 3;
pub(super) const ASIDE: u64 = 4;
