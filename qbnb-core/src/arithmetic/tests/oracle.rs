//! The tightest enclosure of each operation, from arbitrary-precision arithmetic.
//!
//! A range is the hull of the values at the ends, at turning points and beside poles. An infinite
//! end stands for 2^5000, and "beside zero" for 2^-5000.

use astro_float::{BigFloat, Consts, RoundingMode, Sign};

use crate::arithmetic::{Binary, Interval, Unary};

const NEAREST: RoundingMode = RoundingMode::ToEven;

/// The exponent that stands for infinity.
const FAR: i32 = 5000;

fn times_power_of_two(mut x: BigFloat, exponent: i32) -> BigFloat {
    if !x.is_zero() {
        x.set_exponent(x.exponent().unwrap() + exponent);
    }
    x
}

/// The number of zero bits after the point, as far as floats can tell.
fn smallness(x: &BigFloat) -> usize {
    (-x.exponent().unwrap()).clamp(0, 1100) as usize
}

/// The exact value of `x`.
pub fn big(x: f64) -> BigFloat {
    if x.is_infinite() {
        return times_power_of_two(big(x.signum()), FAR);
    }
    let (fraction, exponent) = libm::frexp(x);
    times_power_of_two(BigFloat::from_f64(fraction, 64), exponent)
}

/// The floats on either side of `x`, or `x` twice.
fn bracket(x: &BigFloat) -> Interval {
    if x.is_zero() {
        return Interval::from(0.0);
    }
    let (words, _, sign, exponent, _) = x.as_raw_parts().unwrap();
    let word = |(place, &word): (usize, &astro_float::Word)| {
        libm::scalbn(
            word as f64,
            -((place as i32 + 1) * astro_float::WORD_BIT_SIZE as i32),
        )
    };
    let fraction: f64 = words.iter().rev().take(2).enumerate().map(word).sum();
    let mut lo = libm::scalbn(fraction, exponent).next_up().min(f64::MAX);
    while big(lo) > x.abs() {
        lo = lo.next_down();
    }
    let size = Interval::between(lo, if big(lo) == x.abs() { lo } else { lo.next_up() });
    if sign == Sign::Neg { -size } else { size }
}

/// The ends of `x`, and those of 0 and the numbers beside it that lie between them.
fn candidates(x: Interval, beside_zero: bool) -> Vec<BigFloat> {
    let mut points = vec![big(x.lo())];
    points.extend((x.lo() < x.hi()).then(|| big(x.hi())));
    points.extend((x.lo() < 0.0 && 0.0 < x.hi()).then(|| big(0.0)));
    if beside_zero && x.contains(0.0) {
        let tiny = |sign: f64| times_power_of_two(big(sign), -FAR);
        points.extend((x.lo() < 0.0).then(|| tiny(-1.0)));
        points.extend((x.hi() > 0.0).then(|| tiny(1.0)));
    }
    points
}

fn clip(x: Interval, lo: f64, hi: f64) -> Option<Interval> {
    Interval::new(x.lo().max(lo), x.hi().min(hi))
}

fn hull(parts: impl IntoIterator<Item = Interval>) -> Option<Interval> {
    let join = |a: Interval, b: Interval| Interval::between(a.lo().min(b.lo()), a.hi().max(b.hi()));
    parts.into_iter().reduce(join)
}

pub struct Oracle {
    constants: Consts,
    /// The working precision, in bits.
    bits: usize,
}

impl Oracle {
    pub fn new() -> Self {
        Self {
            constants: Consts::new().unwrap(),
            bits: 256,
        }
    }

