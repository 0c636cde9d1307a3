//! What the code that the macros write calls. Not for use by hand, and not stable.
//!
//! A macro sees no types, so wherever an `f64` may have to become a `Traced`, or the reverse, it
//! leaves the choice to the compiler through the items here.

#![allow(missing_debug_implementations, missing_docs)]

mod callee;
mod entry;
mod forms;
mod loan;
mod numbers;
mod order;
mod search;
mod site;
mod total;

pub use callee::{Callee, NoCompanion, Unmarked};
pub use entry::{Point, build, ranges};
pub use forms::{Exclusive, Forms};
pub use numbers::{Numbers, real};
pub use order::Sides;
pub use site::{OnPoint, Site, Slot, never};

/// The traits whose methods the generated code calls.
pub mod methods {
    pub use super::callee::{Interchangeable as _, Marked as _, ReturnsTraced as _, Unlinked as _};
    pub use super::forms::{Compared as _, Uncompared as _};
    pub use super::site::{
        AlreadyTraced as _, AsIs as _, CopiedReceiver as _, Lift as _, LiftBorrowed as _,
        Lower as _, LowerBorrowed as _, RealReceiver as _, Scalar as _,
    };
    pub use super::total::{IteratorTotal as _, MatrixTotal as _};
}
