//! An arena of distinct nodes, each after its operands.
//!
//! Every rewrite here is exact over the reals and keeps the set on which the formula is defined.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::node::{Id, Node};
use crate::arithmetic::{Arithmetic, Binary, Interval, Unary};

/// The bit that stands for `axis` in a set of variables. Axes from 63 up share the last bit.
pub(crate) fn axis_bit(axis: usize) -> u64 {
    1 << axis.min(63)
}

/// What is known of a node as soon as it is made.
#[derive(Clone, Copy, Debug)]
struct Entry {
    node: Node,
    /// The variables that it depends on.
    variables: u64,
    /// Its value, if it depends on none. An inexact constant stays a node, so nothing is rounded.
    enclosure: Interval,
}

/// Formulas over the reals that share their common parts.
#[derive(Debug)]
pub(crate) struct Graph {
    /// The graph that this one extends, and its length. It is shared, since a copy of a large one
    /// would take long and could not be broken off.
    base: Option<Arc<Graph>>,
    inherited: usize,
    entries: Vec<Entry>,
    ids: FxHashMap<Node, Id>,
}

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl Graph {
    /// The most nodes that a traced function may have.
    pub(crate) const MAX_TRACED: usize = 10_000_000;

    pub(crate) fn new() -> Self {
        Self::with_capacity(100)
    }

    pub(crate) fn with_capacity(nodes: usize) -> Self {
        let mut graph = Self::empty(nodes);
        for value in [0.0, 1.0, -1.0, 2.0] {
            graph.constant(value);
        }
        graph
    }

    /// A graph that starts with the nodes of `base`, under the same names.
    pub(crate) fn extending(base: &Arc<Self>) -> Self {
        // A few nodes are quicker to copy than to look up in two places.
        if base.own_len() <= 4096 {
            let mut entries = Vec::with_capacity(3 * base.own_len());
            entries.extend_from_slice(&base.entries);
            return Self {
                base: base.base.clone(),
                inherited: base.inherited,
                entries,
                ids: base.ids.clone(),
            };
        }
        Self {
            base: Some(Arc::clone(base)),
            inherited: base.len(),
            ..Self::empty(4096)
        }
    }

    fn empty(capacity: usize) -> Self {
        Self {
            base: None,
            inherited: 0,
            entries: Vec::with_capacity(capacity),
            ids: FxHashMap::with_capacity_and_hasher(capacity, FxBuildHasher),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.inherited + self.entries.len()
    }

    /// The number of nodes that this graph has added to the one that it extends.
    #[inline]
    pub(super) fn own_len(&self) -> usize {
        self.entries.len()
    }

    /// Every node, operands first.
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = Id> + use<> {
        self.ids_from(0)
    }

    /// Every node but the first `skipped`.
    pub(super) fn ids_from(&self, skipped: usize) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (skipped as u32..self.len() as u32).map(Id)
    }

    #[inline]
    pub(crate) fn node(&self, id: Id) -> Node {
        self.entry(id).node
    }

    /// The variables that `id` depends on, as [`axis_bit`]s.
    #[inline]
    pub(crate) fn variables(&self, id: Id) -> u64 {
        self.entry(id).variables
    }

    #[inline]
    pub(crate) fn is_constant(&self, id: Id) -> bool {
        self.variables(id) == 0
    }

    /// An enclosure of `id`, if it depends on no variable.
    #[inline]
    pub(crate) fn enclosure(&self, id: Id) -> Option<Interval> {
        self.is_constant(id).then(|| self.entry(id).enclosure)
    }

    /// The value of `id`, if it is a float.
    pub(crate) fn literal(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub(crate) fn variable(&mut self, axis: usize) -> Id {
        self.intern(
            Node::Variable(axis as u32),
            axis_bit(axis),
            Interval::entire(),
        )
    }

    /// The node of a finite `value`.
    pub(crate) fn constant(&mut self, value: f64) -> Id {
        // The reals have one zero.
        let value = value + 0.0;
        self.intern(Node::Constant(value.to_bits()), 0, Interval::point(value))
    }

    /// The constant `id` of `source`, known by its enclosure alone.
    pub(super) fn enclosed(&mut self, source: &Self, id: Id) -> Id {
        self.intern(Node::Enclosed(id.0), 0, source.entry(id).enclosure)
    }

    pub(crate) fn unary(&mut self, operation: Unary, a: Id) -> Id {
        match (operation, self.node(a)) {
            (Unary::Powi(1), _) => a,
            (Unary::Powi(2), _) => self.unary(Unary::Square, a),
            (Unary::Powi(-1), _) => self.unary(Unary::Recip, a),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            (Unary::Square | Unary::Abs, Node::Unary(Unary::Neg | Unary::Abs, inner)) => {
                self.unary(operation, inner)
            }
            _ => {
                let node = Node::Unary(operation, a);
                match self.enclosure(a) {
                    Some(value) => self.fold(node, value.unary(operation)),
                    None => self.intern(node, self.variables(a), Interval::entire()),
                }
            }
        }
    }

    pub(crate) fn binary(&mut self, operation: Binary, a: Id, b: Id) -> Id {
        use Binary::{Add, Div, Max, Meet, Min, Mul, Sub};
        // Commuting operands go in one order, with a constant first.
        let key = |id| (!self.is_constant(id), id);
        let commutes = matches!(operation, Add | Mul | Min | Max);
        let (a, b) = if commutes && key(b) < key(a) {
            (b, a)
        } else {
            (a, b)
        };
        match (operation, a, b) {
            (Add, Id::ZERO, x) | (Add | Sub, x, Id::ZERO) => return x,
            (Mul, Id::ONE, x) | (Mul | Div, x, Id::ONE) => return x,
            (Sub, Id::ZERO, x) | (Mul, Id::MINUS_ONE, x) => return self.unary(Unary::Neg, x),
            (Div, Id::ONE, x) => return self.unary(Unary::Recip, x),
            (Min | Max | Meet, ..) if a == b => return a,
            _ => {}
        }
        let node = Node::Binary(operation, a, b);
        if let (Some(first), Some(second)) = (self.enclosure(a), self.enclosure(b)) {
            return self.fold(node, first.binary(operation, second));
        }
        match (operation, self.node(a), self.node(b)) {
            (Add, _, Node::Unary(Unary::Neg, x)) => return self.binary(Sub, a, x),
            (Add, Node::Unary(Unary::Neg, x), _) => return self.binary(Sub, b, x),
            (Sub, _, Node::Unary(Unary::Neg, x)) => return self.intern_sum(a, x),
            (Mul, ..) if !self.is_constant(a) => {
                if let Some(product) = self.merge_powers(a, b) {
                    return product;
                }
            }
            _ => {}
        }
        self.intern(
            node,
            self.variables(a) | self.variables(b),
            Interval::entire(),
        )
    }

    pub(crate) fn add(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Add, a, b)
    }

    pub(crate) fn sub(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Sub, a, b)
    }

    pub(crate) fn mul(&mut self, a: Id, b: Id) -> Id {
        self.binary(Binary::Mul, a, b)
    }

    /// The node `node` of another graph, whose operands are here under the names `rename` gives.
    pub(crate) fn copy(&mut self, node: Node, rename: impl Fn(Id) -> Id) -> Id {
        match node {
            Node::Variable(axis) => self.variable(axis as usize),
            Node::Constant(bits) => self.constant(f64::from_bits(bits)),
            // Only an extension of its graph is asked for this, and has it already.
            Node::Enclosed(_) => self.intern(node, 0, Interval::entire()),
            Node::Unary(operation, a) => self.unary(operation, rename(a)),
            Node::Binary(operation, a, b) => self.binary(operation, rename(a), rename(b)),
        }
    }

    /// `a * b` as a power, where the two share a base: an interval for x·x would forget its sign.
    fn merge_powers(&mut self, a: Id, b: Id) -> Option<Id> {
        if let Some(power) = self.common_power(a, b) {
            return Some(power);
        }
        // `3.0 * x * x` parses as (3x)·x.
        for (product, factor) in [(a, b), (b, a)] {
            match self.node(product) {
                Node::Binary(Binary::Mul, p, q) => {
                    for (rest, same) in [(p, q), (q, p)] {
                        if let Some(power) = self.common_power(same, factor) {
                            let variables = self.variables(rest) | self.variables(power);
                            let node = Node::Binary(Binary::Mul, rest, power);
                            return Some(self.intern(node, variables, Interval::entire()));
                        }
                    }
                }
                Node::Unary(Unary::Neg, same) => {
                    if let Some(power) = self.common_power(same, factor) {
                        return Some(self.unary(Unary::Neg, power));
                    }
                }
                _ => {}
            }
        }
        None
    }

    fn common_power(&mut self, a: Id, b: Id) -> Option<Id> {
        if a == b {
            return Some(self.unary(Unary::Square, a));
        }
        let positive_power = |id| match self.node(id) {
            Node::Unary(Unary::Square, base) => (base, 2),
            Node::Unary(Unary::Powi(exponent @ 1..), base) => (base, exponent),
            _ => (id, 1),
        };
        let ((base, p), (other, q)) = (positive_power(a), positive_power(b));
        let exponent = p.checked_add(q).filter(|_| base == other)?;
        Some(self.unary(Unary::Powi(exponent), base))
    }

    /// The node of `a + b`, with no rewrite that could undo the caller's.
    fn intern_sum(&mut self, a: Id, b: Id) -> Id {
        self.intern(
            Node::Binary(Binary::Add, a, b),
            self.variables(a) | self.variables(b),
            Interval::entire(),
        )
    }

    /// A node without variables: a float if it is exactly one, and otherwise the operation itself.
    fn fold(&mut self, node: Node, enclosure: Interval) -> Id {
        // Only operations that are defined everywhere fold, since the others need their guards.
        let is_total = matches!(
            node,
            Node::Unary(
                Unary::Neg | Unary::Square | Unary::Abs | Unary::Powi(0..),
                _
            ) | Node::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..)
        );
        if is_total
            && enclosure.lo() == enclosure.hi()
            && node
                .operands()
                .all(|operand| self.literal(operand).is_some())
        {
            self.constant(enclosure.lo())
        } else {
            self.intern(node, 0, enclosure)
        }
    }

    #[inline]
    fn entry(&self, id: Id) -> &Entry {
        let own = self.entries.get(id.index().wrapping_sub(self.inherited));
        own.unwrap_or_else(|| self.inherited_entry(id))
    }

    #[inline(never)]
    fn inherited_entry(&self, id: Id) -> &Entry {
        let mut graph = self;
        while id.index() < graph.inherited
            && let Some(base) = &graph.base
        {
            graph = base;
        }
        &graph.entries[id.index() - graph.inherited]
    }

    #[inline(never)]
    fn find_inherited(&self, node: Node) -> Option<Id> {
        // A graph can have the node only if it has the operands.
        let latest = node.operands().max().map_or(0, Id::index);
        std::iter::successors(self.base.as_deref(), |graph| graph.base.as_deref())
            .take_while(|base| latest < base.len())
            .find_map(|base| base.ids.get(&node).copied())
    }

    #[inline]
    fn intern(&mut self, node: Node, variables: u64, enclosure: Interval) -> Id {
        if self.base.is_some()
            && let Some(id) = self.find_inherited(node)
        {
            return id;
        }
        let next = Id(self.len() as u32);
        *self.ids.entry(node).or_insert_with(|| {
            self.entries.push(Entry {
                node,
                variables,
                enclosure,
            });
            next
        })
    }
}
