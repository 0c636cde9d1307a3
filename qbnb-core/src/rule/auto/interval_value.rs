//! The natural interval extension.

use crate::arithmetic::Vector;
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Bounds a cube by the interval value of the formula, and by its parent's bound.
///
/// It discards a cube on which the function is nowhere defined. It offers no upper bound.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct IntervalValue;

impl Stage for IntervalValue {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::Value;
    const NEEDS: &'static [Quantity] = &[Quantity::Value];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        for row in (0..batch.len()).step_by(V::LEN) {
            batch.raise(row, batch.interval_value::<V>(row).lo());
        }
        for row in 0..batch.len() {
            if batch
                .enclosures(Quantity::Value)
                .regularity(row)
                .is_defined_nowhere()
            {
                let mut cube = batch.cube(row);
                cube.offer(&cube.centre(), f64::NAN);
                batch.raise(row, f64::INFINITY);
            }
            // A minimiser in this cube was in its parent too.
            let inherited = batch.cube(row).inherited_bound();
            batch.raise(row, inherited);
        }
        Ok(())
    }
}
