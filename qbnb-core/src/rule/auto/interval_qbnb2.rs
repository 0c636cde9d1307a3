//! The paper's second-order quasi-bound, with the cube's own Hessian.

use crate::arithmetic::{Interval, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// qBnB(2) with an interval Hessian H in place of L2, for a sample c at most hᵢ from each face:
/// f(c) - ½ Σ max(Hᵢᵢ, 0) hᵢ² - Σᵢ<ⱼ |Hᵢⱼ| hᵢ hⱼ, less |gᵢ| hᵢ on each axis that touches the domain.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct IntervalQbnb2;

impl Stage for IntervalQbnb2 {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::Qbnb2;
    const NEEDS: &'static [Quantity] =
        &[Quantity::SampleValue, Quantity::Gradient, Quantity::Hessian];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let zero = V::splat(0.0);
        let mut reach = vec![zero; batch.dimension()];
        for row in (0..batch.len()).step_by(V::LEN) {
            // Expand around a minimiser x: f(c) = f(x) + g(x)·(c - x) + ½ (c - x)ᵀ H (c - x), where
            // gᵢ(x) = 0 unless x lies on a face. `rise` is an upper bound on f(c) - f(x).
            let hessian = batch.enclosures(Quantity::Hessian);
            let mut rise = zero;
            for i in 0..batch.dimension() {
                reach[i] = batch.offsets::<V>(row, i).magnitude();
                let (lower, upper) = batch.touches::<V>(row, i);
                let slope = batch.gradient::<V>(row, i).magnitude();
                let bend = hessian
                    .hessian::<V>(row, i, i)
                    .hi()
                    .max(zero)
                    .mul_up(V::splat(0.5));
                let mut rate =
                    V::select(lower | upper, slope, zero).add_up(product_up(bend, reach[i]));
                for (j, &other_reach) in reach[..i].iter().enumerate() {
                    rate = rate.add_up(product_up(
                        hessian.hessian::<V>(row, i, j).magnitude(),
                        other_reach,
                    ));
                }
                rise = rise.add_up(product_up(rate, reach[i]));
            }
            let value = batch.sample_value::<V>(row);
            batch.raise(row, value.lo().sub_down(rise));
        }
        Ok(())
    }
}

/// `a * b` rounded up, for sizes that may be infinite. A fixed axis adds nothing: 0·∞ is 0.
#[inline(always)]
fn product_up<V: Vector>(a: V, b: V) -> V {
    let zero = V::splat(0.0);
    (Interval::between(zero, a) * Interval::between(zero, b)).hi()
}
