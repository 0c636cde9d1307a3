//! The second-order condition for a minimiser.

use crate::arithmetic::{Interval, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// A minimiser's Hessian is positive semidefinite in its free coordinates: where the function bends
/// down along an axis, only the faces of the domain on that axis can hold one.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct Concavity;

impl Stage for Concavity {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::Concavity;
    const NEEDS: &'static [Quantity] = &[Quantity::Hessian];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        for row in (0..batch.len()).step_by(V::LEN) {
            for axis in 0..batch.dimension() {
                let curvature = batch.hessian::<V>(row, axis, axis);
                let is_concave = curvature.hi().lt(V::splat(0.0));
                // Keep the face that the cube touches. If it touches both, a split will part them.
                let (lower, upper) = batch.touches::<V>(row, axis);
                let range = Interval::<V>::splat(batch.domain().edges()[axis]);
                let lo = V::select(is_concave & !lower, range.hi(), range.lo());
                let hi = V::select(is_concave & lower & !upper, range.lo(), range.hi());
                batch.shrink(row, axis, Interval::between(lo, hi));
            }
        }
        Ok(())
    }
}