    /// The range over the part of `x` in the domain, or `None` if there is no such part.
    pub fn unary_range(&mut self, operation: Unary, x: Interval) -> Option<Interval> {
        use Unary::*;
        let x = match operation {
            Ln | XLnX if x.hi() <= 0.0 => return None,
            Ln1p if x.hi() <= -1.0 => return None,
            Atanh if x.hi() <= -1.0 || x.lo() >= 1.0 => return None,
            Sqrt | Ln | XLnX => clip(x, 0.0, f64::INFINITY)?,
            Ln1p => clip(x, -1.0, f64::INFINITY)?,
            Acosh => clip(x, 1.0, f64::INFINITY)?,
            Asin | Acos | Atanh => clip(x, -1.0, 1.0)?,
            Sign if x.contains(0.0) => return Interval::new(-1.0, 1.0),
            Sin | Cos if x.width() > 7.0 => return Interval::new(-1.0, 1.0),
            Tan if x.width() > 4.0 => return Some(Interval::entire()),
            _ => x,
        };
        let pole_at_zero = matches!(operation, Recip | Powi(..0));
        let mut points = candidates(x, pole_at_zero);
        points.retain(|point| !(pole_at_zero && point.is_zero()));
        if operation == XLnX {
            let turn = self.exp(&big(-1.0));
            points.extend((big(x.lo()) < turn && turn < big(x.hi())).then_some(turn));
        }
        let mut values: Vec<_> = points
            .iter()
            .map(|x| bracket(&self.unary(operation, x)))
            .collect();
        if matches!(operation, Sin | Cos | Tan) {
            values.extend(self.quarter_turns(x).filter_map(|n| match (operation, n) {
                (Sin, 1) | (Cos, 0) => Some(Interval::from(1.0)),
                (Sin, 3) | (Cos, 2) => Some(Interval::from(-1.0)),
                (Tan, 1 | 3) => Some(Interval::entire()),
                _ => None,
            }));
        }
        hull(values)
    }

    /// The range over the part of `a` × `b` in the domain, or `None` if there is no such part.
    pub fn binary_range(
        &mut self,
        operation: Binary,
        a: Interval,
        b: Interval,
    ) -> Option<Interval> {
        let a = match operation {
            Binary::Meet => return clip(a, b.lo(), b.hi()).or(Some(a)),
            Binary::Pow if a.hi() == 0.0 => return (b.hi() > 0.0).then(|| 0.0.into()),
            Binary::Pow => clip(a, 0.0, f64::INFINITY)?,
            _ => a,
        };
        let mut values = Vec::new();
        for a in candidates(a, operation == Binary::Atan2) {
            for b in candidates(b, operation == Binary::Div) {
                values.extend(self.binary(operation, &a, &b).as_ref().map(bracket));
            }
        }
        hull(values)
    }

    /// The value at `x`, or its limit at the edge of the domain.
    pub fn unary(&mut self, operation: Unary, x: &BigFloat) -> BigFloat {
        // Near zero a function may differ from x by as little as x³, and far out from ±1 by e^-2x.
        let saturates = matches!(operation, Unary::ExpM1 | Unary::Tanh);
        let distance = if saturates {
            bracket(x).magnitude().min(100.0) as usize
        } else {
            0
        };
        self.bits = 256 + 3 * (smallness(x) + distance);
        let (p, one, cc) = (self.bits, big(1.0), &mut self.constants);
        let plus = |a: &BigFloat, b: &BigFloat| a.add(b, p, NEAREST);
        let half = |a| times_power_of_two(a, -1);
        let square = x.mul(x, p, NEAREST);
        match operation {
            Unary::Neg => x.neg(),
            Unary::Square => square,
            Unary::Recip => one.div(x, p, NEAREST),
            Unary::Sqrt => x.sqrt(p, NEAREST),
            Unary::Cbrt => x.cbrt(p, NEAREST),
            Unary::Abs => x.abs(),
            Unary::Sign => x.signum(),
            Unary::Exp => self.exp(x),
            Unary::ExpM1 => plus(&self.exp(x), &one.neg()),
            Unary::Ln => self.ln(x),
            Unary::Ln1p => self.ln(&plus(x, &one)),
            Unary::XLnX => x.mul(&self.ln(x), p, NEAREST),
            Unary::Sin => x.sin(p, NEAREST, cc),
            Unary::Cos => x.cos(p, NEAREST, cc),
            Unary::Tan => x.tan(p, NEAREST, cc),
            Unary::Asin => x.asin(p, NEAREST, cc),
            Unary::Acos => x.acos(p, NEAREST, cc),
            Unary::Atan => x.atan(p, NEAREST, cc),
            Unary::Sinh => half(plus(&self.exp(x), &self.exp(&x.neg()).neg())),
            Unary::Cosh => half(plus(&self.exp(x), &self.exp(&x.neg()))),
            Unary::Tanh => x.clamp(&big(-100.0), &big(100.0)).tanh(p, NEAREST, cc),
            Unary::Asinh => {
                let size = self.ln(&plus(&x.abs(), &plus(&square, &one).sqrt(p, NEAREST)));
                if x.is_negative() { size.neg() } else { size }
            }
            Unary::Acosh => self.ln(&plus(x, &plus(&square, &one.neg()).sqrt(p, NEAREST))),
            Unary::Atanh => {
                let (above, below) = (self.ln(&plus(&one, x)), self.ln(&plus(&one, &x.neg())));
                half(plus(&above, &below.neg()))
            }
            Unary::Powi(n) => {
                let power = x.powi(n.unsigned_abs() as usize, p, NEAREST);
                if n < 0 {
                    one.div(&power, p, NEAREST)
                } else {
                    power
                }
            }
        }
    }

