//! Floats and intervals, alone or on SIMD lanes, rounded outward.

mod interval;
mod operation;

pub use interval::Interval;
pub(crate) use operation::{Binary, Unary};
