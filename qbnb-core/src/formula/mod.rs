//! A problem's formula as a list of steps, and two tools that work on one.
//!
//! Each step comes after its operands, so a loop over them is a forward pass, and the reverse loop a
//! backward one. This finds the variables that each term depends on:
//!
//! ```
//! use qbnb_core::Problem;
//! use qbnb_core::formula::Step;
//!
//! let problem = Problem::trace(vec![0.0..=1.0; 3], |x| (x[0] * x[2]).sin() + 3.0 * x[1])?;
//! let formula = problem.formula()?;
//! assert_eq!(formula.to_string(), "f = sin(x0 * x2) + 3 * x1");
//!
//! let mut variables: Vec<u64> = Vec::new();
//! for step in formula.steps() {
//!     variables.push(match step {
//!         Step::Variable(axis) => 1 << axis,
//!         _ => step.operands().fold(0, |all, operand| all | variables[operand]),
//!     });
//! }
//! let terms = formula.steps()[formula.root()].operands();
//! assert!(terms.map(|term| variables[term]).eq([0b101, 0b010]));
//! # Ok::<(), qbnb_core::Error>(())
//! ```
//!
//! [`Propagator`] and [`AffineForms`] are written on these steps alone, and work on lanes.

mod affine;
mod display;
mod projection;
mod propagator;
mod steps;

pub use affine::{AffineForms, LinearEnclosure};
pub use propagator::Propagator;
pub use steps::{Constraint, Formula, Step};
