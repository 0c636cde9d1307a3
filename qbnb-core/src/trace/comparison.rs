//! Compares a recorded formula with the compiled function that it stands for.
//!
//! Only a difference that rounding cannot explain, and that shows every time, counts. Anything
//! else is no evidence either way, and passes.

use super::recording::{self, Record};
use super::rounding::Rounding;
use crate::arithmetic::{Arithmetic, Interval, Kernel, Vector, dispatch_scalar};
use crate::domain::Domain;
use crate::error::Error;
use crate::expression::{Node, PerNode};

/// Each variable is tried once in each of this many equal pieces of its range.
const POINTS: usize = 4;

/// A function that chooses at random between two values repeats one this often once in a million.
const REPEATS: usize = 20;

/// Checks `record` against `function`. `record_again` traces the function a second time.
pub(super) fn compare(
    record: &Record,
    domain: &Domain,
    rounding: Rounding,
    function: &dyn Fn(&[f64]) -> f64,
    record_again: &dyn Fn() -> Result<Record, Error>,
) -> Result<(), Error> {
    let call = |point: &[f64]| recording::catch(|| Ok(function(point))).ok();
    let mut values = PerNode::new(&record.graph, 0.0);
    let mut point = Vec::with_capacity(domain.dimension());
    for index in 0..POINTS {
        point.clear();
        let edges = domain.edges().iter().enumerate();
        point.extend(edges.map(|(axis, &edge)| coordinate(edge, axis, index)));

        let formula = dispatch_scalar(Evaluation(record, &point, &mut values));
        if !formula.is_finite() || rounding.may_panic(record, &point) {
            continue;
        }
        // A panic has printed its message, and would do so at each further point.
        let Some(value) = call(&point) else { break };
        if !value.is_finite() || rounding.explains(record, &point, formula, value) {
            continue;
        }
        let has_no_state = (0..REPEATS).all(|_| call(&point) == Some(value))
            && record_again().is_ok_and(|again| again.has_formula_of(record));
        if !has_no_state {
            break;
        }
        return Err(Error::FormulaDiffers {
            point,
            formula,
            function: value,
        });
    }
    Ok(())
}

/// Coordinate `axis` of point `index`.
///
/// The offsets are multiples of the golden ratio, which keeps the points off the centre, the faces
/// and the diagonals, where different functions often agree.
fn coordinate(edge: Interval, axis: usize, index: usize) -> f64 {
    const GOLDEN: u32 = 0x9e37_79b9;
    let offset = GOLDEN.wrapping_mul(axis as u32 + 1);
    // Neighbouring axes go through their pieces in opposite directions.
    let piece = if axis.is_multiple_of(2) {
        index
    } else {
        POINTS - index
    };
    let turn = (u32::MAX / POINTS as u32).wrapping_mul(piece as u32);
    let fraction = f64::from(offset.wrapping_add(turn)) / f64::from(u32::MAX);
    // The width of an edge may overflow, and rounding may take this mean outside it.
    ((1.0 - fraction) * edge.lo() + fraction * edge.hi()).clamp(edge.lo(), edge.hi())
}

/// The formula at a point, or NaN where it is undefined. One use does not repay building a tape.
struct Evaluation<'a>(&'a Record, &'a [f64], &'a mut PerNode<f64>);

impl Kernel for Evaluation<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let Self(record, point, values) = self;
        for id in record.graph.ids() {
            values[id] = match record.graph.node(id) {
                Node::Variable(axis) => point[axis as usize],
                Node::Constant(bits) => f64::from_bits(bits),
                Node::Unary(operation, a) => values[a].unary(operation),
                Node::Binary(operation, a, b) => values[a].binary(operation, values[b]),
                // Only separation makes these, and a NaN is compared with nothing.
                Node::Enclosed(_) => f64::NAN,
            };
        }
        values[record.root]
    }
}
