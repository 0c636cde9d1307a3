//! An arena of distinct nodes, each after its operands.

use rustc_hash::FxHashMap;

use crate::arithmetic::{Binary, Unary};

/// The place of a node in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(u32);

/// One step of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Variable(u32),
    /// The bits of a finite float.
    Constant(u64),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
}

/// Formulas over the reals that share their common parts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, Id>,
}

impl Graph {
    /// The most nodes that a traced function may have.
    pub(crate) const MAX_TRACED: usize = 20_000_000;

    pub(crate) fn new() -> Self {
        Self::default()
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn node(&self, id: Id) -> Node {
        self.nodes[id.0 as usize]
    }

    pub(crate) fn variable(&mut self, axis: usize) -> Id {
        self.intern(Node::Variable(axis as u32))
    }

    /// The node of a finite `value`.
    pub(crate) fn constant(&mut self, value: f64) -> Id {
        self.intern(Node::Constant(value.to_bits()))
    }

    pub(crate) fn unary(&mut self, operation: Unary, a: Id) -> Id {
        self.intern(Node::Unary(operation, a))
    }

    pub(crate) fn binary(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        self.intern(Node::Binary(operation, a, b))
    }

    fn intern(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Id(self.nodes.len() as u32 - 1)
        })
    }
}
