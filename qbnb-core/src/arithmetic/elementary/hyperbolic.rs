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
fn tanh<V: Vector>(a: V) -> Interval<V> {
    // Past 20 the value lies between 1 and the float below, as it does at 20.
    out_of_line!(saturation(
        exp_m1((a + a).min(V::splat(40.0))).enclosure(),
        2.0
    ))
}

/// Past this, asinh a and acosh a are within 2^-200 of ln 2a.
const FAR: f64 = power_of_two(100);

/// Encloses asinh a or acosh a, as ln(1 + `excess`) up to [`FAR`] and as ln 2a from there.
#[inline(always)]
fn area<V: Vector>(a: V, excess: Interval<V>) -> Interval<V> {
    // Both ends of this enclosure of ln 2 have far more than 2^-200 to spare.
    let ln_2 = Interval::splat(Interval::between(LN_2, LN_2.next_up()));
    let far = a.gt(V::splat(FAR));
    let less_one = Interval::between(a.min(V::splat(f64::MAX)), a) - exactly(1.0);
    Interval::select(far, less_one, excess).ln_1p() + Interval::select(far, ln_2, exactly(0.0))
}

/// ln(1 + a + a²/(1 + √(1 + a²))).
#[inline(always)]
pub(super) fn asinh<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let (near, one) = (Interval::point(a.min(V::splat(FAR))), exactly(1.0));
        let square = near.square();
        area(a, near + square / (one + (one + square).sqrt()))
    })
}

/// ln(1 + t + √(t² + 2t)), with t = a - 1 ≥ 0.
#[inline(always)]
pub(super) fn acosh<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let t = Interval::point(a.min(V::splat(FAR))) - exactly(1.0);
        area(a, t + (t.square() + t + t).sqrt())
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
