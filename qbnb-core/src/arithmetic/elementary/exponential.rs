//! e^x and e^x - 1.

use std::f64::consts::{LN_2, LOG2_E};

use super::estimate::{Estimate, U, fast_two_sum, inverse_factorials, polynomial, two_sum};
use crate::arithmetic::interval::Interval;
use crate::arithmetic::vector::{ROUNDER, Vector, exp2_integer, power_of_two};

/// ln 2 less `LN_2`, to within 2^-110.
pub(super) const LN_2_TAIL: f64 = 2.319_046_813_846_299_6e-17;

/// The Taylor series of (e^r - 1 - r)/r², through the term from r^13.
const SERIES: [f64; 12] = inverse_factorials(2, 1);

/// The real number `mantissa` 2^`exponent`.
#[derive(Clone, Copy)]
pub(super) struct Scaled<V> {
    pub mantissa: Estimate<V>,
    pub exponent: V,
}

impl<V: Vector> Scaled<V> {
    #[inline(always)]
    pub fn nearest(self) -> V {
        self.mantissa.nearest().scale_by_exponent(self.exponent)
    }

    #[inline(always)]
    pub fn lower(self) -> V {
        -(-self.mantissa.lower()).scale_by_exponent_up(self.exponent)
    }

    #[inline(always)]
    pub fn upper(self) -> V {
        self.mantissa.upper().scale_by_exponent_up(self.exponent)
    }

    #[inline(always)]
    pub fn enclosure(self) -> Interval<V> {
        Interval::between(self.lower(), self.upper())
    }
}

/// e^x.
#[inline(always)]
pub(super) fn exp<V: Vector>(x: V) -> Scaled<V> {
    // Past these limits even e^x/2 lies between 0 and the smallest float, or above the largest, so
    // it rounds as it does at the limit. This order of arguments keeps a NaN.
    let x = V::splat(711.0).min(V::splat(-746.0).max(x));

    // x = k ln 2 + r. `r_head` is exact: a multiple of 2^-54 below 1/2, or x itself.
    let k = x.mul_add(V::splat(LOG2_E), V::splat(ROUNDER)) - V::splat(ROUNDER);
    let r_head = k.mul_add(V::splat(-LN_2), x);
    let r_tail = k * V::splat(-LN_2_TAIL);
    let r = r_head + r_tail;

    let (head, carry) = fast_two_sum(V::splat(1.0), r_head);
    let tail = carry + (r * r).mul_add(polynomial(r, &SERIES), r_tail);
    // The series needs 2.1 u |r|, and the reduction 2^-104 |k|.
    let error = r
        .abs()
        .mul_add(V::splat(2.5 * U), k.abs() * V::splat(power_of_two(-100)));
    Scaled {
        mantissa: Estimate { head, tail, error },
        exponent: k,
    }
}

/// e^x - 1, as 2^k (e^r - 2^-k).
#[inline(always)]
pub(super) fn exp_m1<V: Vector>(x: V) -> Scaled<V> {
    // Below -40 the value lies between -1 and the next float, as it does at -40.
    let Scaled { mantissa, exponent } = exp(V::splat(-40.0).max(x));
    // Capping k changes the mantissa by under 2^-200, which its error bound has to spare.
    let one = exp2_integer(-exponent.min(V::splat(200.0)));
    let (head, carry) = two_sum(mantissa.head, -one);
    let mantissa = Estimate { head, ..mantissa }.plus_small(carry, V::splat(0.0));
    Scaled {
        mantissa: mantissa.inexact_unless_zero(x.abs()),
        exponent,
    }
}

impl<V: Vector> Interval<V> {
    /// Encloses e^x.
    #[must_use]
    #[inline(always)]
    pub fn exp(self) -> Self {
        out_of_line!(Self::between(
            exp(self.lo()).lower(),
            exp(self.hi()).upper()
        ))
    }

    /// Encloses e^x - 1, accurately near zero.
    #[must_use]
    #[inline(always)]
    pub fn exp_m1(self) -> Self {
        out_of_line!({
            let lo = exp_m1(self.lo()).lower().max(V::splat(-1.0));
            Self::between(lo, exp_m1(self.hi()).upper())
        })
    }
}
