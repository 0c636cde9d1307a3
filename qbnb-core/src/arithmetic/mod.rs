//! Floats and intervals, alone or on SIMD lanes, rounded outward.
//!
//! An [`Interval`] holds every value that the exact computation could give:
//!
//! ```
//! use qbnb_core::arithmetic::Interval;
//!
//! let x = Interval::new(-1.0, 2.0).unwrap();
//! let y = x.square().exp() - Interval::from(1.0);
//! assert_eq!(y.lo(), 0.0);
//! assert_eq!(format!("{y:.3}"), "[0.000, 53.599]");
//! ```
//!
//! The same code runs on several intervals at once, one in each lane of a [`Vector`], inside a
//! [`Kernel`]. Every [`InstructionSet`] gives the same bits.
//!
//! To evaluate problems in an arithmetic of your own, implement [`Number`].

/// Evaluates an expression in a function of its own, so that its code exists once for each vector.
macro_rules! out_of_line {
    ($body:expr) => {
        V::out_of_line(
            #[inline(always)]
            move || $body,
        )
    };
}

mod decimal;
mod elementary;
mod environment;
mod interval;
mod linearisation;
mod number;
mod operation;
#[cfg(feature = "inari")]
mod reference;
mod scalar;
mod simd;
mod slopes;
mod sum;
mod table;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use decimal::Decimal;
pub(crate) use environment::check_environment;
pub use interval::Interval;
pub use linearisation::Linearisation;
pub use number::Number;
pub use operation::{Binary, Unary};
pub(crate) use scalar::Arithmetic;
pub use scalar::Scalar;
pub(crate) use simd::dispatch_scalar;
pub use simd::{InstructionSet, Kernel, UnsupportedInstructionSet, dispatch};
pub(crate) use sum::{sum_down, sum_up};
pub use table::Table;
pub(crate) use vector::ROUNDER;
pub(crate) use vector::finite_or_nan;
pub use vector::{Mask, Vector, rows_in};
