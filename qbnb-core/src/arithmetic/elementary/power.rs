//! Integer powers, real powers and the cube root.

use super::estimate::{SMALLEST, U, fast_two_sum, odd_range};
use super::exponential::{Scaled, exp};
use super::logarithm::ln;
use crate::arithmetic::interval::Interval;
use crate::arithmetic::vector::{Mask, Vector};

/// `base` to the power `n` ≥ 1 under `multiply`, by squaring from the top bit down.
#[inline(always)]
pub(super) fn repeat<T: Copy>(base: T, n: u32, multiply: impl Fn(T, T) -> T) -> T {
    let mut power = base;
    let mut bit = n.ilog2();
    while bit > 0 {
        bit -= 1;
        power = multiply(power, power);
        if n >> bit & 1 == 1 {
            power = multiply(power, base);
        }
    }
    power
}

/// x^y = e^(y ln x) for x ≥ 0, with the limits at 0 and ∞, and with 0 ∞ = 0 in the exponent.
#[inline(always)]
pub(super) fn pow<V: Vector>(x: V, y: V) -> Scaled<V> {
    out_of_line!({
        let (zero, infinity) = (V::splat(0.0), V::splat(f64::INFINITY));
        let log = ln(x);
        let (head, tail) = fast_two_sum(log.head, log.tail);
        let head = V::select(
            x.gt(zero),
            V::select(x.lt(infinity), head, infinity),
            -infinity,
        );

        // y ln x is within `slack` of p + q, where |q| ≤ 2u |p|. Past 750 in size, p alone settles
        // that the power overflows or underflows.
        let p = y * head;
        let moderate = p.abs().lt(V::splat(750.0));
        let q = V::select(moderate, y.mul_add(tail, y.mul_add(head, -p)), zero);
        let slack = V::select(moderate, y.abs() * log.error, zero);

        // e^q is within q² of 1 + q, and the mantissa is below 1.42. q and the term take 5 u |q|.
        let Scaled { mantissa, exponent } = exp(p.nan_to_zero());
        let error = q.abs().mul_add(q.abs() + V::splat(5.0 * U), slack) * V::splat(1.5);
        let mantissa = mantissa.plus_small(mantissa.nearest() * q, error);
        Scaled {
            mantissa: mantissa.inexact_unless_zero(y.abs().min(head.abs())),
            exponent,
        }
    })
}

/// A positive float next to the cube root of a positive, finite `a`. No bound relies on it.
#[inline(always)]
pub(super) fn cbrt_guess<V: Vector>(a: V) -> V {
    out_of_line!({
        let third = V::splat(1.0 / 3.0);
        let y = exp(ln(a).nearest() * third).nearest();
        // One Newton step, with the rounding errors of a/y² put back, so that cubes come out exact.
        let square = y * y;
        let quotient = a / square;
        let remainder = (-quotient).mul_add(square, a) - quotient * y.mul_add(y, -square);
        ((quotient - y) + remainder / square).mul_add(third, y)
    })
}

/// Encloses the cube root of `a` ≥ 0, which lies between y and a/y² for every y > 0.
#[inline(always)]
fn cbrt<V: Vector>(a: V) -> Interval<V> {
    out_of_line!({
        let finite = a.min(V::splat(f64::MAX));
        let y = Interval::point(cbrt_guess(finite.max(V::splat(SMALLEST))));
        let root = y.hull(Interval::between(finite, a) / y.square());
        Interval::select(a.gt(V::splat(0.0)), root, Interval::point(a))
    })
}

impl<V: Vector> Interval<V> {
    /// Encloses x^`n`. The zeroth power is 1 everywhere.
    #[must_use]
    #[inline(always)]
    pub fn powi(self, n: i32) -> Self {
        out_of_line!({
            if n == 0 {
                return Self::point(V::splat(1.0));
            }
            // sign(x) |x|^n rises with x, so each end is raised alone. Keeping the sign in one
            // factor rounds every step the same way. Both factors are on one side of 1 in size, so
            // 0 never meets ∞.
            let power = repeat(
                if n % 2 == 0 { self.abs() } else { self },
                n.unsigned_abs(),
                #[inline(always)]
                |a, b| Self::between(a.lo().mul_down(b.lo().abs()), a.hi().mul_up(b.hi().abs())),
            );
            if n < 0 { power.recip() } else { power }
        })
    }

    /// Encloses x^y for x > 0, and for x = 0 with y > 0.
    #[must_use]
    #[inline(always)]
    pub fn pow(self, y: Self) -> Self {
        out_of_line!({
            // The power rises with x if y ≥ 0, and falls if y ≤ 0. If y has both signs, either end
            // of x may give either extreme.
            let zero = V::splat(0.0);
            let x = self.max(Self::point(zero));
            let falls = y.lo().lt(zero);
            let (least, most) = (
                V::select(falls, x.hi(), x.lo()),
                V::select(falls, x.lo(), x.hi()),
            );
            let mut range = y.powers_of(least, most);
            let both = falls & y.hi().gt(zero);
            if both.any() {
                range = Self::select(both, range.hull(y.powers_of(x.lo(), x.hi())), range);
            }
            Self::select(x.hi().gt(zero), range, Self::point(zero))
        })
    }

    /// Bounds `least`^y from below and `most`^y from above, for y in `self`.
    #[inline(always)]
    fn powers_of(self, least: V, most: V) -> Self {
        let one = V::splat(1.0);
        Self::between(
            pow(least, V::select(least.ge(one), self.lo(), self.hi())).lower(),
            pow(most, V::select(most.ge(one), self.hi(), self.lo())).upper(),
        )
    }

    /// Encloses the cube root.
    #[must_use]
    #[inline(always)]
    pub fn cbrt(self) -> Self {
        odd_range(self, cbrt(self.lo().abs()), cbrt(self.hi().abs()))
    }
}
