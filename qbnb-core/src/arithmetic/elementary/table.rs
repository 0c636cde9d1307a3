//! Each operation of a formula, on floats and on intervals.

use super::angle::{angle, cathetus};
use super::estimate::only_where;
use super::exponential::{exp, exp_m1};
use super::logarithm::{ln, ln_1p};
use super::power::{cbrt_guess, pow, repeat};
use super::{hyperbolic, trigonometric};
use crate::arithmetic::interval::Interval;
use crate::arithmetic::operation::{Binary, Unary};
use crate::arithmetic::vector::Vector;

/// Encloses `operation` over the part of `x` in its domain.
#[inline(always)]
pub(in crate::arithmetic) fn unary_interval<V: Vector>(
    operation: Unary,
    x: Interval<V>,
) -> Interval<V> {
    match operation {
        Unary::Neg => -x,
        Unary::Square => x.square(),
        Unary::Recip => x.recip(),
        Unary::Sqrt => x.sqrt(),
        Unary::Abs => x.abs(),
        Unary::Sign => {
            let (zero, one) = (V::splat(0.0), V::splat(1.0));
            let lo = V::select(x.lo().gt(zero), one, -one);
            Interval::between(lo, V::select(x.hi().lt(zero), -one, one))
        }
        Unary::Exp => x.exp(),
        Unary::ExpM1 => x.exp_m1(),
        Unary::Ln => x.ln(),
        Unary::Ln1p => x.ln_1p(),
        Unary::XLnX => x.x_ln_x(),
        Unary::Sin => x.sin(),
        Unary::Cos => x.cos(),
        Unary::Tan => x.tan(),
        Unary::Asin => x.asin(),
        Unary::Acos => x.acos(),
        Unary::Atan => x.atan(),
        Unary::Sinh => out_of_line!(x.sinh()),
        Unary::Cosh => out_of_line!(x.cosh()),
        Unary::Tanh => out_of_line!(x.tanh()),
        Unary::Asinh => out_of_line!(x.asinh()),
        Unary::Acosh => out_of_line!(x.acosh()),
        Unary::Atanh => out_of_line!(x.atanh()),
        Unary::Cbrt => out_of_line!(x.cbrt()),
        Unary::Powi(n) => x.powi(n),
    }
}

/// Encloses `operation` over the part of `a` × `b` in its domain.
#[inline(always)]
pub(in crate::arithmetic) fn binary_interval<V: Vector>(
    operation: Binary,
    a: Interval<V>,
    b: Interval<V>,
) -> Interval<V> {
    match operation {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => a / b,
        Binary::Min => a.min(b),
        Binary::Max => a.max(b),
        Binary::Pow => a.pow(b),
        Binary::Atan2 => a.atan2(b),
        Binary::Meet => a.meet(b),
    }
}

/// `operation` at `x`, or NaN outside its domain.
#[inline(always)]
pub(in crate::arithmetic) fn unary_float<V: Vector>(operation: Unary, x: V) -> V {
    let (zero, one) = (V::splat(0.0), V::splat(1.0));
    match operation {
        Unary::Neg => -x,
        Unary::Square => x * x,
        Unary::Recip => quotient(one, x),
        Unary::Sqrt => x.sqrt(),
        Unary::Abs => x.abs(),
        Unary::Sign => V::select(x.abs().gt(zero), one.times_sign_of(x), x),
        Unary::Exp => out_of_line!(exp(x).nearest()),
        Unary::ExpM1 => out_of_line!(exp_m1(x).nearest()),
        Unary::Ln => logarithm(x),
        Unary::Ln1p => out_of_line!(above_pole(x, -1.0, ln_1p(x).nearest())),
        Unary::XLnX => x * logarithm(x),
        Unary::Sin => out_of_line!(trigonometric::sin(x)),
        Unary::Cos => out_of_line!(trigonometric::cos(x)),
        Unary::Tan => out_of_line!(trigonometric::tan(x)),
        Unary::Asin => out_of_line!(atan2(x, cathetus(x))),
        Unary::Acos => out_of_line!(atan2(cathetus(x), x)),
        Unary::Atan => atan2(x, one),
        Unary::Sinh => out_of_line!(odd_value(x, hyperbolic::sinh(x.abs()))),
        Unary::Cosh => out_of_line!(odd_value(x.abs(), hyperbolic::cosh(x.abs()))),
        Unary::Tanh => out_of_line!({
            let t = exp_m1(V::splat(40.0).min(x.abs() + x.abs())).nearest();
            (t / (t + V::splat(2.0))).times_sign_of(x)
        }),
        Unary::Asinh => out_of_line!(odd_value(x, hyperbolic::asinh(x.abs()))),
        Unary::Acosh => out_of_line!(only_where(x.ge(one), middle(hyperbolic::acosh(x)))),
        Unary::Atanh => {
            out_of_line!({ only_where(x.abs().lt(one), odd_value(x, hyperbolic::atanh(x.abs()))) })
        }
        Unary::Cbrt => out_of_line!({
            let regular = x.abs().gt(zero) & x.abs().le(V::splat(f64::MAX));
            V::select(regular, cbrt_guess(x.abs()).times_sign_of(x), x)
        }),
        Unary::Powi(n) => out_of_line!(powi(x, n)),
    }
}

