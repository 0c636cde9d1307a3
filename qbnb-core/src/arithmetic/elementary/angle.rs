//! The inverse trigonometric functions, each as the angle of a point.

use std::f64::consts::{FRAC_PI_4, PI, SQRT_2};

use super::estimate::{Estimate, U, fast_two_sum, inverse_odd_numbers, odd_range, polynomial};
use super::trigonometric::FRAC_PI_2_TAILS;
use crate::arithmetic::interval::Interval;
use crate::arithmetic::vector::{Vector, power_of_two};

/// The Taylor series of (t - atan t)/t³ in -t², through the term from t^41.
const SERIES: [f64; 20] = inverse_odd_numbers();

/// The float just above π.
const PI_UP: f64 = PI.next_up();

/// The angle of (x, |y|), in [0, π], if one of them is finite. The origin and NaN give a number.
#[inline(always)]
pub(super) fn angle<V: Vector>(y: V, x: V) -> Estimate<V> {
    out_of_line!({
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let (small, large) = (y.abs().min(x.abs()), y.abs().max(x.abs()));
        // The angle of (large, small) is atan t, or π/4 + atan t, with |t| < 0.4143. Halving keeps
        // the sum finite, and is exact where it is used.
        let ratio = (small / large).nan_to_zero();
        let diagonal = ratio.gt(V::splat(SQRT_2 - 1.0));
        let scale = V::select(large.gt(one), V::splat(0.5), one);
        let (a, b) = (small * scale, large * scale);
        let t = V::select(diagonal, (a - b) / (a + b), ratio);
        let eighths = V::select(diagonal, one, zero);

        // Reflect in the diagonal, then in the vertical axis.
        let (steep, left) = (y.abs().gt(x.abs()), x.lt(zero));
        let eighths = V::select(steep, V::splat(2.0) - eighths, eighths);
        let eighths = V::select(left, V::splat(4.0) - eighths, eighths);
        let t = V::select(steep, -t, t);
        let t = V::select(left, -t, t);

        // `FRAC_PI_4` ends in three zero bits, so these multiples of it are exact.
        let (head, carry) = fast_two_sum(eighths * V::splat(FRAC_PI_4), t);
        let carry = eighths.mul_add(V::splat(FRAC_PI_2_TAILS[0] / 2.0), carry);
        let w = -t * t;
        let tail = (t * w).mul_add(polynomial(w, &SERIES), carry);
        // t has had one rounding or three, and the series needs 0.4 u |t|.
        let relative = V::select(diagonal, V::splat(3.5 * U), V::splat(1.5 * U));
        let error = t
            .abs()
            .mul_add(relative, eighths * V::splat(power_of_two(-100)));
        Estimate { head, tail, error }.inexact_unless_zero(small)
    })
}

/// asin |x| and acos x are angles of points with the coordinates x and √(1 - x²).
#[inline(always)]
pub(super) fn cathetus<V: Vector>(x: V) -> V {
    (-x).mul_add(x, V::splat(1.0)).sqrt()
}

/// Encloses the angle of a point of the unit circle, of which one coordinate is a [`cathetus`].
#[inline(always)]
fn circle_angle<V: Vector>(y: V, x: V) -> Interval<V> {
    // The cathetus is off by 1.5 u of itself, which turns the point by 1.5 u |x y|.
    let angle = angle(y, x);
    let error = (x * y).abs().mul_add(V::splat(2.0 * U), angle.error);
    Estimate { error, ..angle }.enclosure()
}

/// Encloses the angle of (x, y), in (-π, π].
#[inline(always)]
fn signed_angle<V: Vector>(y: V, x: V) -> Interval<V> {
    let size = angle(y, x).enclosure().clamp(0.0, PI_UP);
    Interval::select(y.lt(V::splat(0.0)), -size, size)
}

impl<V: Vector> Interval<V> {
    /// Encloses asin x.
    #[must_use]
    #[inline(always)]
    pub fn asin(self) -> Self {
        out_of_line!({
            let x = self.clamp(-1.0, 1.0);
            let at_lo = circle_angle(x.lo(), cathetus(x.lo()));
            odd_range(x, at_lo, circle_angle(x.hi(), cathetus(x.hi())))
        })
    }

    /// Encloses acos x.
    #[must_use]
    #[inline(always)]
    pub fn acos(self) -> Self {
        out_of_line!({
            let x = self.clamp(-1.0, 1.0);
            let lo = circle_angle(cathetus(x.hi()), x.hi()).lo();
            Self::between(lo, circle_angle(cathetus(x.lo()), x.lo()).hi())
        })
    }

    /// Encloses atan x.
    #[must_use]
    #[inline(always)]
    pub fn atan(self) -> Self {
        out_of_line!({
            let one = V::splat(1.0);
            odd_range(
                self,
                angle(self.lo(), one).enclosure(),
                angle(self.hi(), one).enclosure(),
            )
        })
    }

    /// Encloses the angle, in (-π, π], of the points (`x`, `self`) other than the origin.
    #[must_use]
    #[inline(always)]
    pub fn atan2(self, x: Self) -> Self {
        out_of_line!({
            // Off the cut the extremes are at corners. The angle falls with x above the axis, and
            // rises with y to the right of it. No corner chosen has two infinite coordinates.
            let (y, zero) = (self, V::splat(0.0));
            let (above, below) = (y.lo().ge(zero), y.hi().lt(zero));
            let (reaches_right, reaches_left) = (x.hi().gt(zero), x.lo().lt(zero));

            let rises = (above & reaches_right) | (!above & !reaches_left);
            let lo = signed_angle(
                V::select(rises, y.lo(), y.hi()),
                V::select(above, x.hi(), x.lo()),
            );
            let rises = (below & reaches_right) | (!below & !reaches_left);
            let hi = signed_angle(
                V::select(rises, y.hi(), y.lo()),
                V::select(below, x.hi(), x.lo()),
            );

            let circle = Self::splat(Interval::between(-PI_UP, PI_UP));
            Self::select(
                reaches_left & !above & !below,
                circle,
                Self::between(lo.lo(), hi.hi()),
            )
        })
    }
}
