//! The operations that formulas are made of.

use super::elementary::{binary_interval, unary_interval};
use super::interval::Interval;
use super::vector::Vector;

/// An operation on one real. Later releases may add more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// -x.
    Neg,
    /// x².
    Square,
    /// 1/x.
    Recip,
    /// √x.
    Sqrt,
    /// ∛x.
    Cbrt,
    /// |x|.
    Abs,
    /// The generalised derivative of `Abs`: every value from -1 to 1 at zero. Floats give 0 there.
    Sign,
    /// eˣ.
    Exp,
    /// eˣ - 1.
    ExpM1,
    /// ln x.
    Ln,
    /// ln(1 + x).
    Ln1p,
    /// x ln x, for x > 0.
    XLnX,
    /// sin x.
    Sin,
    /// cos x.
    Cos,
    /// tan x.
    Tan,
    /// asin x.
    Asin,
    /// acos x.
    Acos,
    /// atan x.
    Atan,
    /// sinh x.
    Sinh,
    /// cosh x.
    Cosh,
    /// tanh x.
    Tanh,
    /// asinh x.
    Asinh,
    /// acosh x.
    Acosh,
    /// atanh x.
    Atanh,
    /// An integer power.
    Powi(i32),
}

/// An operation on two reals, a and b. Later releases may add more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// a + b.
    Add,
    /// a - b.
    Sub,
    /// a · b.
    Mul,
    /// a / b.
    Div,
    /// The smaller.
    Min,
    /// The larger.
    Max,
    /// aᵇ, for a > 0, and for a = 0 with b > 0.
    Pow,
    /// The angle of the point (b, a), in (-π, π], away from the origin.
    Atan2,
    /// Two forms of one function. Floats take the first, and intervals the intersection.
    Meet,
}

impl Unary {
    /// Encloses the results over the part of `x` on which the operation is defined.
    #[must_use]
    #[inline(always)]
    pub fn enclose<V: Vector>(self, x: Interval<V>) -> Interval<V> {
        out_of_line!(unary_interval(self, x))
    }
}

impl Binary {
    /// Encloses the results over the part of `a` × `b` on which the operation is defined.
    #[must_use]
    #[inline(always)]
    pub fn enclose<V: Vector>(self, a: Interval<V>, b: Interval<V>) -> Interval<V> {
        binary_interval(self, a, b)
    }
}
