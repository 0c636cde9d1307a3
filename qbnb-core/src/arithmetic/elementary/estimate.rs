//! Values that carry a bound on their error, and the tools that kernels share.

use crate::arithmetic::interval::Interval;
use crate::arithmetic::vector::{Vector, power_of_two};

/// The largest relative error of one rounding to nearest.
pub(super) const U: f64 = power_of_two(-53);

/// The smallest positive float.
pub(super) const SMALLEST: f64 = f64::from_bits(1);

/// A real number near the unevaluated sum `head + tail`.
///
/// `error` bounds the distance with u |tail| to spare, which pays for rounding `tail ± error`.
#[derive(Clone, Copy)]
pub(super) struct Estimate<V> {
    pub head: V,
    pub tail: V,
    pub error: V,
}

impl<V: Vector> Estimate<V> {
    #[inline(always)]
    pub fn nearest(self) -> V {
        self.head + self.tail
    }

    #[inline(always)]
    pub fn lower(self) -> V {
        self.head.add_down(self.tail - self.error)
    }

    #[inline(always)]
    pub fn upper(self) -> V {
        self.head.add_up(self.tail + self.error)
    }

    #[inline(always)]
    pub fn enclosure(self) -> Interval<V> {
        Interval::between(self.lower(), self.upper())
    }

    /// Adds a small number that is within `error` of `term`.
    #[inline(always)]
    pub fn plus_small(self, term: V, error: V) -> Self {
        // One u |tail| for this sum, one to spare, and one for rounding the bound itself.
        let tail = self.tail + term;
        let error = tail.abs().mul_add(V::splat(3.0 * U), self.error + error);
        Self {
            tail,
            error,
            ..self
        }
    }

    /// Keeps the error bound from underflowing to zero, except where `size` is zero.
    ///
    /// Where a bound underflows, the estimate is within one float of the value, so any positive
    /// bound will do.
    #[inline(always)]
    pub fn inexact_unless_zero(self, size: V) -> Self {
        let error = self.error.max(size.min(V::splat(SMALLEST)));
        Self { error, ..self }
    }
}

/// The rounded sum and its exact error (Knuth).
#[inline(always)]
pub(super) fn two_sum<V: Vector>(a: V, b: V) -> (V, V) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// The same, for an `a` that is a multiple of the last place of `b` (Dekker).
#[inline(always)]
pub(super) fn fast_two_sum<V: Vector>(a: V, b: V) -> (V, V) {
    let sum = a + b;
    (sum, (a - sum) + b)
}

/// The polynomial with these coefficients, constant first, by Horner's rule.
#[inline(always)]
pub(super) fn polynomial<V: Vector, const N: usize>(x: V, coefficients: &[f64; N]) -> V {
    let mut sum = V::splat(coefficients[N - 1]);
    let mut degree = N - 1;
    while degree > 0 {
        degree -= 1;
        sum = sum.mul_add(x, V::splat(coefficients[degree]));
    }
    sum
}

/// 1/n! for n = `first`, `first + step`, and so on. Factorials up to 22! are exact floats.
pub(super) const fn inverse_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut factorial, mut n) = (1.0, 1);
    while n <= first + step * (N - 1) {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(step) {
            terms[(n - first) / step] = 1.0 / factorial;
        }
        n += 1;
    }
    terms
}

/// 1/3, 1/5, 1/7, and so on.
pub(super) const fn inverse_odd_numbers<const N: usize>() -> [f64; N] {
    let mut terms = [0.0; N];
    let mut n = 0;
    while n < N {
        terms[n] = 1.0 / (2 * n + 3) as f64;
        n += 1;
    }
    terms
}

/// `value` where `defined`, and NaN elsewhere.
#[inline(always)]
pub(super) fn only_where<V: Vector>(defined: V::Mask, value: V) -> V {
    V::select(defined, value, V::splat(f64::NAN))
}

/// The range over `x` of an odd, increasing function, from its enclosures at |lo| and at |hi|.
#[inline(always)]
pub(super) fn odd_range<V: Vector>(
    x: Interval<V>,
    at_lo: Interval<V>,
    at_hi: Interval<V>,
) -> Interval<V> {
    Interval::between(
        x.lo().select_by_sign(-at_lo.hi(), at_lo.lo()),
        x.hi().select_by_sign(-at_hi.lo(), at_hi.hi()),
    )
}
