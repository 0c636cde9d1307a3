//! Takes products apart, and puts them together again.

use crate::arithmetic::{Binary, Unary};
use crate::expression::graph::Graph;
use crate::expression::node::{Id, Node};

/// The most factors into which a product is opened.
const MAX_FACTORS: usize = 12;

/// Nodes whose product is `id`. A `Meet` is not opened, so no factor is rewritten twice.
pub(super) fn factors(graph: &mut Graph, id: Id) -> Vec<Id> {
    let (mut factors, mut stack) = (Vec::new(), vec![id]);
    while let Some(next) = stack.pop() {
        match graph.node(next) {
            _ if graph.is_constant(next) || factors.len() + stack.len() >= MAX_FACTORS => {
                factors.push(next)
            }
            Node::Binary(Binary::Mul, a, b) => stack.extend([a, b]),
            Node::Binary(Binary::Div, a, b) => stack.extend([a, graph.unary(Unary::Recip, b)]),
            Node::Unary(Unary::Neg, a) => stack.extend([a, Id::MINUS_ONE]),
            _ => factors.push(next),
        }
    }
    factors
}

/// `start` times the `factors`, but for those at the indices `left_out`.
pub(super) fn product_without(
    graph: &mut Graph,
    start: Id,
    factors: &[Id],
    left_out: &[usize],
) -> Id {
    let kept = factors
        .iter()
        .enumerate()
        .filter(|(index, _)| !left_out.contains(index));
    kept.fold(start, |product, (_, &factor)| graph.mul(product, factor))
}
