//! What a search returns, put together from its trees.

mod best_point;
mod certificate;
mod progress;
mod solution;
mod solve_error;

pub(super) use certificate::{certificate, visits};
pub use progress::Progress;
pub use solution::Solution;
pub use solve_error::SolveError;
