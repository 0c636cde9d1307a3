//! One function in a graph, with the conditions under which it is defined.

use std::sync::Arc;

use super::graph::Graph;
use super::guard::{Guard, push_guards};
use super::node::{Id, Node};
use super::per_node::PerNode;
use crate::arithmetic::{Binary, Mask, Unary};
use crate::deadline::Pulse;
use crate::error::Error;

/// A function of `dimension` variables.
#[derive(Debug)]
pub(crate) struct Expression {
    pub(crate) graph: Arc<Graph>,
    pub(crate) root: Id,
    pub(crate) dimension: usize,
    pub(crate) guards: Vec<Guard>,
    /// The nodes that the root and the guards need, operands first. A long sum comes term by term.
    pub(crate) order: Vec<Id>,
    /// If this is a rewritten form, the node that each node of the first form became.
    pub(super) images: Option<PerNode<Id>>,
}

impl Expression {
    /// The function at `root`, defined wherever each of its operations is.
    pub(crate) fn new(mut graph: Graph, root: Id, dimension: usize) -> Result<Self, Error> {
        let order = depth_first(&graph, [root])?;
        let mut guards = Vec::new();
        for &id in &order {
            push_guards(&mut graph, id, &mut guards);
        }
        if guards.is_empty() {
            Ok(Self::in_order(graph, root, dimension, guards, order))
        } else {
            Self::with_guards(graph, root, dimension, guards)
        }
    }

    /// The function at `root`, defined wherever `guards` hold.
    pub(crate) fn with_guards(
        graph: Graph,
        root: Id,
        dimension: usize,
        guards: Vec<Guard>,
    ) -> Result<Self, Error> {
        let guards = needed(&graph, guards);
        let guarded = guards
            .iter()
            .flat_map(|guard| [guard.operand, guard.subject]);
        let order = depth_first(&graph, std::iter::once(root).chain(guarded))?;
        Ok(Self::in_order(graph, root, dimension, guards, order))
    }

    fn in_order(
        graph: Graph,
        root: Id,
        dimension: usize,
        guards: Vec<Guard>,
        order: Vec<Id>,
    ) -> Self {
        Self {
            graph: Arc::new(graph),
            root,
            dimension,
            guards,
            order,
            images: None,
        }
    }

    /// The node that equals `id` of the formula as it was traced, wherever that is defined.
    #[cfg(feature = "inari")]
    pub(crate) fn image(&self, id: Id) -> Id {
        self.images.as_ref().map_or(id, |images| images[id])
    }

    /// Bytes that differ between any two different formulas. Stored files depend on them.
    pub(crate) fn fingerprint(&self) -> Vec<u8> {
        let mut position = PerNode::new(&self.graph, 0_u32);
        let mut bytes = Vec::with_capacity(9 * self.order.len());
        bytes.extend((self.dimension as u64).to_le_bytes());
        for (index, &id) in (0..).zip(&self.order) {
            position[id] = index;
            let pair = |a: u32, b: u32| u64::from(a) << 32 | u64::from(b);
            let (tag, payload) = match self.graph.node(id) {
                Node::Variable(axis) => (0, u64::from(axis)),
                Node::Constant(bits) => (1, bits),
                Node::Enclosed(place) => (255, u64::from(place)),
                Node::Unary(Unary::Powi(n), a) => (2, pair(position[a], n.cast_unsigned())),
                Node::Unary(operation, a) => (unary_tag(operation), u64::from(position[a])),
                Node::Binary(operation, a, b) => {
                    (binary_tag(operation), pair(position[a], position[b]))
                }
            };
            bytes.push(tag);
            bytes.extend(payload.to_le_bytes());
        }
        bytes.extend(position[self.root].to_le_bytes());
        bytes
    }
}

/// Drops the guards on constants that plainly hold.
fn needed(graph: &Graph, mut guards: Vec<Guard>) -> Vec<Guard> {
    guards.retain(|guard| {
        let value = graph.enclosure(guard.operand);
        !value.is_some_and(|value| guard.condition.is_smooth(value.lo(), value.hi()).all())
    });
    guards
}

/// The nodes under `roots` in post-order, the deeper operand first, so that few values are alive.
pub(super) fn depth_first(
    graph: &Graph,
    roots: impl IntoIterator<Item = Id>,
) -> Result<Vec<Id>, Error> {
    let (mut depth, mut pulse) = (PerNode::new(graph, 0_u32), Pulse::new());
    for id in graph.ids() {
        pulse.beat()?;
        depth[id] = graph
            .node(id)
            .operands()
            .map(|operand| depth[operand] + 1)
            .max()
            .unwrap_or(0);
    }
    let mut seen = PerNode::new(graph, false);
    let (mut order, mut stack) = (Vec::with_capacity(graph.len()), Vec::with_capacity(32));
    for root in roots {
        stack.push((root, false));
        while let Some((id, operands_done)) = stack.pop() {
            pulse.beat()?;
            if operands_done {
                order.push(id);
            } else if !std::mem::replace(&mut seen[id], true) {
                stack.push((id, true));
                match graph.node(id) {
                    Node::Variable(_) | Node::Constant(_) | Node::Enclosed(_) => {}
                    Node::Unary(_, a) => stack.push((a, false)),
                    Node::Binary(_, a, b) => {
                        let (first, second) = if depth[b] > depth[a] { (b, a) } else { (a, b) };
                        stack.extend([(second, false), (first, false)]);
                    }
                }
            }
        }
    }
    Ok(order)
}

fn unary_tag(operation: Unary) -> u8 {
    match operation {
        Unary::Powi(_) => 2,
        Unary::Neg => 3,
        Unary::Square => 4,
        Unary::Recip => 5,
        Unary::Sqrt => 6,
        Unary::Cbrt => 7,
        Unary::Abs => 8,
        Unary::Sign => 9,
        Unary::Exp => 10,
        Unary::ExpM1 => 11,
        Unary::Ln => 12,
        Unary::Ln1p => 13,
        Unary::XLnX => 14,
        Unary::Sin => 15,
        Unary::Cos => 16,
        Unary::Tan => 17,
        Unary::Asin => 18,
        Unary::Acos => 19,
        Unary::Atan => 20,
        Unary::Sinh => 21,
        Unary::Cosh => 22,
        Unary::Tanh => 23,
        Unary::Asinh => 24,
        Unary::Acosh => 25,
        Unary::Atanh => 26,
    }
}

fn binary_tag(operation: Binary) -> u8 {
    match operation {
        Binary::Add => 128,
        Binary::Sub => 129,
        Binary::Mul => 130,
        Binary::Div => 131,
        Binary::Min => 132,
        Binary::Max => 133,
        Binary::Pow => 134,
        Binary::Atan2 => 135,
        Binary::Meet => 136,
    }
}
