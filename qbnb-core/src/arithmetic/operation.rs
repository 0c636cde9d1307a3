//! The closed set of operations that formulas are made of.

/// An operation on one real.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Neg,
    Square,
    /// 1/x.
    Recip,
    Sqrt,
    Cbrt,
    Abs,
    /// The generalised derivative of `Abs`: every value from -1 to 1 at zero. Floats give 0 there.
    Sign,
    Exp,
    ExpM1,
    Ln,
    Ln1p,
    /// x ln x, for x > 0.
    XLnX,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    /// An integer power.
    Powi(i32),
}

/// An operation on two reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    /// x^y, for x > 0, and for x = 0 with y > 0.
    Pow,
    /// The angle of the point (second, first), in (-π, π], away from the origin.
    Atan2,
    /// Two forms of one function. Floats take the first, and intervals the intersection.
    Meet,
}
