//! Cubes at rest, between the batches that bound them.

mod list;
mod split;
mod state;

pub(crate) use list::CubeList;
pub(crate) use split::Split;
pub(crate) use state::CubeState;
