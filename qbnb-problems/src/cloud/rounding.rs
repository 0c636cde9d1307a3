//! What rounding does to distances.

use qbnb_core::arithmetic::Interval;
use qbnb_core::rule::Cube;

/// How far `cube` reaches along each axis from its centre, as that is rounded.
pub(super) fn half_widths(cube: &Cube<'_>) -> Vec<f64> {
    let reach = |edge: Interval| (edge.hi() - edge.midpoint()).max(edge.midpoint() - edge.lo());
    cube.edges().map(reach).collect()
}

/// The rounding of a mean squared distance over `count` points within `radius` of the origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rounding {
    pub(super) count: usize,
    pub(super) radius: f64,
}

impl Rounding {
    /// `value`, give or take its usual error. A search does not try for a smaller gap.
    pub(super) fn around(self, value: f64) -> Option<Interval> {
        Interval::new(value - self.error(value), value + self.error(value))
    }

    /// Lowers a `bound` that was worked out from the `value` at a cube's centre, and so has its error.
    pub(super) fn lower(self, bound: f64, value: f64) -> f64 {
        // Equal terms round alike, so the part of the sum that cancels gets its worst error.
        let cancelled = (self.count + 8) as f64 * f64::EPSILON * (value - bound).max(0.0);
        (bound - cancelled - self.error(value)).max(0.0)
    }

    fn error(self, value: f64) -> f64 {
        // Each distance is off by a unit or two of the radius, for the centring and the motion. The
        // errors of a sum add up at random.
        let blur = 2.0 * f64::EPSILON * self.radius;
        let summing = f64::EPSILON * (self.count as f64).sqrt() * value;
        summing + blur * (value.sqrt() + blur)
    }
}
