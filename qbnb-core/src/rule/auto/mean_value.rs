//! The mean-value form.

use super::stage::{Stage, offsets, stage_rule};
use crate::arithmetic::Vector;
use crate::cube::{Batch, Quantity, Reason};

/// Bounds a cube by f(c) + G·(x - c), for its sample c and its interval gradient G.
#[derive(Clone, Copy, Debug, Default)]
pub struct MeanValue;

stage_rule!(MeanValue);

impl Stage for MeanValue {
    const REASON: Reason = Reason::MeanValue;
    const NEEDS: &'static [Quantity] = &[Quantity::SampleValue, Quantity::Gradient];

    #[inline(always)]
    fn run<V: Vector>(batch: &mut Batch) {
        for row in (0..batch.len()).step_by(V::LEN) {
            // The mean value theorem, in Lebourg's form at kinks. Along an axis on which the function
            // is not Lipschitz G is the whole line, so the bound is -∞ unless that axis is fixed.
            let mut change = V::splat(0.0);
            for axis in 0..batch.dimension() {
                let slope = batch
                    .enclosures(Quantity::Gradient)
                    .gradient::<V>(row, axis);
                change = change.add_down((slope * offsets(batch, row, axis)).lo());
            }
            let value = batch.enclosures(Quantity::SampleValue).value::<V>(row);
            batch.raise(row, value.lo().add_down(change));
        }
    }
}
