//! A third-order bound from the second-order Taylor form.

use super::dense::{finite_or_zero, invert, packed};
use crate::arithmetic::{Interval, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Bounds a cube by the least value of f(c) + g(c)·d + ½ dᵀHd on it, for its interval Hessian H.
///
/// The model is written as a sum of squares and a remainder, of which only the remainder can be
/// negative. Floats choose the squares, and intervals bound the remainder, so the choice affects
/// how good the bound is and never whether it holds. Where the function is convex it is exact.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct QuadraticModel;

/// Rounds of coordinate ascent on the multipliers.
const SWEEPS: usize = 3;

impl Stage for QuadraticModel {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::QuadraticModel;
    const NEEDS: &'static [Quantity] = &[Quantity::Hessian, Quantity::SampleGradient];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let n = batch.dimension();
        let mut model = Model::<V>::new(n);
        let mut reach = vec![V::splat(0.0); n];
        for row in (0..batch.len()).step_by(V::LEN) {
            // In the variables uᵢ = dᵢ / reachᵢ the cube lies within [-1, 1]ⁿ.
            let (hessian, at_sample) = (
                batch.enclosures(Quantity::Hessian),
                batch.enclosures(Quantity::SampleGradient),
            );
            for i in 0..n {
                reach[i] = batch.offsets::<V>(row, i).magnitude();
                model.linear[i] = at_sample.gradient::<V>(row, i).scale(reach[i]);
                for j in 0..=i {
                    model.quadratic[packed(i, j)] = hessian
                        .hessian::<V>(row, i, j)
                        .scale(reach[i])
                        .scale(reach[j]);
                }
            }
            let bound = at_sample.value::<V>(row).lo().add_down(model.least_value());
            batch.raise(row, bound);
            for witness in [&reach, &model.offsets, &model.matrix] {
                batch.witness(row, witness);
            }
        }
        Ok(())
    }
}

/// q(u) = G·u + ½ uᵀBu on [-1, 1]ⁿ, with interval coefficients.
struct Model<V> {
    n: usize,
    /// G.
    linear: Vec<Interval<V>>,
    /// The lower triangle of B.
    quadratic: Vec<Interval<V>>,
    /// A float matrix that is nearly below B, and in the end the factor L of the squares.
    matrix: Vec<V>,
    inverse: Vec<V>,
    /// The multipliers λ ≥ 0 of the constraints uᵢ² ≤ 1.
    multipliers: Vec<V>,
    /// The middle of G, and in the end the offsets m of the squares.
    offsets: Vec<V>,
    column: Vec<V>,
}

impl<V: Vector> Model<V> {
    #[inline(always)]
    fn new(n: usize) -> Self {
        let zero = V::splat(0.0);
        Self {
            n,
            linear: vec![Interval::point(zero); n],
            quadratic: vec![Interval::point(zero); n * (n + 1) / 2],
            matrix: vec![zero; n * (n + 1) / 2],
            inverse: vec![zero; n * n],
            multipliers: vec![zero; n],
            offsets: vec![zero; n],
            column: vec![zero; n],
        }
    }

    /// A lower bound on q, which may be -∞ or NaN.
    #[inline(always)]
    fn least_value(&mut self) -> V {
        self.approximate();
        self.choose_multipliers();
        self.factorise();
        self.bound_remainder()
    }

    /// Takes the middle of each entry, and moves the radii onto the diagonal: |uᵢuⱼ| ≤ (uᵢ² + uⱼ²)/2.
    #[inline(always)]
    fn approximate(&mut self) {
        let half = V::splat(0.5);
        for i in 0..self.n {
            self.offsets[i] = half * (self.linear[i].lo() + self.linear[i].hi());
            self.matrix[packed(i, i)] = self.quadratic[packed(i, i)].lo();
            for j in 0..i {
                let entry = self.quadratic[packed(i, j)];
                self.matrix[packed(i, j)] = half * (entry.lo() + entry.hi());
                for k in [i, j] {
                    self.matrix[packed(k, k)] =
                        self.matrix[packed(k, k)] - half * (entry.hi() - entry.lo());
                }
            }
        }
    }

