//! Certified global minimisation over a box, by quasi branch and bound.
//!
//! ```
//! use qbnb_core::{Solver, Status, problem};
//!
//! #[problem(domain = [0.0..=1.0])]
//! fn entropy(&[p]: &[f64; 1]) -> f64 {
//!     p * p.ln()
//! }
//!
//! let solution = Solver::new().minimize(&entropy::problem()?)?;
//! assert_eq!(solution.status(), Status::Converged);
//! assert!((solution.lower_bound() + (-1.0_f64).exp()).abs() <= 1e-8);
//! # Ok::<(), qbnb_core::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Minimise a function | [`#[problem]`](macro@problem), [`Solver`], [`Solution`] |
//! | Get derivatives and Lipschitz constants | [`Problem`] |
//! | Minimise a closure from its values alone | [`BlackBox`] |
//! | Step, save and resume a search | [`Search`] |
//! | Have a result checked independently | [`certificate`] |
//! | Use the paper's algorithms, or write your own | [`rule`], [`sampler`], [`strategy`], [`audit`] |
//! | Walk a formula, or evaluate it in your own arithmetic | [`formula`], [`arithmetic::Number`] |
//! | Minimise over a second, easy variable too | [`conditional`] |
//!
//! The features `serde`, `inari` and `mpi` add serialisation, the certificate checker, and searches
//! on many machines. The manual is in the `docs` folder of the repository.

// `#[derive(Rule)]` names this crate as any other would.
extern crate self as qbnb_core;

pub mod arithmetic;
pub mod audit;
pub mod certificate;
pub mod conditional;
mod cube;
mod deadline;
mod domain;
mod error;
mod expression;
pub mod formula;
pub mod objective;
pub mod rule;
pub mod sampler;
mod scoped;
#[cfg(feature = "serde")]
mod serialisation;
mod solver;
mod storage;
pub mod strategy;
mod trace;

pub use deadline::{Cancellation, Deadline, Pulse};
pub use domain::Domain;
pub use error::{Contradiction, Error};
pub use objective::{BlackBox, Problem};
pub use qbnb_macros::{problem, traceable};
#[cfg(feature = "mpi")]
pub use solver::Mpi;
pub use solver::{
    Generation, Minimizers, Progress, Region, Search, Solution, SolveError, Solver, Status,
    Transport,
};
pub use storage::{CheckpointError, output_file};
pub use trace::Traced;
#[doc(hidden)]
pub use trace::support as __support;
pub use {nalgebra, num_traits};
