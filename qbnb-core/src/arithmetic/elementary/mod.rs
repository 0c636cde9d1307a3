//! The elementary functions, on lanes of floats and of intervals.
//!
//! A few kernels give an [`Estimate`](estimate::Estimate): a value with a bound on its error, which
//! docs/arithmetic.md derives. The other functions are composed from those in interval arithmetic.
//! Throughout, u is 2^-53, the largest relative error of one rounding to nearest.

mod angle;
mod estimate;
mod exponential;
mod hyperbolic;
mod logarithm;
mod power;
mod table;
#[cfg(test)]
mod tests;
mod trigonometric;

pub(super) use table::{binary_float, binary_interval, quotient, unary_float, unary_interval};
