//! Sine, cosine and tangent.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use super::estimate::{Estimate, U, fast_two_sum, inverse_factorials, polynomial};
use crate::arithmetic::interval::Interval;
use crate::arithmetic::vector::{Mask, ROUNDER, Vector, power_of_two};

/// With `FRAC_PI_2`, these add up to π/2 within 2^-163.
pub(super) const FRAC_PI_2_TAILS: [f64; 2] =
    [6.123_233_995_736_766e-17, -1.497_384_904_859_169_8e-33];

/// The largest angle that is reduced, about 2.8e14. Floats are 1/16 apart there.
pub(super) const LARGEST_ANGLE: f64 = power_of_two(48);

/// The Taylor series of (r - sin r)/r³ in -r², through the term from r^17.
const SINE_SERIES: [f64; 8] = inverse_factorials(3, 2);

/// The Taylor series of (cos r - 1 + r²/2)/r⁴ in -r², through the term from r^16.
const COSINE_SERIES: [f64; 7] = inverse_factorials(4, 2);

/// An angle written as k π/2 + r, with an integer k and |r| < 0.81.
#[derive(Clone, Copy)]
pub(super) struct Reduced<V> {
    k: V,
    /// r, rounded.
    offset: V,
    sin: Estimate<V>,
    cos: Estimate<V>,
}

impl<V: Vector> Reduced<V> {
    /// Reduces an angle no larger than [`LARGEST_ANGLE`].
    #[inline(always)]
    pub fn new(x: V) -> Self {
        let k = x.mul_add(V::splat(FRAC_2_PI), V::splat(ROUNDER)) - V::splat(ROUNDER);
        // Exact: a multiple of 2^-53 below 1, or x itself.
        let first = k.mul_add(V::splat(-FRAC_PI_2), x);
        let second = k * V::splat(-FRAC_PI_2_TAILS[0]);
        let second_carry = k.mul_add(V::splat(-FRAC_PI_2_TAILS[0]), -second);
        let (r, carry) = fast_two_sum(first, second);
        let r_tail = k.mul_add(V::splat(-FRAC_PI_2_TAILS[1]), second_carry) + carry;

        // The sine needs 1.0 u |r|, the cosine less, and the reduction 2^-156 |k|.
        let error = r
            .abs()
            .mul_add(V::splat(1.25 * U), k.abs() * V::splat(power_of_two(-150)));
        let w = -r * r;
        let tail = (r * w).mul_add(polynomial(w, &SINE_SERIES), r_tail);
        let sin = Estimate {
            head: r,
            tail,
            error,
        }
        .inexact_unless_zero(x.abs());

        let (one, half) = (V::splat(1.0), r * V::splat(-0.5));
        let head = half.mul_add(r, one);
        let carry = half.mul_add(r, one - head);
        let tail = (w * w).mul_add(polynomial(w, &COSINE_SERIES), (-r).mul_add(r_tail, carry));
        let cos = Estimate { head, tail, ..sin };
        Self {
            k,
            offset: r + r_tail,
            sin,
            cos,
        }
    }

    /// The angle plus this many quarter turns.
    #[inline(always)]
    pub fn turned(self, quarters: f64) -> Self {
        Self {
            k: self.k + V::splat(quarters),
            ..self
        }
    }

    /// The sine of the whole angle: sin r, cos r, -sin r or -cos r, by the last two bits of k.
    #[inline(always)]
    pub fn sine(self) -> Estimate<V> {
        let bits = self.k + V::splat(ROUNDER);
        let (odd, negative) = (bits.shift_bits_left(63), bits.shift_bits_left(62));
        Estimate {
            head: odd
                .select_by_sign(self.cos.head, self.sin.head)
                .times_sign_of(negative),
            tail: odd
                .select_by_sign(self.cos.tail, self.sin.tail)
                .times_sign_of(negative),
            error: self.sin.error,
        }
    }

