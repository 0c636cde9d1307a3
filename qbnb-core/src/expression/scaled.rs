//! Nodes with their constant factor kept apart, so that a chain of factors costs one operation.

use super::graph::Graph;
use super::node::{Id, Node};
use crate::arithmetic::{Binary, Unary};

/// The product of a constant `factor` and a `node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scaled {
    pub(super) factor: Id,
    pub(super) node: Id,
}

impl Scaled {
    pub(super) const ZERO: Self = Self::constant(Id::ZERO);
    pub(super) const ONE: Self = Self::constant(Id::ONE);
    pub(super) const MINUS_ONE: Self = Self::constant(Id::MINUS_ONE);

    pub(super) const fn constant(factor: Id) -> Self {
        Self {
            factor,
            node: Id::ONE,
        }
    }

    /// `id`, with its outermost constant factor taken out.
    pub(super) fn of(graph: &Graph, id: Id) -> Self {
        match graph.node(id) {
            _ if graph.is_constant(id) => Self::constant(id),
            Node::Unary(Unary::Neg, node) => Self {
                factor: Id::MINUS_ONE,
                node,
            },
            Node::Binary(Binary::Mul, factor, node) if graph.is_constant(factor) => {
                Self { factor, node }
            }
            _ => Self {
                factor: Id::ONE,
                node: id,
            },
        }
    }

    pub(super) fn is_zero(self) -> bool {
        self.factor == Id::ZERO
    }

    #[inline]
    pub(super) fn times(self, graph: &mut Graph, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let mut product = |a, b| match (a, b) {
            (Id::ONE, x) | (x, Id::ONE) => x,
            _ => graph.mul(a, b),
        };
        Self {
            factor: product(self.factor, other.factor),
            node: product(self.node, other.node),
        }
    }

    /// The square, which an interval knows to be non-negative.
    pub(super) fn squared(self, graph: &mut Graph) -> Self {
        self.times(graph, self)
    }

    pub(super) fn plus(self, graph: &mut Graph, other: Self) -> Self {
        if self.is_zero() {
            other
        } else if other.is_zero() {
            self
        } else if self.node == other.node {
            Self {
                factor: graph.add(self.factor, other.factor),
                node: self.node,
            }
        } else if self.factor == other.factor && ![self.node, other.node].contains(&Id::ONE) {
            Self {
                factor: self.factor,
                node: graph.add(self.node, other.node),
            }
        } else {
            let (a, b) = (self.build(graph), other.build(graph));
            Self {
                factor: Id::ONE,
                node: graph.add(a, b),
            }
        }
    }

    /// The product as one node.
    pub(super) fn build(self, graph: &mut Graph) -> Id {
        if self.is_zero() {
            Id::ZERO
        } else {
            graph.mul(self.factor, self.node)
        }
    }
}
