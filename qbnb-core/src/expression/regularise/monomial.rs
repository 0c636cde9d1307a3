//! Sees a node as a constant times a power of some other node.

use crate::arithmetic::{Binary, Interval, Unary};
use crate::expression::graph::Graph;
use crate::expression::node::{Id, Node};

/// `coefficient * base^exponent`. A fractional exponent means that the base is not negative.
#[derive(Clone, Copy, Debug)]
pub(super) struct Monomial {
    pub(super) coefficient: Id,
    pub(super) base: Id,
    pub(super) exponent: f64,
}

impl Monomial {
    /// How many nodes deep to look. People write a power in a handful of steps.
    const DEPTH: u32 = 8;
    /// Past the range of `Powi`, a power of a negative base could not be written down again.
    const MAX_EXPONENT: f64 = 1e9;

    /// The form of `id`, which depends on a variable, with the innermost base.
    pub(super) fn of(graph: &mut Graph, id: Id) -> Self {
        Self::within(graph, id, Self::DEPTH)
    }

    fn within(graph: &mut Graph, id: Id, depth: u32) -> Self {
        let unwrapped = depth
            .checked_sub(1)
            .and_then(|depth| Self::unwrap(graph, id, depth));
        unwrapped
            .filter(|form| form.exponent != 0.0)
            .unwrap_or(Self::plain(id, 1.0))
    }

    fn plain(base: Id, exponent: f64) -> Self {
        Self {
            coefficient: Id::ONE,
            base,
            exponent,
        }
    }

    fn unwrap(graph: &mut Graph, id: Id, depth: u32) -> Option<Self> {
        match graph.node(id) {
            Node::Unary(Unary::Neg, a) => {
                Some(Self::within(graph, a, depth).scaled(graph, Id::MINUS_ONE))
            }
            Node::Unary(Unary::Square, a) => Self::within(graph, a, depth).raised(graph, 2),
            Node::Unary(Unary::Recip, a) => Self::within(graph, a, depth).raised(graph, -1),
            Node::Unary(Unary::Powi(n), a) => Self::within(graph, a, depth).raised(graph, n),
            // A fractional power stops the descent: the root of x² is not x.
            Node::Unary(Unary::Sqrt, a) => Some(Self::plain(a, 0.5)),
            Node::Binary(Binary::Pow, a, b) => Some(Self::plain(a, graph.literal(b)?)),
            Node::Binary(operation @ (Binary::Mul | Binary::Div), a, b) => {
                let sign = if operation == Binary::Mul { 1 } else { -1 };
                if graph.is_constant(b) {
                    let factor = graph.unary(Unary::Powi(sign), b);
                    return Some(Self::within(graph, a, depth).scaled(graph, factor));
                }
                let second = Self::within(graph, b, depth).raised(graph, sign)?;
                if graph.is_constant(a) {
                    return Some(second.scaled(graph, a));
                }
                let first = Self::within(graph, a, depth / 2);
                let exponent =
                    exact(Interval::point(first.exponent) + Interval::point(second.exponent))?;
                (first.base == second.base && exponent.abs() <= Self::MAX_EXPONENT).then(|| Self {
                    exponent,
                    ..first.scaled(graph, second.coefficient)
                })
            }
            _ => None,
        }
    }

    fn scaled(self, graph: &mut Graph, factor: Id) -> Self {
        Self {
            coefficient: graph.mul(self.coefficient, factor),
            ..self
        }
    }

    fn raised(self, graph: &mut Graph, n: i32) -> Option<Self> {
        let exponent = exact(Interval::point(self.exponent) * Interval::point(f64::from(n)))?;
        let coefficient = match self.coefficient {
            Id::ONE => Id::ONE,
            coefficient => graph.unary(Unary::Powi(n), coefficient),
        };
        (exponent.abs() <= Self::MAX_EXPONENT).then_some(Self {
            coefficient,
            base: self.base,
            exponent,
        })
    }
}

/// The value of `enclosure`, if it was not rounded.
pub(super) fn exact(enclosure: Interval) -> Option<f64> {
    (enclosure.lo() == enclosure.hi()).then_some(enclosure.lo())
}

/// `base` to the constant power `exponent`. Only an integer power accepts a negative base.
pub(super) fn power(graph: &mut Graph, base: Id, exponent: Id) -> Id {
    match graph.literal(exponent) {
        Some(0.5) => graph.unary(Unary::Sqrt, base),
        Some(n) if f64::from(n as i32) == n => graph.unary(Unary::Powi(n as i32), base),
        _ => graph.binary(Binary::Pow, base, exponent),
    }
}
