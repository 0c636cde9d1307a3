//! Seeded random formulas, and ways to evaluate them that bypass the graph and its tapes.

use std::ops::RangeInclusive;

use num_dual::{DualNum, HyperHyperDual64 as Dual};
use num_traits::Signed;
use qbnb_core::arithmetic::Interval;
use qbnb_core::{Problem, Traced};
use rand_mt::Mt64;

pub struct Random(Mt64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Mt64::new(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.0.next_u64() % count as u64) as usize
    }

    pub fn between(&mut self, lo: f64, hi: f64) -> f64 {
        (lo + (hi - lo) * ((self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64)).clamp(lo, hi)
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Round numbers put kinks and poles on faces and split planes.
    fn number(&mut self) -> f64 {
        if self.below(2) == 0 {
            self.pick(&[-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 3.0])
        } else {
            self.between(-3.0, 3.0)
        }
    }

    /// A box within [-4, 4]ⁿ of any size, and a point of it that is often on a face.
    pub fn cube_and_point(&mut self, dimension: usize) -> (Vec<Interval>, Vec<f64>) {
        let size = self.pick(&[8.0, 2.0, 0.5, 0.1, 1e-3, 1e-9]);
        let mut axis = || {
            let x = self.number();
            let [down, up] = [(); 2].map(|()| size * self.pick(&[0.0, 0.25, 0.7, 1.0]));
            (
                Interval::between((x - down).max(-4.0), (x + up).min(4.0)),
                x,
            )
        };
        (0..dimension).map(|_| axis()).unzip()
    }

    pub fn ranges(&mut self, dimension: usize) -> Vec<RangeInclusive<f64>> {
        let mut range = || {
            let scale = self.pick(&[1.0, 1.0, 1.0, 1.0, 4.0, 0.125]);
            let (a, b) = (scale * self.number(), scale * self.number());
            a.min(b)..=a.max(b)
        };
        (0..dimension).map(|_| range()).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Function {
    Neg,
    Sin,
    Cos,
    Exp,
    ExpM1,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Powi(i32),
    Abs,
    Sqrt,
    Cbrt,
    Ln,
    Ln1p,
    Tan,
    Asin,
    Acos,
    Acosh,
    Atanh,
    Powf(f64),
}

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Pow,
    Atan2,
}

/// A formula in which no operation has constants alone as its operands.
#[derive(Clone, Debug)]
pub enum Formula {
    Variable(usize),
    Constant(f64),
    Call(Function, Box<Formula>),
    Pair(Operator, Box<Formula>, Box<Formula>),
}

use Formula::{Call, Constant, Pair, Variable};
use Function::*;
use Operator::*;

const SMOOTH: [Function; 16] = [
    Neg,
    Sin,
    Sin,
    Cos,
    Cos,
    Exp,
    ExpM1,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Powi(2),
    Powi(2),
    Powi(3),
    Powi(4),
];
const SINGULAR: [Function; 17] = [
    Abs,
    Abs,
    Abs,
    Sqrt,
    Sqrt,
    Cbrt,
    Ln,
    Ln1p,
    Tan,
    Asin,
    Acos,
    Acosh,
    Atanh,
    Powi(-1),
    Powi(-2),
    Powf(1.5),
    Powf(-0.7),
];

fn pair(operator: Operator, a: Formula, b: Formula) -> Formula {
    Pair(operator, Box::new(a), Box::new(b))
}

fn call(function: Function, a: Formula) -> Formula {
    Call(function, Box::new(a))
}

/// The arms that every number type spells alike, followed by those that it does not.
macro_rules! apply {
    ($function:expr, $a:expr, $($rest:tt)*) => {
        match $function {
            Neg => -$a, Sin => $a.sin(), Cos => $a.cos(), Exp => $a.exp(), ExpM1 => $a.exp_m1(),
            Atan => $a.atan(), Sinh => $a.sinh(), Cosh => $a.cosh(), Tanh => $a.tanh(),
            Asinh => $a.asinh(), Powi(n) => $a.powi(n), Abs => $a.abs(), Sqrt => $a.sqrt(),
            Cbrt => $a.cbrt(), Ln => $a.ln(), Ln1p => $a.ln_1p(), Tan => $a.tan(), Asin => $a.asin(),
            Acos => $a.acos(), Acosh => $a.acosh(), Atanh => $a.atanh(), $($rest)*
        }
    };
}

macro_rules! combine {
    ($operator:expr, $a:expr, $b:expr, $($rest:tt)*) => {
        match $operator {
            Add => $a + $b, Sub => $a - $b, Mul => $a * $b, Div => $a / $b, Atan2 => $a.atan2($b), $($rest)*
        }
    };
}

impl Formula {
    /// A formula of at most `depth` levels, which may have kinks and poles unless `is_smooth`.
    pub fn random(random: &mut Random, dimension: usize, depth: usize, is_smooth: bool) -> Self {
        if depth == 0 {
            return Variable(random.below(dimension));
        }
        let operand = |random: &mut Random| {
            let depth = depth - 1 - random.below(depth.min(2));
            Self::random(random, dimension, depth, is_smooth)
        };
        let (a, constant) = (operand(random), Constant(random.number()));
        let is_singular = !is_smooth && random.below(3) == 0;
        let operator = if is_singular {
            random.pick(&[Div, Div, Min, Max, Pow, Atan2])
        } else {
            random.pick(&[Add, Sub, Mul])
        };
        let function = if is_singular {
            random.pick(&SINGULAR)
        } else {
            random.pick(&SMOOTH)
        };
        match random.below(12) {
            0..=2 => call(function, a),
            3 => pair(operator, a, constant),
            4 => pair(operator, constant, a),
            // The same operand twice is what the rewrites look for.
            5 => match random.below(4) {
                0 if !is_smooth => pair(Div, call(function, pair(Mul, constant, a.clone())), a),
                1 if !is_smooth => pair(
                    Mul,
                    call(random.pick(&[Powi(3), Sqrt, Neg]), a.clone()),
                    call(Ln, call(function, a)),
                ),
                _ => pair(operator, pair(Mul, constant, a.clone()), call(function, a)),
            },
            6 => pair(
                operator,
                a.clone(),
                pair(random.pick(&[Mul, Add]), operand(random), a),
            ),
            7 => pair(
                Add,
                call(Powi(2), pair(Sub, a, constant)),
                call(Powi(2), operand(random)),
            ),
            _ => pair(operator, a, operand(random)),
        }
    }

    /// The problem, unless a constant makes it one that is refused.
    pub fn problem(&self, ranges: &[RangeInclusive<f64>]) -> Option<Problem> {
        Problem::trace(ranges.to_vec(), |x| self.traced(x)).ok()
    }

    fn traced(&self, x: &[Traced]) -> Traced {
        match self {
            Variable(axis) => x[*axis],
            Constant(value) => Traced::from(*value),
            Call(function, a) => {
                let a = a.traced(x);
                apply!(*function, a, Powf(p) => a.powf(p))
            }
            Pair(operator, a, b) => {
                let (a, b) = (a.traced(x), b.traced(x));
                combine!(operator, a, b, Min => a.min(b), Max => a.max(b), Pow => a.powf(b))
            }
        }
    }

    /// The value with three directional derivatives, by num-dual.
    pub fn dual(&self, x: &[Dual]) -> Dual {
        match self {
            Variable(axis) => x[*axis],
            Constant(value) => Dual::from_re(*value),
            Call(function, a) => {
                let a = a.dual(x);
                apply!(*function, a, Powf(p) => a.powf(p))
            }
            Pair(operator, first, second) => {
                let (a, b) = (first.dual(x), second.dual(x));
                if (a.re + b.re).is_nan() {
                    return a + b;
                }
                let (smaller, larger) = if a.re < b.re { (a, b) } else { (b, a) };
                let power = || {
                    if let Constant(p) = **second {
                        a.powf(p)
                    } else {
                        a.powd(b)
                    }
                };
                combine!(operator, a, b, Min => smaller, Max => larger, Pow => power())
            }
        }
    }

    /// An enclosure of the value at `x`, if every operation is certainly defined there.
    pub fn enclosure(&self, x: &[f64]) -> Option<Interval> {
        let nonzero = |a: Interval| !a.contains(0.0);
        match self {
            Variable(axis) => Some(Interval::from(x[*axis])),
            Constant(value) => Some(Interval::from(*value)),
            Call(function, a) => {
                let a = a.enclosure(x)?;
                let is_defined = match *function {
                    Powi(..0) => nonzero(a),
                    Sqrt | Powf(0.0..) => a.lo() >= 0.0,
                    Ln | Powf(_) => a.lo() > 0.0,
                    Ln1p => a.lo() > -1.0,
                    Tan => nonzero(a.cos()),
                    Asin | Acos => a.magnitude() <= 1.0,
                    Atanh => a.magnitude() < 1.0,
                    Acosh => a.lo() >= 1.0,
                    _ => true,
                };
                is_defined.then(|| apply!(*function, a, Powf(p) => a.pow(Interval::from(p))))
            }
            Pair(operator, first, second) => {
                if let (Pow, &Constant(p)) = (operator, &**second)
                    && p.fract() == 0.0
                {
                    return call(Powi(p as i32), (**first).clone()).enclosure(x);
                }
                let (a, b) = (first.enclosure(x)?, second.enclosure(x)?);
                let is_defined = match operator {
                    Div => nonzero(b),
                    Pow => a.lo() > 0.0 || a.lo() == 0.0 && b.lo() > 0.0,
                    Atan2 => nonzero(a) || nonzero(b),
                    _ => true,
                };
                is_defined.then(
                    || combine!(operator, a, b, Min => a.min(b), Max => a.max(b), Pow => a.pow(b)),
                )
            }
        }
    }
}
