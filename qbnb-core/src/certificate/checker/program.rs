//! Encloses the nodes of a graph in inari, one after another.

use inari::Interval;

use crate::arithmetic::{Arithmetic, Binary};
use crate::expression::{Graph, Id, Node, PerNode};

/// The reals from `lo` to `hi`, or all of them if those are not the ends of an interval.
pub(super) fn between(lo: f64, hi: f64) -> Interval {
    Interval::try_from((lo, hi)).unwrap_or(Interval::ENTIRE)
}

pub(super) fn point(x: f64) -> Interval {
    between(x, x)
}

/// A set of variables. Those from the 64th on are not told apart.
pub(super) type Axes = u64;

pub(super) fn only(axis: usize) -> Axes {
    1 << axis.min(63)
}

/// The nodes under `roots`, operands first.
pub(super) fn nodes_under(graph: &Graph, roots: impl IntoIterator<Item = Id>) -> Vec<(Id, Node)> {
    let mut is_needed = PerNode::new(graph, false);
    roots.into_iter().for_each(|root| is_needed[root] = true);
    let mut nodes = Vec::new();
    for id in graph.ids().rev() {
        if is_needed[id] {
            graph.node(id).operands().for_each(|a| is_needed[a] = true);
            nodes.push((id, graph.node(id)));
        }
    }
    nodes.reverse();
    nodes
}

/// Some nodes of a graph, with their enclosures on the latest cube.
pub(super) struct Program {
    /// The nodes that depend on a variable.
    varying: Vec<(Id, Node)>,
    /// Each holds at the points of the cube where the function is defined.
    pub(super) values: PerNode<Interval>,
    pub(super) axes: PerNode<Axes>,
}

impl Program {
    pub(super) fn new(graph: &Graph, roots: impl IntoIterator<Item = Id>) -> Self {
        let mut program = Self {
            varying: Vec::new(),
            values: PerNode::new(graph, Interval::ENTIRE),
            axes: PerNode::new(graph, 0),
        };
        for (id, node) in nodes_under(graph, roots) {
            program.axes[id] = match node {
                Node::Variable(axis) => only(axis as usize),
                _ => node.operands().fold(0, |axes, a| axes | program.axes[a]),
            };
            if program.axes[id] == 0 {
                program.values[id] = enclose(node, &program.values, &[]);
            } else {
                program.varying.push((id, node));
            }
        }
        program
    }

    /// Encloses every node on `cube`. Returns `false` if two forms of one quantity have no value in
    /// common, which shows that the function is defined nowhere on it.
    pub(super) fn run(&mut self, cube: &[Interval]) -> bool {
        let mut agrees = true;
        for &(id, node) in &self.varying {
            if let Node::Binary(Binary::Meet, a, b) = node {
                agrees &= !self.values[a].disjoint(self.values[b]);
            }
            self.values[id] = enclose(node, &self.values, cube);
        }
        agrees
    }
}

pub(super) fn enclose(node: Node, values: &PerNode<Interval>, cube: &[Interval]) -> Interval {
    match node {
        Node::Variable(axis) => cube[axis as usize],
        Node::Constant(bits) => point(f64::from_bits(bits)),
        // The checker's own parts have none of these, whose enclosures it would have to trust.
        Node::Enclosed(_) => Interval::ENTIRE,
        Node::Unary(operation, a) => values[a].unary(operation),
        Node::Binary(operation, a, b) => values[a].binary(operation, values[b]),
    }
}
