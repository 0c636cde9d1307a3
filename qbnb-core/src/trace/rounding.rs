//! The values that a compiled function may return, if it is a recorded formula up to rounding.
//!
//! The formula is evaluated in intervals, and each node is widened by more than the compiled
//! function's own error in that step. By induction each interval holds the float that the
//! function has there, so cancellation and ill conditioning widen the result as they should.

use super::recording::{Record, Value};
use crate::arithmetic::{Arithmetic, Binary, Interval, Unary};
use crate::expression::{Graph, Node, PerNode};

/// What the floats of the compiled function lose.
#[derive(Clone, Copy, Debug)]
pub struct Rounding {
    /// The relative error allowed for one step.
    step: f64,
    /// The absolute error allowed for an underflow.
    least: f64,
    /// Past this size a square inside a library function, such as `acosh`, may overflow.
    largest: f64,
}

impl Rounding {
    /// A mathematical library errs by a few units in the last place. The rest is for sums taken in
    /// another order, as a matrix product of floats is.
    const UNITS_PER_STEP: f64 = 1024.0;

    pub(super) const DOUBLE: Self = Self {
        step: Self::UNITS_PER_STEP * f64::EPSILON,
        least: f64::MIN_POSITIVE,
        largest: 1e150,
    };

    pub(super) const SINGLE: Self = Self {
        step: Self::UNITS_PER_STEP * f32::EPSILON as f64,
        least: f32::MIN_POSITIVE as f64,
        largest: 1e18,
    };

    /// Whether rounding may be why the function gives `value` at `point`, and its formula `formula`.
    pub(super) fn explains(self, record: &Record, point: &[f64], formula: f64, value: f64) -> bool {
        // The last step alone explains this much, which spares most points the intervals.
        (formula - value).abs() <= self.step * formula.abs()
            || self.enclose(&record.graph, point)[record.root]
                .is_none_or(|range| range.contains(value))
    }

    /// Whether the function may panic at `point`, as `clamp` does on NaN or crossed limits.
    pub(super) fn may_panic(self, record: &Record, point: &[f64]) -> bool {
        if record.clamps.is_empty() {
            return false;
        }
        let ranges = self.enclose(&record.graph, point);
        let range = |limit| match limit {
            Value::Constant(value) => Some(Interval::point(value)),
            Value::Node { id, .. } => ranges[id],
            Value::Lost => None,
        };
        !record.clamps.iter().all(|&[min, max]| {
            let limits = range(min).zip(range(max));
            limits.is_some_and(|(min, max)| min.hi() <= max.lo())
        })
    }

    /// A range for each node, or `None` if the function may have met a NaN or an overflow by then.
    /// It could return anything after that, since `max` drops a NaN and `recip` an infinity.
    fn enclose(self, graph: &Graph, point: &[f64]) -> PerNode<Option<Interval>> {
        let mut ranges = PerNode::new(graph, None);
        for id in graph.ids() {
            let range = match graph.node(id) {
                // Widening these too covers a function whose error is that of a nearby argument.
                Node::Variable(axis) => {
                    Some(self.widen(Interval::point(point[axis as usize]), 1.0))
                }
                Node::Constant(bits) => {
                    Some(self.widen(Interval::point(f64::from_bits(bits)), 1.0))
                }
                Node::Enclosed(_) => None,
                Node::Unary(operation, a) => ranges[a].and_then(|a| self.unary(operation, a)),
                Node::Binary(operation, a, b) => {
                    let operands = ranges[a].zip(ranges[b]);
                    operands.and_then(|(a, b)| self.binary(operation, a, b))
                }
            };
            ranges[id] =
                range.filter(|range| -self.largest <= range.lo() && range.hi() <= self.largest);
        }
        ranges
    }

    fn unary(self, operation: Unary, a: Interval) -> Option<Interval> {
        // A power is a chain of products, each of which is rounded.
        let steps = match operation {
            Unary::Powi(exponent) => 1.0 + f64::from(exponent.unsigned_abs()),
            _ => 1.0,
        };
        // Each domain is an interval, but for poles, which make the range infinite.
        let is_defined = |end: f64| !end.unary(operation).is_nan();
        (is_defined(a.lo()) && is_defined(a.hi())).then(|| self.widen(a.unary(operation), steps))
    }

    fn binary(self, operation: Binary, a: Interval, b: Interval) -> Option<Interval> {
        let is_regular = match operation {
            Binary::Div => !b.contains(0.0),
            Binary::Pow => a.lo() > 0.0,
            // On the cut, floats choose between π and -π by the sign of a zero.
            Binary::Atan2 => b.lo() > 0.0 || !a.contains(0.0),
            _ => true,
        };
        is_regular.then(|| self.widen(a.binary(operation, b), 1.0))
    }

    /// `range` with the error of `steps` roundings.
    fn widen(self, range: Interval, steps: f64) -> Interval {
        // The second term covers underflow. The margin is far larger than the rounding of these sums.
        let margin = |end: f64| steps * self.step * end.abs() + self.least;
        let (lo, hi) = (range.lo(), range.hi());
        // Rounding never changes a sign.
        let floor = if lo >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        Interval::between((lo - margin(lo)).max(floor), hi + margin(hi))
    }
}
