//! Cubes at rest, between the batches that bound them.

use super::split::Split;
use crate::arithmetic::{Interval, Table};

/// What the search keeps of a cube besides its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CubeState {
    pub(crate) bound: f64,
    pub(crate) memo: f64,
    pub(crate) split: Split,
    pub(crate) depth: u32,
    /// For how many more splits the costly rules rest.
    pub(crate) pause: u32,
}

impl CubeState {
    /// The note of a cube that has yet to be bounded.
    pub(crate) const FRESH: Self = Self {
        bound: f64::NEG_INFINITY,
        memo: f64::NAN,
        split: Split::Whole,
        depth: 0,
        pause: 0,
    };
}

/// Cubes of one dimension, with their notes.
#[derive(Clone, Debug, Default)]
pub(crate) struct CubeList {
    dimension: usize,
    edges: Vec<Interval>,
    notes: Vec<CubeState>,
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
            notes: Vec::with_capacity(cubes),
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
        self.notes.clear();
    }

    /// Makes room for `cubes` more.
    pub(crate) fn reserve(&mut self, cubes: usize) {
        self.edges.reserve(self.dimension * cubes);
        self.notes.reserve(cubes);
    }

    /// The bytes that one cube takes.
    pub(crate) fn bytes_per_cube(&self) -> usize {
        self.dimension * size_of::<Interval>() + size_of::<CubeState>()
    }

    pub(crate) fn len(&self) -> usize {
        self.notes.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> (&[Interval], &CubeState) {
        (
            &self.edges[index * self.dimension..][..self.dimension],
            &self.notes[index],
        )
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, edges: &[Interval], note: CubeState) {
        self.edges[index * self.dimension..][..self.dimension].copy_from_slice(edges);
        self.notes[index] = note;
    }

    #[inline]
    pub(crate) fn push(&mut self, edges: &[Interval], note: CubeState) {
        self.edges.extend_from_slice(edges);
        self.notes.push(note);
    }

    /// Adds the cube in one row of a table of edges.
    #[inline(always)]
    pub(crate) fn push_row(&mut self, (edges, row): (&Table, usize), note: CubeState) {
        self.edges.extend(edges.intervals(row));
        self.notes.push(note);
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (&[Interval], &CubeState)> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
