//! ln x, ln(1 + x) and x ln x.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use super::estimate::{Estimate, SMALLEST, U, inverse_odd_numbers, polynomial, two_sum};
use super::exponential::LN_2_TAIL;
use crate::arithmetic::interval::Interval;
use crate::arithmetic::vector::{Vector, power_of_two};

/// The Taylor series of (atanh s - s)/s³ in s², through the term from s^21.
const SERIES: [f64; 10] = inverse_odd_numbers();

/// The float just above 1/e.
const INVERSE_E_UP: f64 = 0.367_879_441_171_442_33;

/// The integer k and the m in [√½, √2) with x = 2^k m, for a positive, finite x.
#[inline(always)]
fn split<V: Vector>(x: V) -> (V, V) {
    const START: u64 = FRAC_1_SQRT_2.to_bits();
    const FRACTION: u64 = (1 << 52) - 1;
    const INTEGERS: f64 = power_of_two(52);

    let subnormal = x.lt(V::splat(f64::MIN_POSITIVE));
    let x = V::select(subnormal, x * V::splat(power_of_two(54)), x);
    let bias = V::select(
        subnormal,
        V::splat(INTEGERS + 1077.0),
        V::splat(INTEGERS + 1023.0),
    );
    // This shift of the bits makes the exponent field step at √2 instead of at 2.
    let shifted = x.add_bits(V::splat(f64::from_bits(1f64.to_bits() - START)));
    let k = shifted.shift_bits_right(52).add_bits(V::splat(INTEGERS)) - bias;
    let fraction = shifted.and_bits(V::splat(f64::from_bits(FRACTION)));
    (k, fraction.add_bits(V::splat(FRAC_1_SQRT_2)))
}

/// ln x, for a positive, finite x.
#[inline(always)]
pub(super) fn ln<V: Vector>(x: V) -> Estimate<V> {
    let (k, m) = split(x);
    // With f = m - 1, which is exact, and s = f/(2 + f): ln m = 2 atanh s = f - t.
    let f = m - V::splat(1.0);
    let s = f / (m + V::splat(1.0));
    let z = s * s;
    let t = s * (z * V::splat(-2.0)).mul_add(polynomial(z, &SERIES), f);

    // Both steps of the carry are exact: they give multiples of 2^-53 below 1/2.
    let head = k.mul_add(V::splat(LN_2), f);
    let carry = k.mul_add(V::splat(LN_2), -head) + f;
    let tail = k.mul_add(V::splat(LN_2_TAIL), carry) - t;
    // The series needs 6.5 u |t|, and the multiple of ln 2 needs 2^-103 |k|.
    let error = t
        .abs()
        .mul_add(V::splat(7.0 * U), k.abs() * V::splat(power_of_two(-100)));
    Estimate { head, tail, error }
}

/// ln(1 + x), for a finite x > -1.
#[inline(always)]
pub(super) fn ln_1p<V: Vector>(x: V) -> Estimate<V> {
    // 1 + x = w (1 + d) with |d| ≤ u. Then ln(1 + d) is within u |d| of d, and the division adds
    // u |d|.
    let (w, carry) = two_sum(x, V::splat(1.0));
    let d = carry / w;
    ln(w)
        .plus_small(d, d.abs() * V::splat(2.0 * U))
        .inexact_unless_zero(x.abs())
}

/// Encloses x ln x at a finite x ≥ 0, with its limit at 0.
#[inline(always)]
fn x_ln_x<V: Vector>(x: V) -> Interval<V> {
    out_of_line!(ln(x.max(V::splat(SMALLEST))).enclosure().scale(x))
}

impl<V: Vector> Interval<V> {
    /// Encloses ln x.
    #[must_use]
    #[inline(always)]
    pub fn ln(self) -> Self {
        out_of_line!({
            let x = self.clamp(SMALLEST, f64::MAX);
            self.unbounded_past(0.0, Self::between(ln(x.lo()).lower(), ln(x.hi()).upper()))
        })
    }

    /// Encloses ln(1 + x), accurately near zero.
    #[must_use]
    #[inline(always)]
    pub fn ln_1p(self) -> Self {
        out_of_line!({
            let x = self.clamp(U - 1.0, f64::MAX);
            self.unbounded_past(
                -1.0,
                Self::between(ln_1p(x.lo()).lower(), ln_1p(x.hi()).upper()),
            )
        })
    }

    /// Encloses x ln x as a whole, which stays bounded near zero.
    #[must_use]
    #[inline(always)]
    pub fn x_ln_x(self) -> Self {
        out_of_line!({
            // The function is convex, with its minimum of -1/e at 1/e.
            let x = self.clamp(0.0, f64::MAX);
            let ends = x_ln_x(x.lo()).hull(x_ln_x(x.hi()));
            let turn = V::splat(INVERSE_E_UP);
            let turns = x.lo().lt(turn) & x.hi().ge(turn);
            // At the largest float the upper bound is already infinite.
            Self::between(V::select(turns, -turn, ends.lo().max(-turn)), ends.hi())
        })
    }

    /// Extends the `range` of a logarithm to -∞ if `self` reaches its `pole`, and to +∞ likewise.
    #[inline(always)]
    fn unbounded_past(self, pole: f64, range: Self) -> Self {
        let infinity = V::splat(f64::INFINITY);
        Self::between(
            V::select(self.lo().gt(V::splat(pole)), range.lo(), -infinity),
            V::select(self.hi().lt(infinity), range.hi(), infinity),
        )
    }
}
