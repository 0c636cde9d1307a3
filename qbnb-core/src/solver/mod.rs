//! The search loop that composes a rule, a sampler and a strategy.

mod builder;
mod checkpoint;
mod clock;
mod cluster;
mod expansion;
mod forest;
mod frontier;
mod incumbent;
mod method;
mod minimizers;
mod polishing;
mod progress;
mod proof;
mod round;
mod search;
mod set_up;
mod settings;
mod solution;
mod summary;
mod transport;
mod tree;
mod verdict;
mod wire;
mod workers;

pub use builder::Solver;
#[cfg(feature = "mpi")]
pub use cluster::Mpi;
pub use minimizers::{Minimizers, Region};
pub use progress::Progress;
pub use search::Search;
pub use solution::{Generation, Solution, SolveError, Status};
pub use transport::Transport;
