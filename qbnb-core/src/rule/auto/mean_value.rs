//! The mean-value form.

use crate::arithmetic::Vector;
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Bounds a cube by f(c) + G·(x - c), for its sample c and its interval gradient G.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct MeanValue;

impl Stage for MeanValue {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::MeanValue;
    const NEEDS: &'static [Quantity] = &[Quantity::SampleValue, Quantity::Gradient];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        for row in (0..batch.len()).step_by(V::LEN) {
            // The mean value theorem, in Lebourg's form at kinks. Along an axis on which the function
            // is not Lipschitz G is the whole line, so the bound is -∞ unless that axis is fixed.
            let mut change = V::splat(0.0);
            for axis in 0..batch.dimension() {
                let slope = batch.gradient::<V>(row, axis);
                change = change.add_down((slope * batch.offsets(row, axis)).lo());
            }
            let value = batch.sample_value::<V>(row);
            batch.raise(row, value.lo().add_down(change));
        }
        Ok(())
    }
}
