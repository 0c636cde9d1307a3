//! Finds the residuals of a least-squares formula.

use super::formula::Formula;
use super::graph::{Graph, Id, Node};
use super::linear::{terms, weights};
use crate::arithmetic::Unary;

/// A formula written as `offset + Σ residual²`, in an extension of its graph.
#[derive(Debug)]
pub(crate) struct Squares {
    pub(crate) graph: Graph,
    /// A node that depends on no variable.
    pub(crate) offset: Id,
    pub(crate) residuals: Vec<Id>,
}

impl Squares {
    /// The residuals of `formula`, if each of its terms is a constant or a positive multiple of a square.
    pub(crate) fn of(formula: &Formula) -> Option<Self> {
        let source = &formula.graph;
        let is_term = terms(formula);
        let terms = || formula.order.iter().copied().filter(|&id| is_term[id]);
        let root_of = |id| match source.node(id) {
            Node::Unary(Unary::Square, root) => Some(root),
            _ => None,
        };
        if !terms().all(|id| source.is_constant(id) || root_of(id).is_some()) {
            return None;
        }
        let (mut graph, weights) = weights(formula, &is_term);
        let (mut offset, mut residuals) = (Id::ZERO, Vec::new());
        for id in terms() {
            if source.is_constant(id) {
                let term = graph.mul(weights[id], id);
                offset = graph.add(offset, term);
            } else if weights[id] == Id::ONE {
                residuals.push(root_of(id)?);
            } else {
                graph
                    .enclosure(weights[id])
                    .filter(|weight| weight.lo() > 0.0)?;
                let scale = graph.unary(Unary::Sqrt, weights[id]);
                residuals.push(graph.mul(scale, root_of(id)?));
            }
        }
        Some(Self {
            graph,
            offset,
            residuals,
        })
    }
}