/// `operation` at (`a`, `b`), or NaN outside its domain.
#[inline(always)]
pub(in crate::arithmetic) fn binary_float<V: Vector>(operation: Binary, a: V, b: V) -> V {
    match operation {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => quotient(a, b),
        // `min` and `max` pass on a NaN in their second argument by themselves.
        Binary::Min => only_where(a.eq_lanes(a), a.min(b)),
        Binary::Max => only_where(a.eq_lanes(a), a.max(b)),
        Binary::Pow => out_of_line!({
            let zero = V::splat(0.0);
            let defined = (a.gt(zero) & b.eq_lanes(b)) | (a.eq_lanes(zero) & b.gt(zero));
            only_where(defined, pow(a, b).nearest())
        }),
        Binary::Atan2 => atan2(a, b),
        Binary::Meet => a,
    }
}

/// `a / b`, or NaN if `b` is zero.
#[inline(always)]
pub(in crate::arithmetic) fn quotient<V: Vector>(a: V, b: V) -> V {
    only_where(!b.eq_lanes(V::splat(0.0)), a / b)
}

#[inline(always)]
fn logarithm<V: Vector>(x: V) -> V {
    out_of_line!(above_pole(x, 0.0, ln(x).nearest()))
}

/// Completes the `value` of a logarithm, which holds for a finite `x` above the `pole`.
#[inline(always)]
fn above_pole<V: Vector>(x: V, pole: f64, value: V) -> V {
    only_where(
        x.gt(V::splat(pole)),
        V::select(x.le(V::splat(f64::MAX)), value, x),
    )
}

#[inline(always)]
fn atan2<V: Vector>(y: V, x: V) -> V {
    out_of_line!({
        let (zero, size) = (V::splat(0.0), angle(y, x).nearest());
        let defined = (x.abs() + y.abs()).gt(zero) & y.abs().min(x.abs()).le(V::splat(f64::MAX));
        only_where(defined, V::select(y.lt(zero), -size, size))
    })
}

#[inline(always)]
fn powi<V: Vector>(x: V, n: i32) -> V {
    let one = V::splat(1.0);
    if n == 0 {
        return only_where(x.eq_lanes(x), one);
    }
    let power = repeat(x, n.unsigned_abs(), V::mul);
    if n > 0 {
        power
    } else {
        only_where(x.abs().gt(V::splat(0.0)), one / power)
    }
}

/// The middle of a narrow enclosure, or ∞ if it overflowed.
#[inline(always)]
fn middle<V: Vector>(value: Interval<V>) -> V {
    (value.hi() - value.lo()).mul_add(V::splat(0.5), value.lo())
}

/// The value at `x` of an odd function, from its enclosure at |x|.
#[inline(always)]
fn odd_value<V: Vector>(x: V, at_size: Interval<V>) -> V {
    only_where(x.eq_lanes(x), middle(at_size).times_sign_of(x))
}
