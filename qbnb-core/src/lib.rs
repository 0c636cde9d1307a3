//! Certified global minimisation over a box, by quasi branch and bound.

pub mod arithmetic;
mod domain;
mod error;
mod expression;
pub mod objective;
mod trace;

pub use domain::Domain;
pub use error::Error;
pub use objective::Problem;
pub use qbnb_macros::{problem, traceable};
pub use trace::Traced;
#[doc(hidden)]
pub use trace::support as __support;
pub use {nalgebra, num_traits};
