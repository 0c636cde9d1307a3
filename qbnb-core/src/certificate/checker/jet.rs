//! Forward differentiation of the formula as traced, with a table of derivatives of its own.

use inari::Interval;

use super::program::{nodes_under, point};
use crate::arithmetic::{Arithmetic, Binary, Unary};
use crate::expression::{Expression, Node, PerNode};

/// A value, and its first and second derivatives along a line.
pub(super) type Jet = [Interval; 3];

/// The jet of `formula` along `direction`. The derivatives hold if it is smooth `at` that point.
pub(super) fn along(expression: &Expression, at: &[Interval], direction: &[Interval]) -> Jet {
    let zero = point(0.0);
    let mut jets = PerNode::new(&expression.graph, [zero; 3]);
    for (id, node) in nodes_under(&expression.graph, [expression.root]) {
        jets[id] = match node {
            Node::Variable(axis) => [at[axis as usize], direction[axis as usize], zero],
            Node::Constant(bits) => [point(f64::from_bits(bits)), zero, zero],
            Node::Enclosed(_) => [Interval::ENTIRE, zero, zero],
            Node::Unary(operation, a) => unary(operation, jets[a]),
            Node::Binary(operation, a, b) => binary(operation, jets[a], jets[b]),
        };
        // A root of the constant 0 has no slope of its own, and does not move.
        if node.operands().count() > 0 && node.operands().all(|a| jets[a][1..] == [zero; 2]) {
            jets[id] = [jets[id][0], zero, zero];
        }
        jets[id] = jets[id].map(|x| if x.is_empty() { Interval::ENTIRE } else { x });
    }
    jets[expression.root]
}

pub(super) fn unary(operation: Unary, [x, dx, ddx]: Jet) -> Jet {
    let (k, y) = (point, x.unary(operation));
    // The derivatives of a function whose slope is sign · (offset + factor · x²)^power.
    let of_quadratic = |sign: f64, offset: f64, factor: f64, power: f64| {
        let base = k(offset) + k(factor) * x.sqr();
        let bend = k(2.0 * sign * factor * power) * x * base.pow(k(power - 1.0));
        (k(sign) * base.pow(k(power)), bend)
    };
    let (slope, bend) = match operation {
        Unary::Neg => (k(-1.0), k(0.0)),
        Unary::Abs => (x.sign(), k(0.0)),
        Unary::Square => (x + x, k(2.0)),
        Unary::Recip => (-x.powi(-2), k(2.0) * x.powi(-3)),
        Unary::Sqrt => (y.recip() / k(2.0), -y.powi(-3) / k(4.0)),
        Unary::Cbrt => (y.powi(-2) / k(3.0), k(-2.0) * y.powi(-5) / k(9.0)),
        Unary::Powi(n) => {
            let lowered = |by| n.checked_sub(by).map_or(y / x.powi(by), |n| x.powi(n));
            let n = k(f64::from(n));
            (n * lowered(1), n * (n - k(1.0)) * lowered(2))
        }
        Unary::Exp | Unary::ExpM1 => (x.exp(), x.exp()),
        Unary::Ln => (x.recip(), -x.powi(-2)),
        Unary::Ln1p => ((x + k(1.0)).recip(), -(x + k(1.0)).powi(-2)),
        Unary::Sin => (x.cos(), -y),
        Unary::Cos => (-x.sin(), -y),
        Unary::Tan => (k(1.0) + y.sqr(), k(2.0) * y * (k(1.0) + y.sqr())),
        Unary::Sinh => (x.cosh(), y),
        Unary::Cosh => (x.sinh(), y),
        Unary::Tanh => (k(1.0) - y.sqr(), k(2.0) * y * (y.sqr() - k(1.0))),
        Unary::Asin => of_quadratic(1.0, 1.0, -1.0, -0.5),
        Unary::Acos => of_quadratic(-1.0, 1.0, -1.0, -0.5),
        Unary::Atan => of_quadratic(1.0, 1.0, 1.0, -1.0),
        Unary::Asinh => of_quadratic(1.0, 1.0, 1.0, -0.5),
        Unary::Acosh => of_quadratic(1.0, -1.0, 1.0, -0.5),
        Unary::Atanh => of_quadratic(1.0, 1.0, -1.0, -1.0),
        // Only rewrites and derivatives have these.
        Unary::XLnX => (k(1.0) + x.ln(), x.recip()),
        Unary::Sign => (Interval::ENTIRE, Interval::ENTIRE),
    };
    [y, slope * dx, slope * ddx + bend * dx.sqr()]
}

fn binary(operation: Binary, a: Jet, b: Jet) -> Jet {
    let [_, first, second] = match operation {
        Binary::Add => [0, 1, 2].map(|order| a[order] + b[order]),
        Binary::Sub => [0, 1, 2].map(|order| a[order] - b[order]),
        Binary::Mul => product(a, b),
        Binary::Div => product(a, unary(Unary::Recip, b)),
        Binary::Pow => unary(Unary::Exp, product(b, unary(Unary::Ln, a))),
        Binary::Min | Binary::Max if (a[0].sup() < b[0].inf()) == (operation == Binary::Min) => a,
        Binary::Min | Binary::Max => b,
        Binary::Meet => a,
        // Up to a constant, the angle is atan(a/b) or -atan(b/a).
        Binary::Atan2 if b[0].mig() > a[0].mig() => {
            unary(Unary::Atan, product(a, unary(Unary::Recip, b)))
        }
        Binary::Atan2 => unary(Unary::Atan, product(b, unary(Unary::Recip, a))).map(|x| -x),
    };
    [a[0].binary(operation, b[0]), first, second]
}

fn product([a, da, dda]: Jet, [b, db, ddb]: Jet) -> Jet {
    let cross = point(2.0) * da * db;
    [a * b, da * b + a * db, dda * b + cross + a * ddb]
}
