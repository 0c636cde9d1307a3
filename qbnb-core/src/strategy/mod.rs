//! Search strategies: which open cubes are split next.

mod best_first;
mod breadth_first;
mod depth_first;
mod selection;
mod traits;

pub use best_first::BestFirst;
pub use breadth_first::{AlgorithmOne, BreadthFirst};
pub use depth_first::DepthFirst;
pub(crate) use selection::{Budget, Fate};
pub use selection::{OpenCube, Selection};
pub use traits::Strategy;
