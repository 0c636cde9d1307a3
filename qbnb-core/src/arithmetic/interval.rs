//! Closed intervals of reals, and the operations that directed rounding makes exact.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::decimal::Decimal;
use super::vector::Vector;

/// A closed, non-empty interval of reals, or one in each lane of a vector.
///
/// The ends satisfy lo ≤ hi, lo < +∞ and hi > -∞. An infinite end means that there is no bound on
/// that side; the members are all finite, so zero times any interval is zero.
///
/// Each operation encloses its exact results over the part of its arguments where it is defined.
/// If there is no such part, it returns some interval.
///
/// ```
/// use qbnb_core::arithmetic::Interval;
///
/// let third = Interval::from(1.0) / Interval::from(3.0);
/// assert_eq!(third.hi(), third.lo().next_up());
/// assert_eq!(format!("{third:.4}"), "[0.3333, 0.3334]");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval<V = f64> {
    lo: V,
    hi: V,
}

impl Interval {
    /// The reals from `lo` to `hi`, or `None` if there are none.
    #[must_use]
    pub fn new(lo: f64, hi: f64) -> Option<Self> {
        (lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY).then_some(Self { lo, hi })
    }

    /// Whether `value` lies between the ends, or on one.
    #[must_use]
    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }
}

impl<V: Vector> Interval<V> {
    /// The reals from `lo` to `hi`, which the caller knows to be valid ends. Results computed from
    /// other ends mean nothing.
    #[must_use]
    #[inline(always)]
    pub const fn between(lo: V, hi: V) -> Self {
        Self { lo, hi }
    }

    /// The one real `value`, which the caller knows to be finite.
    #[must_use]
    #[inline(always)]
    pub const fn point(value: V) -> Self {
        Self::between(value, value)
    }

    /// The one finite `value` in every lane.
    #[inline(always)]
    pub(crate) fn exactly(value: f64) -> Self {
        Self::point(V::splat(value))
    }

    /// The whole line.
    #[must_use]
    #[inline(always)]
    pub fn entire() -> Self {
        Self::splat(Interval::between(f64::NEG_INFINITY, f64::INFINITY))
    }

    /// `interval` in every lane.
    #[must_use]
    #[inline(always)]
    pub fn splat(interval: Interval) -> Self {
        Self::between(V::splat(interval.lo), V::splat(interval.hi))
    }

    /// Chooses lane by lane.
    #[must_use]
    #[inline(always)]
    pub fn select(mask: V::Mask, if_true: Self, if_false: Self) -> Self {
        Self::between(
            V::select(mask, if_true.lo, if_false.lo),
            V::select(mask, if_true.hi, if_false.hi),
        )
    }

    /// The lower end.
    #[must_use]
    #[inline(always)]
    pub fn lo(self) -> V {
        self.lo
    }

    /// The upper end.
    #[must_use]
    #[inline(always)]
    pub fn hi(self) -> V {
        self.hi
    }

    /// The largest absolute value.
    #[must_use]
    #[inline(always)]
    pub fn magnitude(self) -> V {
        self.lo.abs().max(self.hi.abs())
    }

    /// The distance between the ends, rounded up.
    #[must_use]
    #[inline(always)]
    pub fn width(self) -> V {
        self.hi.sub_up(self.lo)
    }

    /// The float nearest to the middle. An infinite end counts as the largest finite float.
    #[must_use]
    #[inline(always)]
    pub fn midpoint(self) -> V {
        let (largest, half) = (V::splat(f64::MAX), V::splat(0.5));
        let (lo, hi) = (self.lo.max(-largest), self.hi.min(largest));
        // One rounding either way: a sum too small to halve exactly is itself exact, and ends whose
        // sum overflows halve exactly.
        let sum = lo + hi;
        V::select(sum.abs().le(largest), sum * half, lo * half + hi * half)
    }

    /// Where zero is a member.
    #[must_use]
    #[inline(always)]
    pub fn contains_zero(self) -> V::Mask {
        self.lo.le(V::splat(0.0)) & self.hi.ge(V::splat(0.0))
    }

    /// The smallest interval that holds both.
    #[must_use]
    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Self::between(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// The intersection, or `self` if that is empty.
    #[must_use]
    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        let both = Self::between(self.lo.max(other.lo), self.hi.min(other.hi));
        Self::select(both.lo.le(both.hi), both, self)
    }

