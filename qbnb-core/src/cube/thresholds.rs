//! When a cube is discarded, and when it needs no more work.

use crate::arithmetic::Vector;

/// The levels against which bounds are judged, and how much work a cube is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Thresholds {
    /// The best value known. A cube whose bound is above it holds no minimiser.
    pub(crate) upper_bound: f64,
    /// A cube whose bound reaches this needs no more work.
    pub(crate) cutoff: f64,
    /// The gap that is asked for.
    pub(crate) tolerance: f64,
    /// A bit for each account of watched rules that is not worth its cost at present.
    pub(crate) resting: u64,
}

impl Thresholds {
    /// Thresholds that discard only the cubes with an infinite bound.
    pub(crate) const NONE: Self = Self {
        upper_bound: f64::INFINITY,
        cutoff: f64::INFINITY,
        tolerance: 0.0,
        resting: 0,
    };

    #[inline(always)]
    pub(crate) fn discards<V: Vector>(&self, bound: V) -> V::Mask {
        bound.gt(V::splat(self.upper_bound.min(f64::MAX)))
    }
}
