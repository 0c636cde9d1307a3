//! Preconditioned interval Newton on the gradient.

use super::dense::{finite_or_zero, invert};
use crate::arithmetic::{Interval, Mask, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Shrinks a cube to where the gradient can vanish on the axes that touch no face, by one
/// Gauss-Seidel sweep. Near a regular minimiser it converges quadratically.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct IntervalNewton;

impl Stage for IntervalNewton {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::Newton;
    const NEEDS: &'static [Quantity] = &[Quantity::Hessian, Quantity::SampleGradient];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let (n, zero) = (batch.dimension(), V::splat(0.0));
        let mut inverse = vec![zero; n * n];
        let mut steps = vec![Interval::point(zero); n];
        let mut is_free = vec![zero.lt(zero); n];
        for row in (0..batch.len()).step_by(V::LEN) {
            let (hessian, gradient) = (
                batch.enclosures(Quantity::Hessian),
                batch.enclosures(Quantity::SampleGradient),
            );
            for i in 0..n {
                let (lower, upper) = batch.touches::<V>(row, i);
                // An entry is the whole line where the function may not be smooth.
                let is_smooth = hessian
                    .hessian::<V>(row, i, i)
                    .magnitude()
                    .le(V::splat(f64::MAX));
                (steps[i], is_free[i]) = (batch.offsets(row, i), !(lower | upper) & is_smooth);
                for j in 0..=i {
                    let identity = V::splat(if i == j { 1.0 } else { 0.0 });
                    let entry = V::select(
                        is_free[i] & is_free[j],
                        hessian.hessian::<V>(row, i, j).midpoint(),
                        identity,
                    );
                    (inverse[i * n + j], inverse[j * n + i]) = (entry, entry);
                }
            }
            invert(&mut inverse, n);

            // At a minimiser c + d, 0 = gₖ(c) + Σⱼ Hₖⱼ dⱼ on each free axis k, for some H in the
            // enclosure. Any weights combine those into an equation that holds too.
            let mut is_empty = zero.lt(zero);
            for i in (0..n).filter(|&i| is_free[i].any()) {
                let weights = &mut inverse[i * n..][..n];
                let mut rest = Interval::point(zero);
                for k in 0..n {
                    weights[k] = V::select(is_free[k], finite_or_zero(weights[k]), zero);
                    rest = rest + gradient.gradient::<V>(row, k).scale(weights[k]);
                }
                let mut pivot = Interval::point(zero);
                for (j, &step) in steps.iter().enumerate() {
                    let mut coefficient = Interval::point(zero);
                    for (k, &weight) in weights.iter().enumerate() {
                        coefficient = coefficient + hessian.hessian::<V>(row, k, j).scale(weight);
                    }
                    if j == i {
                        pivot = coefficient;
                    } else {
                        rest = rest + coefficient * step;
                    }
                }
                is_empty = is_empty | !(rest + pivot * steps[i]).contains_zero();
                steps[i] = Interval::select(
                    pivot.contains_zero(),
                    steps[i],
                    steps[i].meet(-rest / pivot),
                );
            }
            batch.witness(row, &inverse);
            batch.discard::<V>(row, is_empty);
            for (axis, &step) in steps.iter().enumerate() {
                batch.shrink(row, axis, step + Interval::point(batch.sample(row, axis)));
            }
        }
        Ok(())
    }
}