    /// Where some n π/2 from this angle to `end` has n ≡ `residue` modulo `period`, 2 or 4.
    #[inline(always)]
    fn passes(self, end: Self, residue: f64, period: f64) -> V::Mask {
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let first = V::select(self.offset.gt(zero), self.k + one, self.k);
        let last = V::select(end.offset.lt(zero), end.k - one, end.k);
        // The floor of (last - residue)/period, as the nearest integer to a little less. All exact.
        let centred = last - V::splat(residue + (period - 1.0) / 2.0);
        let turns = centred.mul_add(V::splat(1.0 / period), V::splat(ROUNDER)) - V::splat(ROUNDER);
        turns.mul_add(V::splat(period), V::splat(residue)).ge(first)
    }
}

/// Replaces the lanes of `value` whose angle was too large to reduce. Floats alone come here.
#[inline(always)]
fn with_huge_angles<V: Vector>(x: V, value: V, function: fn(f64) -> f64) -> V {
    if !x.abs().gt(V::splat(LARGEST_ANGLE)).any() {
        return value;
    }
    let (mut angles, mut values) = ([0.0; 8], [0.0; 8]);
    x.store(&mut angles);
    value.store(&mut values);
    redo_huge_angles(&angles, &mut values, function);
    V::load(&values)
}

#[cold]
fn redo_huge_angles(angles: &[f64; 8], values: &mut [f64; 8], function: fn(f64) -> f64) {
    for (&angle, value) in angles.iter().zip(values) {
        if angle.abs() > LARGEST_ANGLE {
            *value = function(angle);
        }
    }
}

#[inline(always)]
pub(super) fn sin<V: Vector>(x: V) -> V {
    with_huge_angles(x, Reduced::new(x).sine().nearest(), libm::sin)
}

#[inline(always)]
pub(super) fn cos<V: Vector>(x: V) -> V {
    with_huge_angles(x, Reduced::new(x).turned(1.0).sine().nearest(), libm::cos)
}

#[inline(always)]
pub(super) fn tan<V: Vector>(x: V) -> V {
    let angle = Reduced::new(x);
    let value = angle.sine().nearest() / angle.turned(1.0).sine().nearest();
    with_huge_angles(x, value, libm::tan)
}

impl<V: Vector> Interval<V> {
    /// Encloses sin x. Past 2^48 in size, that is [-1, 1].
    #[must_use]
    #[inline(always)]
    pub fn sin(self) -> Self {
        self.turned_sine(0.0)
    }

    /// Encloses cos x. Past 2^48 in size, that is [-1, 1].
    #[must_use]
    #[inline(always)]
    pub fn cos(self) -> Self {
        self.turned_sine(1.0)
    }

    /// Encloses tan x. Across a pole, or past 2^48 in size, that is the whole line.
    #[must_use]
    #[inline(always)]
    pub fn tan(self) -> Self {
        out_of_line!({
            let (start, end) = (Reduced::new(self.lo()), Reduced::new(self.hi()));
            let start_cos = start.turned(1.0).sine().enclosure();
            let end_cos = end.turned(1.0).sine().enclosure();
            let lo = (start.sine().enclosure() / start_cos).lo();
            let hi = (end.sine().enclosure() / end_cos).hi();
            // An end whose cosine has a known sign is on a known side of the nearest pole.
            let unsure = self.is_huge_angle() | start_cos.contains_zero() | end_cos.contains_zero();
            let pole = start.passes(end, 1.0, 2.0);
            Self::select(unsure | pole, Self::entire(), Self::between(lo, hi))
        })
    }

    /// Encloses sin(x + `quarters` π/2).
    #[inline(always)]
    fn turned_sine(self, quarters: f64) -> Self {
        out_of_line!({
            let start = Reduced::new(self.lo()).turned(quarters);
            let end = Reduced::new(self.hi()).turned(quarters);
            let ends = start.sine().enclosure().hull(end.sine().enclosure());
            // An end can be put on the wrong side of a peak only from within 2^-100 of it, and
            // there its own bound is ±1.
            let (huge, one) = (self.is_huge_angle(), V::splat(1.0));
            Self::between(
                V::select(
                    huge | start.passes(end, 3.0, 4.0),
                    -one,
                    ends.lo().max(-one),
                ),
                V::select(huge | start.passes(end, 1.0, 4.0), one, ends.hi().min(one)),
            )
        })
    }

    #[inline(always)]
    fn is_huge_angle(self) -> V::Mask {
        self.magnitude().gt(V::splat(LARGEST_ANGLE))
    }
}
