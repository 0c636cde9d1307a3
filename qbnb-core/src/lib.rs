//! Certified global minimisation over a box, by quasi branch and bound.

pub mod arithmetic;
mod domain;
mod error;
mod expression;
pub mod objective;

pub use domain::Domain;
pub use error::Error;
pub use objective::Problem;
