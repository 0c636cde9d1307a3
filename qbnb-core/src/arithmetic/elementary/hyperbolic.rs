//! The hyperbolic functions and their inverses, composed in interval arithmetic.
//!
//! Each private function encloses the value at one a ≥ 0, by a formula without cancellation.

use std::f64::consts::LN_2;

use super::estimate::{U, odd_range};
use super::exponential::{Scaled, exp, exp_m1};
use crate::arithmetic::interval::Interval;
use crate::arithmetic::vector::{Vector, power_of_two};

#[inline(always)]
fn exactly<V: Vector>(value: f64) -> Interval<V> {
    Interval::point(V::splat(value))
}

/// Encloses half of `value`, which may be finite where the whole overflows.
#[inline(always)]
fn half_of<V: Vector>(value: Scaled<V>) -> Interval<V> {
    let large = value.exponent.gt(V::splat(0.0));
    let exponent = V::select(large, value.exponent - V::splat(1.0), value.exponent);
    let rest = V::select(large, V::splat(1.0), V::splat(0.5));
    Scaled { exponent, ..value }.enclosure().scale(rest)
}

/// The range of t/(t + `offset`), which rises from 0 to 1, for t ≥ 0.
#[inline(always)]
fn saturation<V: Vector>(t: Interval<V>, offset: f64) -> Interval<V> {
    let lo = t.lo().div_down(t.lo().add_up(V::splat(offset)));
    let hi = t.hi().div_up(t.hi().add_down(V::splat(offset)));
    // `min` also turns ∞/∞ into 1.
    Interval::between(lo, hi.min(V::splat(1.0)))
}

/// h + h/(2h + 1), with h = (e^a - 1)/2.
#[inline(always)]
pub(super) fn sinh<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let h = half_of(exp_m1(a));
        h + saturation(h, 0.5).scale(V::splat(0.5))
    })
}

/// h + 1/(4h), with h = e^a/2.
#[inline(always)]
pub(super) fn cosh<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let h = half_of(exp(a));
        (h + exactly(0.25) / h).max(exactly(1.0))
    })
}

/// t/(t + 2), with t = e^2a - 1.
#[inline(always)]
pub(super) fn tanh<V: Vector>(a: V) -> Interval<V> {
    // Past 20 the value lies between 1 and the float below, as it does at 20.
    out_of_line!(saturation(
        exp_m1((a + a).min(V::splat(40.0))).enclosure(),
        2.0
    ))
}

/// Shrinks an `a` whose square might overflow, and encloses what asinh and acosh lose by that.
///
/// Past 2^100 both are within 2^-200 of ln 2a. So they lose 400 ln 2, and the ends of that
/// enclosure have far more than 2^-200 to spare.
#[inline(always)]
fn shrink<V: Vector>(a: V) -> (Interval<V>, Interval<V>) {
    let huge = a.gt(V::splat(power_of_two(500)));
    let shrunk = a.min(V::splat(f64::MAX)) * V::splat(power_of_two(-400));
    let lost = Interval::splat(Interval::between(LN_2, LN_2.next_up())).scale(V::splat(400.0));
    let lost = Interval::between(lost.lo(), V::select(a.le(V::splat(f64::MAX)), lost.hi(), a));
    (
        Interval::point(V::select(huge, shrunk, a)),
        Interval::select(huge, lost, exactly(0.0)),
    )
}

/// ln(1 + a + a²/(1 + √(1 + a²))).
#[inline(always)]
pub(super) fn asinh<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let ((a, lost), one) = (shrink(a), exactly(1.0));
        let square = a.square();
        (a + square / (one + (one + square).sqrt())).ln_1p() + lost
    })
}

/// ln(1 + t + √(t² + 2t)), with t = a - 1 ≥ 0.
#[inline(always)]
pub(super) fn acosh<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let (a, lost) = shrink(a);
        let t = a - exactly(1.0);
        (t + (t.square() + t + t).sqrt()).ln_1p() + lost
    })
}

/// ln(1 + 2a/(1 - a))/2. From 1 on, the values from the last float before 1 up to the pole.
#[inline(always)]
pub(super) fn atanh<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let inside = Interval::point(a.min(V::splat(1.0 - U)));
        let value = ((inside + inside) / (exactly(1.0) - inside))
            .ln_1p()
            .scale(V::splat(0.5));
        let hi = V::select(a.lt(V::splat(1.0)), value.hi(), V::splat(f64::INFINITY));
        Interval::between(value.lo(), hi)
    })
}

impl<V: Vector> Interval<V> {
    /// Encloses sinh x.
    #[must_use]
    #[inline(always)]
    pub fn sinh(self) -> Self {
        odd_range(self, sinh(self.lo().abs()), sinh(self.hi().abs()))
    }

    /// Encloses cosh x.
    #[must_use]
    #[inline(always)]
    pub fn cosh(self) -> Self {
        let size = self.abs();
        Self::between(cosh(size.lo()).lo(), cosh(size.hi()).hi())
    }

    /// Encloses tanh x.
    #[must_use]
    #[inline(always)]
    pub fn tanh(self) -> Self {
        odd_range(self, tanh(self.lo().abs()), tanh(self.hi().abs()))
    }

    /// Encloses asinh x.
    #[must_use]
    #[inline(always)]
    pub fn asinh(self) -> Self {
        odd_range(self, asinh(self.lo().abs()), asinh(self.hi().abs()))
    }

    /// Encloses acosh x.
    #[must_use]
    #[inline(always)]
    pub fn acosh(self) -> Self {
        let x = self.max(exactly(1.0));
        Self::between(acosh(x.lo()).lo(), acosh(x.hi()).hi())
    }

    /// Encloses atanh x.
    #[must_use]
    #[inline(always)]
    pub fn atanh(self) -> Self {
        odd_range(self, atanh(self.lo().abs()), atanh(self.hi().abs()))
    }
}
