//! What is minimised.

mod problem;

pub use problem::Problem;