    /// The range of the smaller of two members.
    #[must_use]
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self::between(self.lo.min(other.lo), self.hi.min(other.hi))
    }

    /// The range of the larger of two members.
    #[must_use]
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::between(self.lo.max(other.lo), self.hi.max(other.hi))
    }

    /// The range of |x|.
    #[must_use]
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::between(self.lo.max(-self.hi).max(V::splat(0.0)), self.magnitude())
    }

    /// The range of x², which is tighter than `self * self`.
    #[must_use]
    #[inline(always)]
    pub fn square(self) -> Self {
        let Self { lo, hi } = self.abs();
        Self::between(lo.mul_down(lo), hi.mul_up(hi))
    }

    /// The range of √x.
    #[must_use]
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let zero = V::splat(0.0);
        Self::between(self.lo.max(zero).sqrt_down(), self.hi.max(zero).sqrt_up())
    }

    /// The range of 1/x.
    #[must_use]
    #[inline(always)]
    pub fn recip(self) -> Self {
        // A zero end takes the sign of the other end, so that it gives the right infinity.
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        let (positive, negative) = (self.hi.gt(zero), self.lo.lt(zero));
        let lo = one.div_down(V::select(positive, self.hi, -self.hi.abs()));
        let hi = one.div_up(V::select(negative, self.lo, self.lo.abs()));
        Self::select(positive & negative, Self::entire(), Self::between(lo, hi))
    }

    /// The product with a finite `factor`.
    #[must_use]
    #[inline(always)]
    pub fn scale(self, factor: V) -> Self {
        // The only NaN is zero times an infinite end.
        let lo = factor.select_by_sign(self.hi, self.lo).mul_down(factor);
        let hi = factor.select_by_sign(self.lo, self.hi).mul_up(factor);
        Self::between(lo.nan_to_zero(), hi.nan_to_zero())
    }

    /// The product with a `factor` whose ends the caller knows to be positive and finite.
    #[must_use]
    #[inline(always)]
    pub fn scale_positive(self, factor: Self) -> Self {
        Self::between(
            self.lo
                .mul_down(self.lo.select_by_sign(factor.hi, factor.lo)),
            self.hi.mul_up(self.hi.select_by_sign(factor.lo, factor.hi)),
        )
    }

    /// Moves each end to the nearest point of [`lo`, `hi`].
    #[inline(always)]
    pub(super) fn clamp(self, lo: f64, hi: f64) -> Self {
        self.max(Self::point(V::splat(lo)))
            .min(Self::point(V::splat(hi)))
    }
}

impl<V: Vector> Neg for Interval<V> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::between(-self.hi, -self.lo)
    }
}

impl<V: Vector> Add for Interval<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::between(self.lo.add_down(other.lo), self.hi.add_up(other.hi))
    }
}

impl<V: Vector> Sub for Interval<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::between(self.lo.sub_down(other.hi), self.hi.sub_up(other.lo))
    }
}

impl<V: Vector> Mul for Interval<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        // A product is linear in each factor, so its extremes have that factor at an end. An
        // infinite end gives the limit of the products, as 0 ∞ counts as 0.
        other.scale(self.lo).hull(other.scale(self.hi))
    }
}

/// A divisor with zero at one end gives a half-line, unless the dividend has both signs. One with
/// zero inside gives the whole line.
impl<V: Vector> Div for Interval<V> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let zero = V::splat(0.0);
        let negative = other.hi.le(zero);
        let above = Self::select(negative, -self, self);
        let below = Self::select(negative, -other, other);
        // For 0 ≤ near ≤ far, with near finite and far > 0, neither 0/0 nor ∞/∞ is chosen.
        let (near, far) = (below.lo.abs(), below.hi);
        let lo = above.lo.div_down(V::select(above.lo.lt(zero), near, far));
        let hi = above.hi.div_up(V::select(above.hi.gt(zero), near, far));
        let one_sign = below.lo.ge(zero) & far.gt(zero);
        Self::select(one_sign, Self::between(lo, hi), Self::entire())
    }
}

/// The one real `value`, or the whole line if it is NaN or infinite.
impl From<f64> for Interval {
    #[inline]
    fn from(value: f64) -> Self {
        Self::select(value.is_finite(), Self::point(value), Self::entire())
    }
}

/// Prints `[lo, hi]` rounded outward, to 17 significant digits or to the stated decimal places.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        Decimal::down(self.lo).fmt(f)?;
        f.write_str(", ")?;
        Decimal::up(self.hi).fmt(f)?;
        f.write_str("]")
    }
}
