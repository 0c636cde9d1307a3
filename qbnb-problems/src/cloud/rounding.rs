//! What rounding does to distances.

use qbnb_core::arithmetic::Interval;
use qbnb_core::rule::Cube;

/// How far `cube` reaches along each axis from its centre, as that is rounded.
pub(super) fn half_widths(cube: &Cube<'_>) -> Vec<f64> {
    let reach = |edge: Interval| (edge.hi() - edge.midpoint()).max(edge.midpoint() - edge.lo());
    cube.edges().map(reach).collect()
}

/// The interval that ends at `value` and is as wide as its usual rounding error, for a mean over
/// `count` points within `radius` of the origin. A search does not try for a smaller gap.
pub(super) fn with_noise(value: f64, count: usize, radius: f64) -> Option<Interval> {
    // Each distance is off by a few units of the radius, and the errors of a sum add up at random.
    let blur = 4.0 * f64::EPSILON * radius;
    let summing = 2.0 * f64::EPSILON * (count as f64).sqrt() * value;
    Interval::new(value - summing - blur * (value.sqrt() + blur), value)
}
