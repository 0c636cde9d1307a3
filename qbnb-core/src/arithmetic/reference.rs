//! inari as a second interval arithmetic, which shares no bounding code with ours.

use inari::{Interval as Inari, const_interval};
use rug::Float;
use rug::float::Round;
use rug::ops::MulAssignRound;

use super::interval::Interval;
use super::operation::{Binary, Unary};
use super::scalar::{Arithmetic, Scalar, Single, by_operators};

const ONE: Inari = const_interval!(1.0, 1.0);

impl From<Interval> for Inari {
    fn from(interval: Interval) -> Self {
        between(interval.lo(), interval.hi())
    }
}

impl Scalar for Inari {}

impl Single for Inari {
    const ENCLOSES: bool = true;

    fn to_interval(&self) -> Interval {
        Interval::new(self.inf(), self.sup()).unwrap_or(Interval::entire())
    }
}

/// Where inari's result is empty, as the operation is defined nowhere, this gives the whole line.
impl Arithmetic for Inari {
    by_operators!();

    fn constant(_: f64, enclosure: Interval) -> Self {
        enclosure.into()
    }

    fn unary(self, operation: Unary) -> Self {
        or_entire(match operation {
            Unary::Neg => -self,
            Unary::Square => self.sqr(),
            Unary::Recip => self.recip(),
            Unary::Sqrt => self.sqrt(),
            Unary::Cbrt => increasing(self, Float::cbrt_round),
            Unary::Abs => self.abs(),
            Unary::Sign if self.contains(0.0) => ONE.convex_hull(-ONE),
            Unary::Sign => self.sign(),
            Unary::Exp => self.exp(),
            Unary::ExpM1 => increasing(self, Float::exp_m1_round),
            Unary::Ln => self.ln(),
            Unary::Ln1p => increasing(self.max(-ONE), Float::ln_1p_round),
            Unary::XLnX => x_ln_x(self),
            Unary::Sin => self.sin(),
            Unary::Cos => self.cos(),
            Unary::Tan => self.tan(),
            Unary::Asin => self.asin(),
            Unary::Acos => self.acos(),
            Unary::Atan => self.atan(),
            Unary::Sinh => self.sinh(),
            Unary::Cosh => self.cosh(),
            Unary::Tanh => self.tanh(),
            Unary::Asinh => self.asinh(),
            Unary::Acosh => self.acosh(),
            Unary::Atanh => self.atanh(),
            Unary::Powi(n) => self.powi(n),
        })
    }

    fn binary(self, operation: Binary, other: Self) -> Self {
        or_entire(match operation {
            Binary::Add => self + other,
            Binary::Sub => self - other,
            Binary::Mul => self * other,
            Binary::Div => self / other,
            Binary::Min => self.min(other),
            Binary::Max => self.max(other),
            Binary::Pow => self.pow(other),
            Binary::Atan2 => self.atan2(other),
            Binary::Meet if self.disjoint(other) => self,
            Binary::Meet => self.intersection(other),
        })
    }
}

/// The interval with these ends, or the empty one.
fn between(lo: f64, hi: f64) -> Inari {
    Inari::try_from((lo, hi)).unwrap_or(Inari::EMPTY)
}

fn or_entire(x: Inari) -> Inari {
    if x.is_empty() { Inari::ENTIRE } else { x }
}

/// The range of an increasing function that inari lacks, from the MPFR that inari itself uses.
fn increasing(x: Inari, function: fn(&mut Float, Round) -> std::cmp::Ordering) -> Inari {
    let at = |end: f64, direction| {
        let mut value = Float::with_val(f64::MANTISSA_DIGITS, end);
        function(&mut value, direction);
        value.to_f64_round(direction)
    };
    between(at(x.inf(), Round::Down), at(x.sup(), Round::Up))
}

/// x ln x is convex, tends to 0 at 0, and has its minimum of -1/e at 1/e.
fn x_ln_x(x: Inari) -> Inari {
    let at = |end: f64| {
        // The value overflows long before the largest float does.
        let end = end.clamp(0.0, f64::MAX);
        // Rounding ln x to a float first would let a wider argument give a tighter result.
        let rounded = |direction| {
            let mut value = Float::with_val(128, if end > 0.0 { end } else { 1.0 });
            value.ln_round(direction);
            value.mul_assign_round(end, direction);
            value.to_f64_round(direction)
        };
        between(rounded(Round::Down), rounded(Round::Up))
    };
    let (ends, turn) = (at(x.inf()).convex_hull(at(x.sup())), (-ONE).exp());
    if x.disjoint(turn) {
        ends
    } else {
        ends.convex_hull(-turn)
    }
}
