//! Finds the residuals of a least-squares formula.

use std::sync::Arc;

use super::graph::Graph;
use super::linear::{terms, weights};
use super::node::{Id, Node};
use super::rooted::Expression;
use crate::arithmetic::Unary;
use crate::deadline::Pulse;
use crate::error::Error;

/// A formula written as `offset + Σ residual²`, in an extension of its graph.
#[derive(Debug)]
pub(crate) struct Squares {
    pub(crate) graph: Arc<Graph>,
    /// A node that depends on no variable.
    pub(crate) offset: Id,
    pub(crate) residuals: Vec<Id>,
}

impl Squares {
    /// The residuals of `formula`, if each of its terms is a constant or a positive multiple of a square.
    pub(crate) fn of(expression: &Expression) -> Result<Option<Self>, Error> {
        let source = &expression.graph;
        let is_term = terms(expression)?;
        let terms = || expression.order.iter().copied().filter(|&id| is_term[id]);
        let root_of = |id| match source.node(id) {
            Node::Unary(Unary::Square, root) => Some(root),
            _ => None,
        };
        if !terms().all(|id| source.is_constant(id) || root_of(id).is_some()) {
            return Ok(None);
        }
        let (mut graph, weights) = weights(expression, &is_term)?;
        let (mut offset, mut residuals, mut pulse) = (Id::ZERO, Vec::new(), Pulse::new());
        for id in terms() {
            pulse.beat()?;
            let weight = weights[id];
            match root_of(id).filter(|_| !source.is_constant(id)) {
                None => {
                    let term = graph.mul(weight, id);
                    offset = graph.add(offset, term);
                }
                Some(root) if weight == Id::ONE => residuals.push(root),
                Some(root) if graph.enclosure(weight).is_some_and(|size| size.lo() > 0.0) => {
                    let scale = graph.unary(Unary::Sqrt, weight);
                    residuals.push(graph.mul(scale, root));
                }
                Some(_) => return Ok(None),
            }
        }
        Ok(Some(Self {
            graph: Arc::new(graph),
            offset,
            residuals,
        }))
    }
}
