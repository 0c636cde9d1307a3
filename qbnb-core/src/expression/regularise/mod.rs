//! Rewrites that keep enclosures finite next to a singularity, or where terms overflow.
//!
//! Each holds wherever the formula is defined, and the guards of the formula as it was written go
//! on saying where that is. A new form is met with the old, so no enclosure gets wider.

mod logarithm;
mod monomial;
mod power_sum;
mod product;
mod quotient;

use super::graph::Graph;
use super::guard::Guard;
use super::node::{Id, Node};
use super::per_node::PerNode;
use super::rooted::Expression;
use crate::arithmetic::{Binary, Unary};
use crate::deadline::Pulse;
use crate::error::Error;

/// An equal formula with better enclosures, or `None` if no rewrite applies.
pub(crate) fn regularise(expression: &Expression) -> Result<Option<Expression>, Error> {
    let erased = rewrite(expression, |graph, id, copies| {
        Ok(erase(graph, expression.graph.node(id), copies))
    })?;
    let expression = erased.as_ref().unwrap_or(expression);
    let products = rewrite(expression, |graph, id, copies| {
        Ok(bound_product(graph, expression.graph.node(id), copies))
    })?;
    let expression = products.as_ref().unwrap_or(expression);
    Ok(power_sum::factor_sums(expression)?.or(products).or(erased))
}

/// Copies `formula` into an extension of its graph, with the nodes that `replace` offers in place of
/// the old ones, given the copies made so far. Returns `None` if it offers none.
fn rewrite(
    expression: &Expression,
    mut replace: impl FnMut(&mut Graph, Id, &PerNode<Id>) -> Result<Option<Id>, Error>,
) -> Result<Option<Expression>, Error> {
    let (mut graph, mut pulse) = (Graph::extending(&expression.graph), Pulse::new());
    let mut copies = PerNode::new(&graph, Id::ZERO);
    graph.ids().for_each(|id| copies[id] = id);
    let mut changed = false;
    for &id in &expression.order {
        pulse.beat()?;
        let replacement = replace(&mut graph, id, &copies)?;
        changed |= replacement.is_some();
        copies[id] = match replacement {
            Some(replacement) => replacement,
            None if changed => graph.copy(expression.graph.node(id), |operand| copies[operand]),
            None => id,
        };
    }
    if !changed {
        return Ok(None);
    }
    let copy = |guard: &Guard| Guard {
        operand: copies[guard.operand],
        subject: copies[guard.subject],
        ..*guard
    };
    let guards = expression.guards.iter().map(copy).collect();
    let mut rewritten =
        Expression::with_guards(graph, copies[expression.root], expression.dimension, guards)?;
    rewritten.images = Some(match &expression.images {
        Some(earlier) => earlier.map(|&id| copies[id]),
        None => copies,
    });
    Ok(Some(rewritten))
}

/// The constant that `node` equals wherever it is defined. A zero in the data often makes one,
/// and a root or power of it would otherwise look singular on every cube.
fn erase(graph: &Graph, node: Node, copies: &PerNode<Id>) -> Option<Id> {
    match node {
        Node::Unary(Unary::Powi(0), _) => Some(Id::ONE),
        Node::Unary(Unary::Sqrt | Unary::Cbrt, a) if copies[a] == Id::ZERO => Some(Id::ZERO),
        Node::Binary(operation, a, b) => match (operation, copies[a], copies[b]) {
            (Binary::Mul | Binary::Div | Binary::Pow, Id::ZERO, _) | (Binary::Mul, _, Id::ZERO) => {
                Some(Id::ZERO)
            }
            (Binary::Sub, a, b) if a == b && !graph.is_constant(a) => Some(Id::ZERO),
            (Binary::Div, a, b) if a == b && !graph.is_constant(a) => Some(Id::ONE),
            _ => None,
        },
        _ => None,
    }
}

/// `node` met with a form in which a factor that vanishes and one that blows up are bounded as one.
fn bound_product(graph: &mut Graph, node: Node, copies: &PerNode<Id>) -> Option<Id> {
    let Node::Binary(operation @ (Binary::Mul | Binary::Div | Binary::Pow), a, b) = node else {
        return None;
    };
    let product = graph.binary(operation, copies[a], copies[b]);
    let bounded = match operation {
        _ if graph.is_constant(copies[a]) || graph.is_constant(copies[b]) => None,
        Binary::Pow => logarithm::absorb_in_exponent(graph, copies[a], copies[b]),
        _ => logarithm::absorb_logarithm(graph, product)
            .or_else(|| quotient::clamp_quotient(graph, product)),
    }?;
    Some(graph.binary(Binary::Meet, product, bounded))
}
