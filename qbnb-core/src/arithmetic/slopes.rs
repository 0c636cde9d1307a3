//! Enclosures of the first two derivatives of each function of one real.
//!
//! Each takes the argument x with an enclosure y of the function there, and holds where the function
//! [is smooth](Unary::is_smooth_on).

use super::interval::Interval;
use super::operation::Unary;
use super::vector::Vector;

impl Unary {
    /// Where the function has two derivatives on all of `x`.
    #[inline(always)]
    pub(super) fn is_smooth_on<V: Vector>(self, x: Interval<V>, y: Interval<V>) -> V::Mask {
        let (zero, one) = (V::splat(0.0), V::splat(1.0));
        match self {
            // The exponents of its derivatives would overflow.
            Self::Powi(n) if n < i32::MIN + 2 => zero.lt(zero),
            Self::Recip | Self::Powi(..0) | Self::Cbrt | Self::Abs | Self::Sign => {
                !x.contains_zero()
            }
            Self::Sqrt | Self::Ln | Self::XLnX => x.lo().gt(zero),
            Self::Ln1p => x.lo().gt(-one),
            Self::Asin | Self::Acos | Self::Atanh => x.magnitude().lt(one),
            Self::Acosh => x.lo().gt(one),
            // Across a pole its range is the whole line.
            Self::Tan => y.magnitude().le(V::splat(f64::MAX)),
            Self::Neg | Self::Square | Self::Powi(0..) | Self::Exp | Self::ExpM1 => zero.le(zero),
            Self::Sin | Self::Cos | Self::Atan => zero.le(zero),
            Self::Sinh | Self::Cosh | Self::Tanh | Self::Asinh => zero.le(zero),
        }
    }

    #[inline(always)]
    pub(super) fn derivative<V: Vector>(self, x: Interval<V>, y: Interval<V>) -> Interval<V> {
        out_of_line!({
            let one = Interval::exactly(1.0);
            match self {
                Self::Neg => -one,
                Self::Square => x + x,
                Self::Recip => -y.square(),
                Self::Sqrt => (y + y).recip(),
                Self::Cbrt => y.square().scale(V::splat(3.0)).recip(),
                Self::Abs => Self::Sign.enclose(x),
                Self::Sign => Interval::exactly(0.0),
                Self::Exp => y,
                Self::ExpM1 => x.exp(),
                Self::Ln => x.recip(),
                Self::Ln1p => (one + x).recip(),
                Self::XLnX => one + x.ln(),
                Self::Sin => x.cos(),
                Self::Cos => -x.sin(),
                Self::Tan => one + y.square(),
                Self::Tanh => one - y.square(),
                Self::Asin => inverse_root(one - x.square()),
                Self::Acos => -inverse_root(one - x.square()),
                Self::Asinh => inverse_root(one + x.square()),
                Self::Acosh => inverse_root(x.square() - one),
                Self::Atan => (one + x.square()).recip(),
                Self::Atanh => (one - x.square()).recip(),
                Self::Sinh => Self::Cosh.enclose(x),
                Self::Cosh => Self::Sinh.enclose(x),
                Self::Powi(n) => x.powi(n.saturating_sub(1)).scale(V::splat(n.into())),
            }
        })
    }

    #[inline(always)]
    pub(super) fn second_derivative<V: Vector>(
        self,
        x: Interval<V>,
        y: Interval<V>,
    ) -> Interval<V> {
        let one = Interval::exactly(1.0);
        // Most are a constant times a factor times a power of the first derivative.
        let (constant, factor, exponent) = match self {
            Self::Neg | Self::Abs | Self::Sign => return Interval::exactly(0.0),
            Self::Square => return one + one,
            Self::Exp | Self::Sinh | Self::Cosh => return y,
            Self::Sin | Self::Cos => return -y,
            Self::XLnX => return x.recip(),
            Self::Powi(n) => {
                let power = x.powi(n.saturating_sub(2)).scale(V::splat(n.into()));
                return power.scale(V::splat(f64::from(n) - 1.0));
            }
            Self::ExpM1 => (1.0, one, 1),
            Self::Recip => (-2.0, y, 1),
            Self::Sqrt => (-2.0, one, 3),
            Self::Cbrt => (-2.0, y.recip(), 2),
            Self::Ln | Self::Ln1p => (-1.0, one, 2),
            Self::Tan => (2.0, y, 1),
            Self::Tanh => (-2.0, y, 1),
            Self::Asin | Self::Acos => (1.0, x, 3),
            Self::Asinh | Self::Acosh => (-1.0, x, 3),
            Self::Atan => (-2.0, x, 2),
            Self::Atanh => (2.0, x, 2),
        };
        factor.scale(V::splat(constant)) * self.derivative(x, y).powi(exponent)
    }
}

#[inline(always)]
fn inverse_root<V: Vector>(x: Interval<V>) -> Interval<V> {
    out_of_line!(x.sqrt().recip())
}
