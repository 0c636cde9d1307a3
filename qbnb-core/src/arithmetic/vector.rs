//! What a vector of floats offers, and directed rounding built from that.

use std::fmt::Debug;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// Adding this to a number below 2^51 in size rounds it to an integer, left in the low bits.
pub(crate) const ROUNDER: f64 = 1.5 * power_of_two(52);

/// 2^`exponent`, for exponents from -1022 to 1023.
pub(super) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// One truth value for each lane of a [`Vector`].
pub trait Mask:
    Copy + Debug + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// Lane k as bit k. Bits past the last lane are zero.
    fn bits(self) -> u8;

    /// Whether some lane is true.
    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }

    /// Whether every lane is true.
    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

/// The rows at which `mask` is true, in order, if its first lane is row `first`.
///
/// The last vector of a [`Table`](super::Table) may have lanes past its last row, which count too.
#[inline(always)]
pub fn rows_in(mask: impl Mask, first: usize) -> impl Iterator<Item = usize> {
    let mut bits = mask.bits();
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(first + lane)
    })
}

/// `value`, or NaN where it is infinite. A value that has overflowed may stand for a small one, as
/// that of ln(1 + eˣ) does, so no bound can be drawn from it.
#[inline(always)]
pub(crate) fn finite_or_nan<V: Vector>(value: V) -> V {
    V::select(
        value.abs().le(V::splat(f64::MAX)),
        value,
        V::splat(f64::NAN),
    )
}

/// The private part of [`Vector`], which seals it. Each lane is read as a `u64`.
pub trait Bits: Copy {
    fn and_bits(self, other: Self) -> Self;
    fn xor_bits(self, other: Self) -> Self;
    /// The wrapping sum.
    fn add_bits(self, other: Self) -> Self;
    /// For a count below 64.
    fn shift_bits_left(self, count: u8) -> Self;
    /// For a count below 64. Shifts zeros in.
    fn shift_bits_right(self, count: u8) -> Self;
    /// Chooses by the top bit.
    fn select_by_sign(self, if_set: Self, if_clear: Self) -> Self;

    /// Calls `body` in a function of its own, compiled for this vector's instruction set.
    ///
    /// The closure must be `#[inline(always)]`, or it is compiled without that set. The method
    /// itself is the `#[inline(never)]` barrier, as rustc ignores that beside `#[target_feature]`.
    fn out_of_line<R>(body: impl FnOnce() -> R) -> R;
}

