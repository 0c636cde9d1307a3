//! Cubes of one dimension, one after another.

use super::state::CubeState;
use crate::arithmetic::{Interval, Table};

/// Cubes of one dimension, with their states.
#[derive(Clone, Debug, Default)]
pub(crate) struct CubeList {
    dimension: usize,
    edges: Vec<Interval>,
    states: Vec<CubeState>,
}

impl CubeList {
    pub(crate) fn new(dimension: usize) -> Self {
        Self {
            dimension,
            ..Self::default()
        }
    }

    pub(crate) fn with_capacity(dimension: usize, cubes: usize) -> Self {
        Self {
            dimension,
            edges: Vec::with_capacity(dimension * cubes),
            states: Vec::with_capacity(cubes),
        }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    /// Takes all cubes out.
    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.dimension))
    }

    /// Empties the list, for cubes of `dimension`.
    pub(crate) fn reset(&mut self, dimension: usize) {
        self.dimension = dimension;
        self.edges.clear();
        self.states.clear();
    }

    /// Makes room for `cubes` more.
    pub(crate) fn reserve(&mut self, cubes: usize) {
        self.edges.reserve(self.dimension * cubes);
        self.states.reserve(cubes);
    }

    /// The bytes that one cube takes.
    pub(crate) fn bytes_per_cube(&self) -> usize {
        self.dimension * size_of::<Interval>() + size_of::<CubeState>()
    }

    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> (&[Interval], &CubeState) {
        (
            &self.edges[index * self.dimension..][..self.dimension],
            &self.states[index],
        )
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, edges: &[Interval], state: CubeState) {
        self.edges[index * self.dimension..][..self.dimension].copy_from_slice(edges);
        self.states[index] = state;
    }

    #[inline]
    pub(crate) fn push(&mut self, edges: &[Interval], state: CubeState) {
        self.edges.extend_from_slice(edges);
        self.states.push(state);
    }

    /// Adds the cube in one row of a table of edges.
    #[inline(always)]
    pub(crate) fn push_row(&mut self, (edges, row): (&Table, usize), state: CubeState) {
        self.edges.extend(edges.intervals(row));
        self.states.push(state);
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (&[Interval], &CubeState)> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
