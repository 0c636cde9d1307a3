//! Where a function is defined, Lipschitz and smooth, from the domain of each operation.
//!
//! Smoothness needs strict inequalities on the closed cube, so it holds a little beyond it too.

use inari::Interval;

use super::program::{Axes, Program, only};
use crate::arithmetic::{Binary, Unary};
use crate::expression::{Node, PerNode};

/// What is known of a function on one cube.
#[derive(Clone, Copy, Debug)]
pub(super) struct Regularity {
    pub(super) is_defined_everywhere: bool,
    pub(super) is_defined_nowhere: bool,
    /// The variables along which it may cease to be defined, or Lipschitz.
    rough: Axes,
    /// Those, and the variables along which it may have a kink.
    kinked: Axes,
}

/// How an operation behaves on all of its arguments, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Behaviour {
    Smooth,
    Lipschitz,
    Defined,
    Doubtful,
    Undefined,
}

impl Regularity {
    /// That of a formula made of `operations`, whose operands in `program` have these `values`.
    pub(super) fn of(operations: &[Node], program: &Program, values: &PerNode<Interval>) -> Self {
        let (mut worst, mut rough, mut kinked) = (Behaviour::Smooth, 0, 0);
        for &node in operations {
            let behaviour = match node {
                Node::Variable(_) | Node::Constant(_) | Node::Enclosed(_) => Behaviour::Smooth,
                Node::Unary(operation, a) => unary(operation, values[a]),
                Node::Binary(Binary::Min | Binary::Max, a, b) if a == b => Behaviour::Smooth,
                Node::Binary(operation, a, b) => {
                    let is_fixed = program.axes[a] == 0;
                    binary(operation, values[a], is_fixed, values[b])
                }
            };
            let axes = match node {
                Node::Binary(Binary::Div, _, divisor) => program.axes[divisor],
                _ => node.operands().fold(0, |axes, a| axes | program.axes[a]),
            };
            if behaviour > Behaviour::Smooth {
                kinked |= axes;
            }
            if behaviour > Behaviour::Lipschitz {
                rough |= axes;
            }
            if behaviour > worst {
                worst = behaviour;
            }
        }
        Self {
            is_defined_everywhere: worst <= Behaviour::Defined,
            is_defined_nowhere: worst == Behaviour::Undefined,
            rough,
            kinked,
        }
    }

    pub(super) fn is_lipschitz_along(self, axis: usize) -> bool {
        self.rough & only(axis) == 0
    }

    pub(super) fn is_smooth_along(self, axis: usize) -> bool {
        self.kinked & only(axis) == 0
    }

    pub(super) fn is_lipschitz(self) -> bool {
        self.is_defined_everywhere && self.rough == 0
    }

    pub(super) fn is_smooth(self) -> bool {
        self.is_defined_everywhere && self.kinked == 0
    }
}

/// Whether an operation is anywhere less than smooth. It is if it is so on the whole line.
pub(super) fn has_singularity(node: Node) -> bool {
    let all = Interval::ENTIRE;
    match node {
        Node::Variable(_) | Node::Constant(_) | Node::Enclosed(_) => false,
        Node::Unary(operation, _) => unary(operation, all) != Behaviour::Smooth,
        Node::Binary(operation, ..) => binary(operation, all, false, all) != Behaviour::Smooth,
    }
}

/// Whether `operation` is smooth on all of `x`.
pub(super) fn is_smooth(operation: Unary, x: Interval) -> bool {
    unary(operation, x) == Behaviour::Smooth
}

fn unary(operation: Unary, x: Interval) -> Behaviour {
    use Unary::*;
    let one = super::program::point(1.0);
    match operation {
        Neg | Square | Powi(0..) | Exp | ExpM1 | Sin | Cos | Atan => Behaviour::Smooth,
        Sinh | Cosh | Tanh | Asinh => Behaviour::Smooth,
        Abs => unless(x.contains(0.0), Behaviour::Lipschitz),
        Cbrt | Sign => unless(x.contains(0.0), Behaviour::Defined),
        Recip | Powi(..0) => needs_non_zero(x),
        Tan => needs_non_zero(x.cos()),
        Ln | XLnX => needs_positive(x),
        Ln1p => needs_positive(x + one),
        Atanh => needs_positive(one - x.abs()),
        Sqrt => needs_non_negative(x),
        Acosh => needs_non_negative(x - one),
        Asin | Acos => needs_non_negative(one - x.abs()),
    }
}

/// `is_fixed` says that the first operand depends on no variable.
fn binary(operation: Binary, a: Interval, is_fixed: bool, b: Interval) -> Behaviour {
    match operation {
        Binary::Add | Binary::Sub | Binary::Mul | Binary::Meet => Behaviour::Smooth,
        Binary::Div => needs_non_zero(b),
        Binary::Min | Binary::Max => unless(!a.disjoint(b), Behaviour::Lipschitz),
        Binary::Pow if is_fixed && a.mag() == 0.0 => needs_positive(b),
        Binary::Pow if a.sup() <= 0.0 && b.sup() <= 0.0 => Behaviour::Undefined,
        Binary::Pow if b.inf() > 0.0 || a.sup() < 0.0 => needs_non_negative(a),
        Binary::Pow => unless(a.inf() <= 0.0, Behaviour::Doubtful),
        // The angle of (b, a) is undefined at the origin, and jumps across the negative axis.
        Binary::Atan2 if a.contains(0.0) && b.contains(0.0) => needs_non_zero(a.convex_hull(b)),
        Binary::Atan2 => unless(a.contains(0.0) && b.inf() < 0.0, Behaviour::Defined),
    }
}

/// Smooth, unless `is_singular`.
fn unless(is_singular: bool, behaviour: Behaviour) -> Behaviour {
    if is_singular {
        behaviour
    } else {
        Behaviour::Smooth
    }
}

fn needs_non_zero(x: Interval) -> Behaviour {
    if x.mag() == 0.0 {
        Behaviour::Undefined
    } else {
        unless(x.contains(0.0), Behaviour::Doubtful)
    }
}

fn needs_positive(x: Interval) -> Behaviour {
    if x.sup() <= 0.0 {
        Behaviour::Undefined
    } else {
        unless(x.inf() <= 0.0, Behaviour::Doubtful)
    }
}

fn needs_non_negative(x: Interval) -> Behaviour {
    if x.sup() < 0.0 {
        Behaviour::Undefined
    } else if x.inf() < 0.0 {
        Behaviour::Doubtful
    } else {
        unless(x.inf() == 0.0, Behaviour::Defined)
    }
}