/// [`LEN`](Self::LEN) floats, one in each lane. `f64` is the vector of one lane.
///
/// Wider vectors are reached through a [`Kernel`](super::Kernel). Each lane of a result depends on
/// that lane of the arguments alone, and has the same bits on every instruction set, but for the
/// sign and payload of a NaN. The methods that end in `_down` and `_up` are IEEE 754's operations
/// rounded towards -∞ and +∞.
pub trait Vector:
    Bits
    + Debug
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The number of lanes, which divides 8.
    const LEN: usize;

    /// The result of a comparison.
    type Mask: Mask;

    /// `value` in every lane.
    fn splat(value: f64) -> Self;

    /// Reads the first `LEN` values.
    ///
    /// # Panics
    /// If there are fewer.
    fn load(values: &[f64]) -> Self;

    /// Overwrites the first `LEN` values.
    ///
    /// # Panics
    /// If there are fewer.
    fn store(self, values: &mut [f64]);

    /// The square root.
    fn sqrt(self) -> Self;

    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;

    /// Where `self < other`.
    fn lt(self, other: Self) -> Self::Mask;

    /// Where `self <= other`.
    fn le(self, other: Self) -> Self::Mask;

    /// Where `self == other`.
    fn eq_lanes(self, other: Self) -> Self::Mask;

    /// Chooses lane by lane.
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;

    /// Where `self > other`.
    #[inline(always)]
    fn gt(self, other: Self) -> Self::Mask {
        other.lt(self)
    }

    /// Where `self >= other`.
    #[inline(always)]
    fn ge(self, other: Self) -> Self::Mask {
        other.le(self)
    }

    /// The absolute value.
    #[inline(always)]
    fn abs(self) -> Self {
        self.and_bits(Self::splat(f64::from_bits(u64::MAX >> 1)))
    }

    /// `self` where it is less than `other`, and otherwise `other`, even if either is NaN.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(self.lt(other), self, other)
    }

    /// `self` where it is greater than `other`, and otherwise `other`, even if either is NaN.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.gt(other), self, other)
    }

    /// The sum, rounded up.
    #[inline(always)]
    fn add_up(self, other: Self) -> Self {
        // Taking the larger term from the sum is exact (Dekker), so one test sees a sum that fell
        // short. Rounding is monotone, so neither test fires otherwise.
        let sum = self + other;
        let short = (sum - self).lt(other) | (sum - other).lt(self);
        Self::select(short, next_up(sum), sum)
    }

    /// The sum, rounded down.
    #[inline(always)]
    fn add_down(self, other: Self) -> Self {
        -(-self).add_up(-other)
    }

    /// The difference, rounded up.
    #[inline(always)]
    fn sub_up(self, other: Self) -> Self {
        self.add_up(-other)
    }

    /// The difference, rounded down.
    #[inline(always)]
    fn sub_down(self, other: Self) -> Self {
        self.add_down(-other)
    }

    /// The product, rounded up.
    #[inline(always)]
    fn mul_up(self, other: Self) -> Self {
        let product = self * other;
        raise_if_short(product, (-self).mul_add(other, product))
    }

    /// The product, rounded down.
    #[inline(always)]
    fn mul_down(self, other: Self) -> Self {
        -(-self).mul_up(other)
    }

    /// The quotient, rounded up.
    #[inline(always)]
    fn div_up(self, other: Self) -> Self {
        // q - a/b has the sign of q|b| - a sign(b).
        let quotient = self / other;
        let excess = quotient.mul_add(other.abs(), -self.times_sign_of(other));
        raise_if_short(quotient, excess)
    }

    /// The quotient, rounded down.
    #[inline(always)]
    fn div_down(self, other: Self) -> Self {
        -(-self).div_up(other)
    }

    /// The square root, rounded up.
    #[inline(always)]
    fn sqrt_up(self) -> Self {
        let root = self.sqrt();
        raise_if_short(root, root.mul_add(root, -self))
    }

    /// The square root, rounded down.
    #[inline(always)]
    fn sqrt_down(self) -> Self {
        // `abs` keeps the residual of -0 from looking like an underflow.
        let root = self.sqrt();
        -raise_if_short(-root, (-root).mul_add(root, self.abs()))
    }

    /// Negates the lanes in which the sign bit of `other` is set.
    #[doc(hidden)]
    #[inline(always)]
    fn times_sign_of(self, other: Self) -> Self {
        self.xor_bits(other.and_bits(Self::splat(-0.0)))
    }

    /// The lanes of `self` and `other` in turn, as two vectors.
    #[doc(hidden)]
    #[inline(always)]
    fn interleave(self, other: Self) -> (Self, Self) {
        let sides = [lanes(self), lanes(other)];
        let both: [f64; 16] = std::array::from_fn(|place| sides[place % 2][place / 2]);
        (Self::load(&both), Self::load(&both[Self::LEN..]))
    }

    /// Exchanges each even lane with the next. A single lane has no neighbour, and stays.
    #[inline(always)]
    fn swap_neighbours(self) -> Self {
        let values = lanes(self);
        Self::load(&std::array::from_fn::<_, 8, _>(|lane| {
            values[(lane ^ 1) % Self::LEN]
        }))
    }

    /// Moves the lanes in `mask` to the front, in order. The others hold values without meaning.
    #[doc(hidden)]
    #[inline(always)]
    fn compress(self, mask: Self::Mask) -> Self {
        let (mut values, mut kept) = (lanes(self), 0);
        for lane in 0..Self::LEN {
            values[kept] = values[lane];
            kept += usize::from(mask.bits() >> lane & 1);
        }
        Self::load(&values)
    }

    /// The least lane, of which none is NaN. A zero is +0, so the order does not matter.
    #[doc(hidden)]
    #[inline(always)]
    fn least_lane(self) -> f64 {
        let values = lanes(self).into_iter().take(Self::LEN);
        values.fold(f64::INFINITY, Vector::min) + 0.0
    }

    /// Replaces NaN with +0.
    #[doc(hidden)]
    #[inline(always)]
    fn nan_to_zero(self) -> Self {
        Self::select(self.eq_lanes(self), self, Self::splat(0.0))
    }

    /// `self` 2^`exponent` rounded up, for an integer exponent at most 1100 in size. Unless the
    /// exponent is 0, `self` must lie between 2^-400 and 2^400 in size.
    #[doc(hidden)]
    #[inline(always)]
    fn scale_by_exponent_up(self, exponent: Self) -> Self {
        let (first, second) = two_factors(exponent);
        (self * first).mul_up(second)
    }

    /// The same, rounded to nearest.
    #[doc(hidden)]
    #[inline(always)]
    fn scale_by_exponent(self, exponent: Self) -> Self {
        let (first, second) = two_factors(exponent);
        self * first * second
    }
}

/// The lanes of `vector`, followed by zeros.
#[inline(always)]
fn lanes<V: Vector>(vector: V) -> [f64; 8] {
    let mut values = [0.0; 8];
    vector.store(&mut values);
    values
}

/// 2^`exponent`, for integer exponents from -1022 to 1023.
#[inline(always)]
pub(super) fn exp2_integer<V: Vector>(exponent: V) -> V {
    (exponent + V::splat(ROUNDER + 1023.0)).shift_bits_left(52)
}

/// Two powers of two, of about equal size, whose product is 2^`exponent`.
#[inline(always)]
fn two_factors<V: Vector>(exponent: V) -> (V, V) {
    let half = exponent.mul_add(V::splat(0.5), V::splat(ROUNDER)) - V::splat(ROUNDER);
    (exp2_integer(half), exp2_integer(exponent - half))
}

/// The next float up. Not for -0, +∞ or NaN, none of which is ever short of an exact result.
#[inline(always)]
fn next_up<V: Vector>(x: V) -> V {
    let (minus_one, one) = (f64::from_bits(u64::MAX), f64::from_bits(1));
    x.add_bits(x.select_by_sign(V::splat(minus_one), V::splat(one)))
}

/// Turns rounding to nearest into rounding up, given one fused operation's value for something
/// with the sign of `nearest` less the exact result.
///
/// That sign survives overflow, and underflow too, as a signed zero; an exact zero is +0. The
/// excess is NaN only if an argument is infinite or a divisor zero, and then the result is exact.
#[inline(always)]
fn raise_if_short<V: Vector>(nearest: V, excess: V) -> V {
    excess
        .nan_to_zero()
        .select_by_sign(next_up(nearest), nearest)
}
