//! The first-order condition for a minimiser.

use crate::arithmetic::{Interval, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// A minimiser is stationary or on a face: a derivative of one sign discards the cube, or flattens
/// it onto the face of the domain that lies downhill.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct Monotonicity;

impl Stage for Monotonicity {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::Monotonicity;
    const NEEDS: &'static [Quantity] = &[Quantity::Gradient];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let zero = V::splat(0.0);
        for row in (0..batch.len()).step_by(V::LEN) {
            for axis in 0..batch.dimension() {
                // The enclosure has every slope on either side of each point of the closed cube, so
                // from any of them a small step downhill gains, unless it would leave the domain.
                let slope = batch.gradient::<V>(row, axis);
                let range = Interval::<V>::splat(batch.domain().edges()[axis]);
                let lo = V::select(slope.hi().lt(zero), range.hi(), range.lo());
                let hi = V::select(slope.lo().gt(zero), range.lo(), range.hi());
                batch.shrink(row, axis, Interval::between(lo, hi));
            }
        }
        Ok(())
    }
}
