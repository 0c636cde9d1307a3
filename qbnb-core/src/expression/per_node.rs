//! Tables that are indexed by the nodes of a graph.

use std::ops::{Index, IndexMut};

use super::graph::Graph;
use super::node::{Id, Node};

/// A value for each node that a graph had when this was made.
#[derive(Clone, Debug)]
pub(crate) struct PerNode<T>(Vec<T>);

impl<T: Clone> PerNode<T> {
    pub(crate) fn new(graph: &Graph, value: T) -> Self {
        Self(vec![value; graph.len()])
    }

    /// `value` for each node that `other` has.
    #[cfg(feature = "inari")]
    pub(crate) fn like<U>(other: &PerNode<U>, value: T) -> Self {
        Self(vec![value; other.0.len()])
    }

    pub(crate) fn map(&self, change: impl Fn(&T) -> T) -> Self {
        Self(self.0.iter().map(change).collect())
    }

    /// Adds the values of the nodes that `graph` has gained, each from those before it.
    pub(crate) fn extend(&mut self, graph: &Graph, value: impl Fn(&Self, Node) -> T) {
        self.0.reserve(graph.len() - self.0.len());
        for id in graph.ids_from(self.0.len()) {
            self.0.push(value(self, graph.node(id)));
        }
    }
}

impl<T> Index<Id> for PerNode<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<Id> for PerNode<T> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.0[id.index()]
    }
}
