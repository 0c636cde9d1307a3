//! What becomes of a cube that stays open.

use crate::arithmetic::Interval;

/// How a cube gives rise to the next ones.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Split {
    /// Two cubes, either side of a plane strictly inside the edge.
    Across { axis: u32, at: f64 },
    /// The cube itself, bounded once more.
    Whole,
    /// None: no smaller cube would have a better bound.
    Never,
}

impl Split {
    /// A split of `edge` at `at`, if that leaves something on both sides.
    #[inline]
    pub(crate) fn across(axis: usize, edge: Interval, at: f64) -> Option<Self> {
        (edge.lo() < at && at < edge.hi()).then_some(Self::Across {
            axis: axis as u32,
            at,
        })
    }
}
