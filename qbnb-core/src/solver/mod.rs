//! The search loop that composes a rule, a sampler and a strategy.

mod builder;
mod expansion;
mod frontier;
mod incumbent;
mod method;
mod progress;
mod proof;
mod search;
mod settings;
mod solution;
mod tree;
mod workers;

pub use builder::Solver;
pub use progress::Progress;
pub use search::Search;
pub use settings::Cancellation;
pub use solution::{Generation, Solution, SolveError, Status};
