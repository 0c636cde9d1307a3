//! Search strategies: which open cubes are split next.

mod best_first;
mod selection;
mod traits;

pub use best_first::BestFirst;
pub(crate) use selection::{Budget, Fate};
pub use selection::{OpenCube, Selection};
pub use traits::Strategy;
