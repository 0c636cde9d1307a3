//! What becomes of a cube that stays open.

use crate::arithmetic::{Interval, Table, Vector};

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

/// The axis and the middle of the longest edge that can be halved, and the first of several equally
/// long. The axis is negative if there is none.
#[inline(always)]
pub(super) fn longest_edge<V: Vector>(edges: &Table, row: usize) -> (V, V) {
    let (half, zero) = (V::splat(0.5), V::splat(0.0));
    let (mut chosen, mut at, mut to_beat) = (V::splat(-1.0), zero, V::splat(f64::NEG_INFINITY));
    for (axis, edge) in edges.interval_vectors::<V>(row).enumerate() {
        let (middle, length) = (edge.midpoint(), half * edge.hi() - half * edge.lo());
        // Edges that were halved equally often differ by the rounding of their ends alone.
        let rounding = V::splat(4.0 * f64::EPSILON) * edge.magnitude();
        let wins = (length - rounding).gt(to_beat) & edge.lo().lt(middle) & middle.lt(edge.hi());
        chosen = V::select(wins, V::splat(axis as f64), chosen);
        at = V::select(wins, middle, at);
        to_beat = V::select(wins, length * V::splat(1.0 + 1e-12) + rounding, to_beat);
    }
    (chosen, at)
}
