//! Sees a formula as a linear combination of terms.

use super::graph::Graph;
use super::node::{Id, Node};
use super::per_node::PerNode;
use super::rooted::Expression;
use crate::arithmetic::{Binary, Unary};
use crate::deadline::Pulse;
use crate::error::Error;

/// The operands of `id` if it is a linear combination of them. A constant factor is not one.
fn summands(graph: &Graph, id: Id) -> Option<[Option<Id>; 2]> {
    match graph.node(id) {
        _ if graph.is_constant(id) => None,
        Node::Binary(Binary::Add | Binary::Sub, a, b) => Some([Some(a), Some(b)]),
        Node::Unary(Unary::Neg, a) => Some([Some(a), None]),
        Node::Binary(Binary::Mul, factor, a) | Node::Binary(Binary::Div, a, factor)
            if graph.is_constant(factor) =>
        {
            Some([Some(a), None])
        }
        _ => None,
    }
}

/// The nodes that the root is a linear combination of.
pub(super) fn terms(expression: &Expression) -> Result<PerNode<bool>, Error> {
    let (mut is_term, mut pulse) = (PerNode::new(&expression.graph, false), Pulse::new());
    is_term[expression.root] = true;
    for &id in expression.order.iter().rev() {
        pulse.beat()?;
        if is_term[id]
            && let Some(summands) = summands(&expression.graph, id)
        {
            is_term[id] = false;
            summands
                .into_iter()
                .flatten()
                .for_each(|summand| is_term[summand] = true);
        }
    }
    Ok(is_term)
}

/// The exact coefficient of each term, as a node of an extension of the formula's graph.
pub(super) fn weights(
    expression: &Expression,
    is_term: &PerNode<bool>,
) -> Result<(Graph, PerNode<Id>), Error> {
    let (mut graph, mut pulse) = (Graph::extending(&expression.graph), Pulse::new());
    let mut weights = PerNode::new(&graph, Id::ZERO);
    weights[expression.root] = Id::ONE;
    for &id in expression.order.iter().rev().filter(|&&id| !is_term[id]) {
        pulse.beat()?;
        let (weight, Some([Some(a), b])) = (weights[id], summands(&graph, id)) else {
            continue;
        };
        if weight == Id::ZERO {
            continue;
        }
        let node = graph.node(id);
        let share = match node {
            Node::Unary(..) => graph.unary(Unary::Neg, weight),
            Node::Binary(Binary::Mul, factor, _) => graph.mul(weight, factor),
            Node::Binary(Binary::Div, _, divisor) => graph.binary(Binary::Div, weight, divisor),
            _ => weight,
        };
        weights[a] = graph.add(weights[a], share);
        if let (Some(b), Node::Binary(add_or_sub, ..)) = (b, node) {
            weights[b] = graph.binary(add_or_sub, weights[b], weight);
        }
    }
    Ok((graph, weights))
}
