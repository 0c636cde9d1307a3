//! Proofs that a sceptic can check, and the record of a search from which they are made.
//!
//! ```
//! use qbnb_core::certificate::Certificate;
//! use qbnb_core::{Solver, problem};
//!
//! #[problem(domain = [-2.0..=2.0])]
//! fn well(&[x]: &[f64; 1]) -> f64 {
//!     x.powi(4) - 2.0 * x * x + 0.5 * x
//! }
//!
//! let problem = well::problem()?;
//! let mut search = Solver::new().record(true).start(&problem)?;
//! let solution = search.run()?;
//! let text = search.certificate()?.to_string();
//!
//! let certificate: Certificate = text.parse()?;
//! assert_eq!(certificate.lower_bound(), solution.lower_bound());
//! #[cfg(feature = "inari")]
//! certificate.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "inari")]
mod checker;
mod error;
mod history;
mod proof;
mod prune;
mod text;

pub use crate::cube::Reason;
#[cfg(feature = "inari")]
pub use checker::{Rejection, Verified};
pub use error::CertificateError;
pub(crate) use history::History;
pub use history::Visit;
pub use proof::Certificate;
pub(crate) use proof::Subject;
