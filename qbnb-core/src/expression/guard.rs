//! Where a formula is defined, and where it is smooth.
//!
//! The operations of a tape enclose a function over whatever part of the argument they accept.
//! Guards stand beside them and say what that part is, so no rewrite can lose it.

use super::graph::{Graph, axis_bit};
use super::node::{Id, Node};
use crate::arithmetic::{Binary, Mask, Unary, Vector};

/// What an operation asks of a quantity. It is smooth wherever the quantity is allowed and not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Positive,
    NonNegative,
    NonZero,
    /// Defined everywhere, with a jump or an infinite slope at zero.
    Cusp,
    /// Defined everywhere, and Lipschitz across zero.
    Kink,
}

impl Condition {
    /// Whether the operation is undefined where the quantity is negative.
    pub(crate) fn forbids_negative(self) -> bool {
        matches!(self, Self::Positive | Self::NonNegative)
    }

    /// The lanes in which the operation is smooth on a neighbourhood of all of `lo..=hi`.
    #[inline(always)]
    pub(crate) fn is_smooth<V: Vector>(self, lo: V, hi: V) -> V::Mask {
        let zero = V::splat(0.0);
        match self {
            Self::Positive | Self::NonNegative => lo.gt(zero),
            Self::NonZero | Self::Cusp | Self::Kink => lo.gt(zero) | hi.lt(zero),
        }
    }

    /// The lanes in which the operation is defined at the float `x`.
    #[inline(always)]
    pub(crate) fn allows<V: Vector>(self, x: V) -> V::Mask {
        let zero = V::splat(0.0);
        match self {
            Self::Positive | Self::NonZero => self.is_smooth(x, x),
            Self::NonNegative => x.ge(zero),
            Self::Cusp | Self::Kink => x.eq_lanes(x),
        }
    }
}

/// A condition on one node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guard {
    pub(crate) condition: Condition,
    pub(crate) operand: Id,
    /// The node along whose variables smoothness is lost when the condition is not strictly met.
    pub(crate) subject: Id,
}

/// Appends the guards of the operation at `id`.
pub(crate) fn push_guards(graph: &mut Graph, id: Id, guards: &mut Vec<Guard>) {
    use Condition::{Cusp, Kink, NonNegative, NonZero, Positive};
    let on = |condition, operand| Guard {
        condition,
        operand,
        subject: operand,
    };
    let distance_to_one = |graph: &mut Graph, a| {
        let size = graph.unary(Unary::Abs, a);
        graph.sub(Id::ONE, size)
    };
    match graph.node(id) {
        Node::Variable(_) | Node::Constant(_) | Node::Enclosed(_) => {}
        Node::Unary(operation, a) => guards.extend(match operation {
            Unary::Recip | Unary::Powi(..0) => Some(on(NonZero, a)),
            Unary::Sqrt => Some(on(NonNegative, a)),
            Unary::Cbrt | Unary::Sign => Some(on(Cusp, a)),
            Unary::Abs => Some(on(Kink, a)),
            Unary::Ln | Unary::XLnX => Some(on(Positive, a)),
            Unary::Ln1p => Some(on(Positive, graph.add(Id::ONE, a))),
            Unary::Tan => Some(on(NonZero, graph.unary(Unary::Cos, a))),
            Unary::Asin | Unary::Acos => Some(on(NonNegative, distance_to_one(graph, a))),
            Unary::Atanh => Some(on(Positive, distance_to_one(graph, a))),
            Unary::Acosh => Some(on(NonNegative, graph.sub(a, Id::ONE))),
            Unary::Neg | Unary::Square | Unary::Powi(0..) | Unary::Exp | Unary::ExpM1 => None,
            Unary::Sin | Unary::Cos | Unary::Atan => None,
            Unary::Sinh | Unary::Cosh | Unary::Tanh | Unary::Asinh => None,
        }),
        Node::Binary(operation, a, b) => match operation {
            Binary::Add | Binary::Sub | Binary::Mul | Binary::Meet => {}
            Binary::Div => guards.push(on(NonZero, b)),
            Binary::Min | Binary::Max => guards.push(on(Kink, graph.sub(a, b))),
            Binary::Pow => {
                // The base is positive, or zero under a positive exponent.
                guards.push(Guard {
                    condition: NonNegative,
                    operand: a,
                    subject: id,
                });
                if !graph
                    .enclosure(b)
                    .is_some_and(|exponent| exponent.lo() > 0.0)
                {
                    guards.push(on(Positive, graph.binary(Binary::Max, a, b)));
                }
            }
            Binary::Atan2 => {
                // |y| + |x| vanishes at the origin alone, and |y| + max(x, 0) on the whole cut.
                let (height, width) = (graph.unary(Unary::Abs, a), graph.unary(Unary::Abs, b));
                let right = graph.binary(Binary::Max, b, Id::ZERO);
                guards.push(on(NonZero, graph.add(height, width)));
                guards.push(on(Cusp, graph.add(height, right)));
            }
        },
    }
}

/// What interval arithmetic could prove of a function on one cube.
///
/// Smoothness is claimed on a neighbourhood of the closed cube, so a kink on the plane between two
/// cubes shows in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Regularity {
    /// The variables along which the function may be undefined or not Lipschitz.
    rough: u64,
    /// The variables along which it may not be smooth: `rough`, and kinks.
    kinked: u64,
    maybe_undefined: bool,
    undefined: bool,
}

impl Regularity {
    /// Nothing is proved.
    pub(crate) const UNKNOWN: Self = Self {
        rough: u64::MAX,
        kinked: u64::MAX,
        maybe_undefined: true,
        undefined: false,
    };

    /// Whether the function is defined at every point of the cube.
    #[must_use]
    pub fn is_defined_everywhere(self) -> bool {
        !self.maybe_undefined
    }

    /// Whether the function is defined at no point of the cube.
    #[must_use]
    pub fn is_defined_nowhere(self) -> bool {
        self.undefined
    }

    /// Whether the function is defined and Lipschitz around the cube.
    #[must_use]
    pub fn is_lipschitz(self) -> bool {
        self.rough == 0 && !self.maybe_undefined
    }

    /// Whether the function has derivatives of every order around the cube.
    #[must_use]
    pub fn is_smooth(self) -> bool {
        self.kinked == 0 && !self.maybe_undefined
    }

    /// Whether it stays defined, and is Lipschitz, as `axis` moves from a point where it is defined.
    pub(crate) fn is_lipschitz_along(self, axis: usize) -> bool {
        self.rough & axis_bit(axis) == 0
    }

    /// Whether it stays defined, and is smooth, as `axis` moves from a point where it is defined.
    pub(crate) fn is_smooth_along(self, axis: usize) -> bool {
        self.kinked & axis_bit(axis) == 0
    }

    /// Takes in a guard on `variables` whose operand lies in `lo..=hi`.
    pub(crate) fn note(&mut self, condition: Condition, variables: u64, lo: f64, hi: f64) {
        if condition.is_smooth(lo, hi).all() {
            return;
        }
        self.kinked |= variables;
        if condition != Condition::Kink {
            self.rough |= variables;
        }
        let (maybe_undefined, undefined) = match condition {
            Condition::Positive => (true, hi <= 0.0),
            Condition::NonNegative => (lo < 0.0, hi < 0.0),
            Condition::NonZero => (true, lo == 0.0 && hi == 0.0),
            Condition::Cusp | Condition::Kink => (false, false),
        };
        self.maybe_undefined |= maybe_undefined;
        self.undefined |= undefined;
    }
}
