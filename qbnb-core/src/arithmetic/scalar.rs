//! The arithmetics that a formula can be evaluated in.

use super::elementary::{binary_float, binary_interval, quotient, unary_float, unary_interval};
use super::interval::Interval;
use super::number::Number;
use super::operation::{Binary, Unary};
use super::vector::Vector;

/// The built-in [`Number`]s: `f32`, `f64`, [`Interval`] and, with the feature `inari`,
/// `inari::Interval`.
///
/// Floats give NaN where an operation is undefined. Intervals enclose it where it is defined.
pub trait Scalar: Arithmetic + Single + nalgebra::Scalar {}

impl Scalar for f32 {}
impl Scalar for f64 {}
impl Scalar for Interval {}

/// One number, as opposed to lanes of them.
pub trait Single {
    /// As [`Number::ENCLOSES`].
    const ENCLOSES: bool;

    fn to_interval(&self) -> Interval;
}

impl Single for f32 {
    const ENCLOSES: bool = false;

    fn to_interval(&self) -> Interval {
        f64::from(*self).into()
    }
}

impl Single for f64 {
    const ENCLOSES: bool = false;

    fn to_interval(&self) -> Interval {
        Interval::from(*self)
    }
}

impl Single for Interval {
    const ENCLOSES: bool = true;

    fn to_interval(&self) -> Interval {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl<T: Scalar> Number for T {
    const ENCLOSES: bool = <T as Single>::ENCLOSES;

    #[inline]
    fn from_range(range: Interval) -> Self {
        Self::constant(range.midpoint(), range)
    }

    fn range(&self) -> Interval {
        self.to_interval()
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Arithmetic::plus(*self, *other)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Arithmetic::times(*self, *other)
    }

    fn unary(&self, operation: Unary) -> Option<Self> {
        Some(Arithmetic::unary(*self, operation))
    }

    fn binary(&self, operation: Binary, other: &Self) -> Option<Self> {
        Some(Arithmetic::binary(*self, operation, *other))
    }
}

/// What the evaluator on lanes needs of a number, or of lanes of numbers. It seals [`Scalar`].
pub trait Arithmetic: Copy {
    /// A real number, given both as the nearest float and by an enclosure.
    fn constant(nearest: f64, enclosure: Interval) -> Self;

    /// Cheap operations are inlined, and each of the others is one call.
    fn unary(self, operation: Unary) -> Self;

    fn binary(self, operation: Binary, other: Self) -> Self;

    fn plus(self, other: Self) -> Self;

    fn minus(self, other: Self) -> Self;

    fn times(self, other: Self) -> Self;

    fn negated(self) -> Self;

    #[inline(always)]
    fn over(self, other: Self) -> Self {
        self.binary(Binary::Div, other)
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self.unary(Unary::Square)
    }

    /// The product with a factor that is known to be positive and finite.
    #[inline(always)]
    fn scale_positive(self, factor: Self) -> Self {
        self.times(factor)
    }
}

/// The methods of [`Arithmetic`] that are the type's own operators.
macro_rules! by_operators {
    () => {
        #[inline(always)]
        fn plus(self, other: Self) -> Self {
            self + other
        }

        #[inline(always)]
        fn minus(self, other: Self) -> Self {
            self - other
        }

        #[inline(always)]
        fn times(self, other: Self) -> Self {
            self * other
        }

        #[inline(always)]
        fn negated(self) -> Self {
            -self
        }
    };
}
#[cfg(feature = "inari")]
pub(super) use by_operators;

impl<V: Vector> Arithmetic for V {
    by_operators!();

    #[inline(always)]
    fn constant(nearest: f64, _: Interval) -> Self {
        V::splat(nearest)
    }

    #[inline(always)]
    fn unary(self, operation: Unary) -> Self {
        unary_float(operation, self)
    }

    #[inline(always)]
    fn binary(self, operation: Binary, other: Self) -> Self {
        binary_float(operation, self, other)
    }

    #[inline(always)]
    fn over(self, other: Self) -> Self {
        quotient(self, other)
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }
}

impl<V: Vector> Arithmetic for Interval<V> {
    by_operators!();

    #[inline(always)]
    fn constant(_: f64, enclosure: Interval) -> Self {
        Self::splat(enclosure)
    }

    #[inline(always)]
    fn unary(self, operation: Unary) -> Self {
        unary_interval(operation, self)
    }

    #[inline(always)]
    fn binary(self, operation: Binary, other: Self) -> Self {
        binary_interval(operation, self, other)
    }

    #[inline(always)]
    fn over(self, other: Self) -> Self {
        self / other
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self.square()
    }

    #[inline(always)]
    fn scale_positive(self, factor: Self) -> Self {
        Interval::scale_positive(self, factor)
    }
}

/// Functions are computed in `f64` and rounded.
impl Arithmetic for f32 {
    by_operators!();

    #[inline]
    fn constant(nearest: f64, _: Interval) -> Self {
        nearest as f32
    }

    fn unary(self, operation: Unary) -> Self {
        f64::from(self).unary(operation) as f32
    }

    fn binary(self, operation: Binary, other: Self) -> Self {
        f64::from(self).binary(operation, other.into()) as f32
    }
}