    /// The value at (`a`, `b`), if there is one. A power of zero is its limit.
    pub fn binary(&mut self, operation: Binary, a: &BigFloat, b: &BigFloat) -> Option<BigFloat> {
        const EXACT_SUM: usize = 2200;
        let p = 256;
        Some(match operation {
            Binary::Add => a.add(b, EXACT_SUM, NEAREST),
            Binary::Sub => a.sub(b, EXACT_SUM, NEAREST),
            Binary::Mul => a.mul(b, p, NEAREST),
            Binary::Div if b.is_zero() => return None,
            Binary::Div => a.div(b, p, NEAREST),
            Binary::Min => a.min(b),
            Binary::Max => a.max(b),
            Binary::Meet => a.clone(),
            Binary::Pow => {
                self.bits = p;
                let exponent = b.mul(&self.ln(a), p, NEAREST);
                let mut power = self.unary(Unary::Exp, &exponent);
                // Dropping the noise in the last bits makes exact powers exact.
                power
                    .set_precision(p - 128 + smallness(&exponent), NEAREST)
                    .unwrap();
                power
            }
            Binary::Atan2 if a.is_zero() && b.is_zero() => return None,
            Binary::Atan2 => {
                let pi = self.constants.pi(p, NEAREST);
                let size = if b.is_zero() {
                    times_power_of_two(pi, -1)
                } else {
                    let acute = self.unary(Unary::Atan, &a.div(b, p, NEAREST).abs());
                    if b.is_negative() {
                        pi.sub(&acute, p, NEAREST)
                    } else {
                        acute
                    }
                };
                if !a.is_zero() && a.is_negative() {
                    size.neg()
                } else {
                    size
                }
            }
        })
    }

    /// Past 800 in size, e^x rounds to floats as it does there.
    fn exp(&mut self, x: &BigFloat) -> BigFloat {
        x.clamp(&big(-800.0), &big(800.0))
            .exp(self.bits, NEAREST, &mut self.constants)
    }

    fn ln(&mut self, x: &BigFloat) -> BigFloat {
        if x.is_zero() {
            big(f64::NEG_INFINITY)
        } else if x.exponent().unwrap() >= FAR {
            big(f64::INFINITY)
        } else {
            x.ln(self.bits, NEAREST, &mut self.constants)
        }
    }

    /// n mod 4 for each n π/2 in a bounded `x`.
    fn quarter_turns(&mut self, x: Interval) -> impl Iterator<Item = u8> + use<> {
        const BITS: usize = 1280;
        let quarter = times_power_of_two(self.constants.pi(BITS, NEAREST), -1);
        let first = big(x.lo()).div(&quarter, BITS, NEAREST).ceil();
        let last = big(x.hi()).div(&quarter, BITS, NEAREST).floor();
        let start = bracket(&first.rem(&big(4.0))).lo() as i32;
        let steps = bracket(&last.sub(&first, BITS, NEAREST)).lo() as i32;
        (start..=start + steps).map(|n| n.rem_euclid(4) as u8)
    }
}