    /// Maximises the dual value -½ Gᵀ(A + Λ)⁻¹G - ½ Σ λ, one multiplier at a time.
    #[inline(always)]
    fn choose_multipliers(&mut self) {
        let (n, zero, one) = (self.n, V::splat(0.0), V::splat(1.0));
        // A dominant diagonal makes A + Λ positive definite to begin with. On an axis that has no
        // effect at all the tiny term does, at no cost to the bound.
        for i in 0..n {
            let mut dominant = self.offsets[i].abs();
            for j in 0..n {
                let entry = self.matrix[packed(i, j)];
                self.inverse[i * n + j] = entry;
                dominant = dominant
                    + if i == j {
                        V::splat(1e-9) * entry.abs()
                    } else {
                        entry.abs()
                    };
            }
            dominant = dominant.mul_add(V::splat(1.0 + 1e-9), V::splat(1e-150));
            self.multipliers[i] = (dominant - self.matrix[packed(i, i)]).max(zero);
            self.inverse[i * n + i] = self.matrix[packed(i, i)].max(dominant);
        }
        invert(&mut self.inverse, n);
        for i in (0..SWEEPS).flat_map(|_| 0..n) {
            // Adding δ to λᵢ divides the minimiser's uᵢ by 1 + δs, and the best δ makes |uᵢ| = 1.
            self.column.copy_from_slice(&self.inverse[i * n..][..n]);
            let (s, mut u) = (self.column[i], zero);
            for j in 0..n {
                u = self.column[j].mul_add(self.offsets[j], u);
            }
            let delta = ((u.abs().max(V::splat(0.05)) - one) / s).max(-self.multipliers[i]);
            self.multipliers[i] = self.multipliers[i] + delta;
            // Sherman and Morrison.
            let weight = -delta / delta.mul_add(s, one);
            for j in 0..n {
                let factor = weight * self.column[j];
                for (entry, &other) in self.inverse[j * n..][..n].iter_mut().zip(&self.column) {
                    *entry = factor.mul_add(other, *entry);
                }
            }
        }
    }

    /// Cholesky: LLᵀ = A + Λ and Lm = G, roughly. An entry that is not finite becomes zero.
    #[inline(always)]
    fn factorise(&mut self) {
        for k in 0..self.n {
            let root = (self.matrix[packed(k, k)] + self.multipliers[k]).sqrt();
            let reciprocal = V::splat(1.0) / root;
            self.matrix[packed(k, k)] = finite_or_zero(root);
            self.offsets[k] = finite_or_zero(self.offsets[k] * reciprocal);
            for i in k + 1..self.n {
                let entry = finite_or_zero(self.matrix[packed(i, k)] * reciprocal);
                self.matrix[packed(i, k)] = entry;
                self.offsets[i] = self.offsets[i] - entry * self.offsets[k];
                for j in k + 1..=i {
                    self.matrix[packed(i, j)] =
                        self.matrix[packed(i, j)] - entry * self.matrix[packed(j, k)];
                }
            }
        }
    }

    /// q(u) = ½ |Lᵀu + m|² - ½ |m|² + (G - Lm)·u + ½ uᵀ(B - LLᵀ)u for any L and m. The square is not
    /// negative, |uᵢ| ≤ 1 bounds the linear term, and |uᵢuⱼ| ≤ (uᵢ² + uⱼ²)/2 the quadratic one.
    #[inline(always)]
    fn bound_remainder(&mut self) -> V {
        let zero = V::splat(0.0);
        let (mut linear_loss, mut square_loss) = (zero, zero);
        for i in 0..self.n {
            let mut slope = self.linear[i];
            for k in 0..=i {
                slope = slope - product(self.matrix[packed(i, k)], self.offsets[k]);
            }
            linear_loss = linear_loss.add_up(slope.magnitude());
            square_loss = square_loss.add_up(self.offsets[i].mul_up(self.offsets[i]));
            // `column` gathers each diagonal entry less the rest of its row.
            self.column[i] = zero;
            for j in 0..=i {
                let mut entry = self.quadratic[packed(i, j)];
                for k in 0..=j {
                    entry = entry - product(self.matrix[packed(i, k)], self.matrix[packed(j, k)]);
                }
                if j == i {
                    self.column[i] = self.column[i].add_down(entry.lo());
                } else {
                    self.column[i] = self.column[i].sub_down(entry.magnitude());
                    self.column[j] = self.column[j].sub_down(entry.magnitude());
                }
            }
        }
        for &margin in &self.column {
            square_loss = square_loss.sub_up(V::select(margin.ge(zero), zero, margin));
        }
        -linear_loss.add_up(square_loss.mul_up(V::splat(0.5)))
    }
}

/// The product of two finite floats.
#[inline(always)]
fn product<V: Vector>(a: V, b: V) -> Interval<V> {
    Interval::between(a.mul_down(b), a.mul_up(b))
}
