//! A bound for least squares that sees the residuals one by one.

use super::dense::finite_or_zero;
use super::linear_fit::LinearFit;
use crate::arithmetic::{Interval, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Bounds a sum of squares |r|² by (z·r)² / |z|², with z·r bounded by the mean-value form.
///
/// Cauchy and Schwarz allow any z. The best is the residual of the linearised fit on the cube, which
/// floats find. Unlike a bound on the sum, this loses little to a narrow valley. It does nothing on
/// a function that is no [sum of squares](Problem::residuals).
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct GaussNewton;

/// The linearised fit takes time in proportion to the fourth power of the dimension.
const MAX_DIMENSION: usize = 12;

impl Stage for GaussNewton {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const NEEDS: &'static [Quantity] = &[Quantity::SampleResiduals, Quantity::Jacobian];
    const REASON: Reason = Reason::GaussNewton;

    fn applies_to(&self, problem: &Problem) -> bool {
        problem.dimension() <= MAX_DIMENSION
    }

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let (n, zero, half) = (batch.dimension(), V::splat(0.0), V::splat(0.5));
        let mut fit = LinearFit::<V>::new(n);
        let mut slopes = vec![Interval::point(zero); n];
        for row in (0..batch.len()).step_by(V::LEN) {
            let (residuals, jacobian) = (
                batch.enclosures(Quantity::SampleResiduals),
                batch.enclosures(Quantity::Jacobian),
            );
            fit.clear();
            for k in 0..residuals.residuals() {
                for axis in 0..n {
                    let slope = jacobian.jacobian::<V>(row, k, axis);
                    fit.row[axis] = half * (slope.lo() + slope.hi());
                }
                fit.add_row(residuals.residual::<V>(row, k).lo());
            }
            for axis in 0..n {
                fit.limits[axis] = batch.offsets(row, axis);
            }
            fit.solve();

            // z·r(x) = z·r(c) + (Σ zₖ Jₖ)·(x - c), for some J in the enclosure.
            let (mut product, mut norm_squared) = (Interval::point(zero), zero);
            let mut witness = Vec::new();
            slopes.fill(Interval::point(zero));
            for k in 0..residuals.residuals() {
                let residual = residuals.residual::<V>(row, k);
                let mut z = residual.lo();
                for axis in 0..n {
                    let slope = jacobian.jacobian::<V>(row, k, axis);
                    z = (half * (slope.lo() + slope.hi())).mul_add(fit.step[axis], z);
                }
                let z = finite_or_zero(z);
                if batch.is_recording() {
                    witness.push(z);
                }
                (product, norm_squared) = (
                    product + residual.scale(z),
                    norm_squared.add_up(z.mul_up(z)),
                );
                for (axis, slope) in slopes.iter_mut().enumerate() {
                    *slope = *slope + jacobian.jacobian::<V>(row, k, axis).scale(z);
                }
            }
            for (&slope, &offset) in slopes.iter().zip(&fit.limits) {
                product = product + slope * offset;
            }
            let least = product.lo().max(zero);
            let mut lanes = [0.0; 8];
            // With z = 0 this is NaN, which raises nothing.
            let squares = least.mul_down(least).div_down(norm_squared);
            residuals
                .value::<V>(row)
                .lo()
                .add_down(squares)
                .store(&mut lanes);
            batch.witness(row, &witness);
            for (row, bound) in (row..batch.len()).zip(lanes).take(V::LEN) {
                if batch
                    .enclosures(Quantity::Jacobian)
                    .regularity(row)
                    .is_lipschitz()
                {
                    batch.raise(row, bound);
                }
            }
        }
        Ok(())
    }
}
