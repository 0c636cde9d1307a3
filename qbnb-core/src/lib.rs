//! Certified global minimisation over a box, by quasi branch and bound.

pub mod arithmetic;
pub mod audit;
pub mod certificate;
pub mod conditional;
mod cube;
mod domain;
mod error;
mod expression;
pub mod objective;
pub mod rule;
pub mod sampler;
#[cfg(feature = "serde")]
mod serialisation;
mod solver;
mod storage;
pub mod strategy;
mod trace;

pub use domain::Domain;
pub use error::{Contradiction, Error};
pub use objective::{BlackBox, Problem};
pub use qbnb_macros::{problem, traceable};
#[cfg(feature = "mpi")]
pub use solver::Mpi;
pub use solver::{
    Cancellation, Generation, Minimizers, Progress, Region, Search, Solution, SolveError, Solver,
    Status, Transport,
};
pub use storage::CheckpointError;
pub use trace::Traced;
#[doc(hidden)]
pub use trace::support as __support;
pub use {nalgebra, num_traits};
