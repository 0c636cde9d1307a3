//! Functions f(x) = min over y of E(x, y), where the inner problem is easy (Appendix B).
//!
//! Such an f has kinks, but at a minimiser it is touched from above by the smooth E(·, y*), and that
//! is all that a quasi-lower bound needs. Implement [`Conditional`] and use [`qbnb2`] or
//! [`constrained_qbnb2`]. If y has finitely many values, a [`Family`] does that for you, and
//! [`Infimum`] bounds it with any rule:
//!
//! ```
//! use qbnb_core::conditional::{Family, Infimum};
//! use qbnb_core::rule::Auto;
//! use qbnb_core::{Solver, problem};
//!
//! #[problem(domain = [0.0..=1.0])]
//! fn misfit(&[x]: &[f64; 1], harmonic: f64) -> f64 {
//!     (harmonic * x - 2.0).powi(2) + (x - 0.7).powi(2)
//! }
//!
//! let family = Family::new([1.0, 2.0, 3.0, 4.0], |&harmonic| misfit::problem(harmonic))?;
//! let solution = Solver::new().rule(Infimum::new(Auto)).minimize_conditional(&family)?;
//! assert_eq!(*solution.inner(), 3.0);
//! assert!((solution.upper_bound() - 0.001).abs() < 1e-8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod family;
mod infimum;
mod solution;
mod traits;
mod uniform;

pub use family::Family;
pub use infimum::Infimum;
pub use solution::ConditionalSolution;
pub use traits::Conditional;
pub use uniform::{Alternation, Uniform, constrained_qbnb2, qbnb2};
