//! The search loop that composes a rule, a sampler and a strategy.
//!
//! Each module imports only from those above it here.
//!
//! | Module | Job |
//! |---|---|
//! | `status`, `encoding` | Why a search stops, and cubes as bytes. |
//! | `minimizers` | Boxes that hold every global minimiser. |
//! | `config` | What the caller asks for. |
//! | `tree` | Branch and bound on the whole function, or on one independent part of it. |
//! | `scheduling` | The trees of one process: their set-up, their turns, and the limits. |
//! | `results` | Progress, solutions and certificates. |
//! | `cluster` | One search on many ranks. |
//! | `checkpoint` | Saving and resuming. |
//! | `search`, `builder` | [`Search`] and [`Solver`]. |

mod builder;
mod checkpoint;
mod cluster;
mod config;
mod encoding;
mod minimizers;
mod results;
mod scheduling;
mod search;
mod status;
mod tree;

pub use builder::Solver;
#[cfg(feature = "mpi")]
pub use cluster::Mpi;
pub use config::Transport;
pub use minimizers::{Minimizers, Region};
pub use results::{Progress, Solution, SolveError};
pub use search::Search;
pub use status::Status;
pub use tree::Generation;
