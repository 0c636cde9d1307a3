//! Cubes as columns of floats, so that they are halved, bounded and sorted out on SIMD lanes.

mod cubes;
mod loading;
mod parents;
mod states;
mod unloading;

pub(super) use cubes::{CubeColumns, Moves, Paused};
pub(crate) use parents::Parents;
pub(super) use unloading::Destinations;
