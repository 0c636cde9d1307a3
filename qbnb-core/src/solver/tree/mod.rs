//! Branch and bound on one objective: the whole problem, or one independent part of it.
//!
//! A tree works in *rounds*. Its strategy chooses some open cubes, threads split them in *units*,
//! and the tree takes in their descendants in order, and at the end the best sample.

mod closed_cubes;
mod frontier;
mod generations;
mod incumbent;
mod memory;
mod open_cubes;
mod pending_splits;
mod queue;
mod rests;
mod search_tree;
mod snapshot;
mod splitter;
mod subproblem;
mod totals;
mod workers;

pub(super) use frontier::Place;
pub use generations::Generation;
pub(super) use memory::Memory;
pub(super) use search_tree::Tree;
pub(super) use snapshot::{Handover, KnownPoints, Snapshot};
pub(super) use subproblem::compose;
pub(super) use totals::RankTotals;
pub(super) use workers::Workers;
