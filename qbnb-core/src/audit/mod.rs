//! Tries a rule on cubes around known minimisers, to find out whether it is valid and how good.
//!
//! ```
//! use qbnb_core::{BlackBox, audit::Audit, rule::Qbnb2};
//!
//! let parabola = BlackBox::new([-1.0..=2.0], |x| x[0] * x[0])?;
//! let audit = Audit::new(&parabola, [[0.0]]);
//!
//! let report = audit.check(&Qbnb2::new(2.0))?;
//! assert!(report.is_valid());
//! assert_eq!(report.order().map(f64::round), Some(2.0));
//!
//! assert!(!audit.check(&Qbnb2::new(1.9))?.is_valid());
//! # Ok::<(), qbnb_core::Error>(())
//! ```

mod checker;
mod cubes;
mod report;
mod rounding;
mod trial;

pub use checker::Audit;
pub use report::{Fault, Report, Violation};
