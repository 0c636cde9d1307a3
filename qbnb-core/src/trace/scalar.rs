//! The number that a function is run on to record it.

use std::cmp::Ordering;
use std::fmt;

use super::recording::{self, Value};
use super::refusal::Refusal;
use crate::arithmetic::{Binary, Unary};

/// A real number that records what is computed from it.
///
/// It is either a constant, which behaves exactly as an `f64`, or a formula in the point of a
/// [`Problem::trace`](crate::Problem::trace) that is under way on this thread. It has the methods
/// of `f64`, mixes with `f64` in arithmetic, and implements [`num_traits::Float`] and
/// [`nalgebra::RealField`].
///
/// A formula has no single value. Comparing it, rounding it or converting it therefore ends the
/// trace with [`Error::Untraceable`](crate::Error::Untraceable), and using it in another trace
/// gives [`Error::ForeignValue`](crate::Error::ForeignValue).
///
/// # Panics
/// If a formula is compared, rounded or converted where no trace is under way.
#[derive(Clone, Copy)]
pub struct Traced(pub(super) Value);

impl Traced {
    /// A number that does not depend on the point.
    #[inline]
    #[must_use]
    pub const fn constant(value: f64) -> Self {
        Self(Value::Constant(value))
    }

    #[inline]
    pub(super) fn as_constant(self) -> Option<f64> {
        match self.0 {
            Value::Constant(value) => Some(value),
            Value::Node { .. } | Value::Lost => None,
        }
    }

    /// The value of a constant. This is the only way from a `Traced` to an `f64`.
    #[inline]
    #[track_caller]
    pub(super) fn value_or(self, refusal: Refusal) -> f64 {
        match self.as_constant() {
            Some(value) => value,
            None => refusal.raise(),
        }
    }

    /// The exact result of `operation`, as a node even if `self` is a constant.
    #[inline]
    #[track_caller]
    pub(super) fn unary(self, operation: Unary) -> Self {
        Self(recording::unary(operation, self.0))
    }

    /// The exact result of `operation`, as a node even if both operands are constants.
    #[inline]
    #[track_caller]
    pub(super) fn binary(self, operation: Binary, other: Self) -> Self {
        Self(recording::binary(operation, self.0, other.0))
    }
}

impl Default for Traced {
    fn default() -> Self {
        Self::constant(0.0)
    }
}

macro_rules! exact_conversions {
    ($($source:ty),*) => {$(
        impl From<$source> for Traced {
            #[inline]
            fn from(value: $source) -> Self {
                Self::constant(value.into())
            }
        }
    )*};
}
exact_conversions!(f64, f32, i8, i16, i32, u8, u16, u32, bool);

impl<T: Copy + Into<Traced>> PartialEq<T> for Traced {
    #[track_caller]
    fn eq(&self, other: &T) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }

    #[expect(clippy::partialeq_ne_impl, reason = "to report the caller's line")]
    #[track_caller]
    fn ne(&self, other: &T) -> bool {
        !self.eq(other)
    }
}

impl<T: Copy + Into<Traced>> PartialOrd<T> for Traced {
    #[track_caller]
    fn partial_cmp(&self, other: &T) -> Option<Ordering> {
        let other: Self = (*other).into();
        self.value_or(Refusal::Branch)
            .partial_cmp(&other.value_or(Refusal::Branch))
    }

    // The provided methods would report a line of the standard library, not the caller's.
    #[track_caller]
    fn lt(&self, other: &T) -> bool {
        self.partial_cmp(other).is_some_and(Ordering::is_lt)
    }

    #[track_caller]
    fn le(&self, other: &T) -> bool {
        self.partial_cmp(other).is_some_and(Ordering::is_le)
    }

    #[track_caller]
    fn gt(&self, other: &T) -> bool {
        self.partial_cmp(other).is_some_and(Ordering::is_gt)
    }

    #[track_caller]
    fn ge(&self, other: &T) -> bool {
        self.partial_cmp(other).is_some_and(Ordering::is_ge)
    }
}

macro_rules! formats {
    ($($format:ident),*) => {$(
        impl fmt::$format for Traced {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.0 {
                    Value::Constant(value) => fmt::$format::fmt(&value, formatter),
                    // No number parses from this, and different formulas print differently.
                    Value::Node { id, .. } => write!(formatter, "<formula {id:?}>"),
                    Value::Lost => formatter.write_str("<lost formula>"),
                }
            }
        }
    )*};
}
formats!(Debug, Display, LowerExp, UpperExp);
