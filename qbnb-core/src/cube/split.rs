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

    /// Halves the longest edge that can be halved, and the first of several equally long.
    #[inline]
    pub(crate) fn longest_edge(edges: &[Interval]) -> Option<Self> {
        let (mut split, mut to_beat) = (None, -1.0);
        for (axis, &edge) in edges.iter().enumerate() {
            // Edges that were halved equally often differ by the rounding of their ends alone.
            let (length, rounding) = (
                0.5 * edge.hi() - 0.5 * edge.lo(),
                4.0 * f64::EPSILON * edge.magnitude(),
            );
            if length - rounding > to_beat || split.is_none() {
                if let Some(across) = Self::across(axis, edge, edge.midpoint()) {
                    (split, to_beat) = (Some(across), length * (1.0 + 1e-12) + rounding);
                }
            }
        }
        split
    }
}
