//! The order in which a tape computes its nodes.

use super::graph::Graph;
use super::node::{Id, Node};
use super::per_node::PerNode;
use super::rooted::Expression;
use crate::arithmetic::Binary;
use crate::deadline::Pulse;
use crate::error::Error;

/// For each node, the place in the formula's own order at which all that it rests on is known.
pub(super) struct Stages(PerNode<u32>);

impl Stages {
    pub(super) fn new(expression: &Expression) -> Result<Self, Error> {
        let (mut stages, mut pulse) = (PerNode::new(&expression.graph, 0), Pulse::new());
        for (position, &id) in (1..).zip(&expression.order) {
            pulse.beat()?;
            stages[id] = if expression.graph.is_constant(id) {
                0
            } else {
                position
            };
        }
        // Differentiation may reuse a node that the formula had no need of.
        for id in expression.graph.ids() {
            pulse.beat()?;
            stages[id] = expression
                .graph
                .node(id)
                .operands()
                .fold(stages[id], |latest, a| latest.max(stages[a]));
        }
        Ok(Self(stages))
    }

    /// The stages of all nodes of `graph`, an extension of the formula's.
    pub(super) fn of(&mut self, graph: &Graph) -> &PerNode<u32> {
        self.0.extend(graph, |stages, node| {
            node.operands().map(|a| stages[a]).max().unwrap_or(0)
        });
        &self.0
    }

    fn into_all(mut self, graph: &Graph) -> PerNode<u32> {
        self.of(graph);
        self.0
    }
}

/// The nodes that some results need, in an order that keeps few values alive.
pub(super) struct Schedule {
    /// The nodes that depend on a variable, operands first.
    pub(super) order: Vec<Id>,
    /// How many nodes and results read each node.
    pub(super) uses: PerNode<u32>,
}

/// Orders the nodes under `results` in `graph`, an extension of the formula's.
///
/// Each addition runs as soon as the formula's own order has produced what it rests on, and every
/// other node as late as its readers allow. A sum over data and its derivatives then advance
/// together, term by term, in registers whose number does not grow with the data.
pub(super) fn schedule(
    expression: &Expression,
    graph: &Graph,
    results: impl Iterator<Item = Id>,
) -> Result<Schedule, Error> {
    let (mut stage, mut pulse) = (Stages::new(expression)?.into_all(graph), Pulse::new());
    let (mut uses, mut due) = (PerNode::new(graph, 0_u32), PerNode::new(graph, u32::MAX));
    for id in results {
        uses[id] += 1;
        due[id] = stage[id];
    }
    let mut starts = vec![0_usize; expression.order.len() + 2];
    for id in graph.ids().rev() {
        pulse.beat()?;
        if uses[id] == 0 || graph.is_constant(id) {
            continue;
        }
        let node = graph.node(id);
        let is_sum = matches!(node, Node::Binary(Binary::Add | Binary::Sub, a, b)
            if !graph.is_constant(a) && !graph.is_constant(b));
        if !is_sum {
            stage[id] = due[id];
        }
        starts[stage[id] as usize + 1] += 1;
        for operand in node.operands() {
            uses[operand] += 1;
            due[operand] = due[operand].min(stage[id]);
        }
    }

    // A counting sort by stage. It is stable, so operands stay ahead within a stage.
    for index in 1..starts.len() {
        starts[index] += starts[index - 1];
    }
    let mut order = vec![Id::ZERO; starts[starts.len() - 1]];
    for id in graph
        .ids()
        .filter(|&id| uses[id] > 0 && !graph.is_constant(id))
    {
        pulse.beat()?;
        let next = &mut starts[stage[id] as usize];
        order[*next] = id;
        *next += 1;
    }
    Ok(Schedule { order, uses })
}
