//! Cubes that wait to be split, stored so that survivors can be appended a vector at a time.

use super::states::{Field, STATE_FIELDS, StateColumns, fields};
use crate::arithmetic::{Interval, Mask, Table, Vector};
use crate::cube::stored::CubeState;

/// The most lanes in a vector. Each column has this much to spare after its last cube.
const SPARE: usize = 8;

/// Cubes with their states, as one unbroken column for each field and for each end of an edge.
#[derive(Debug, Default)]
pub(crate) struct Parents {
    values: Vec<f64>,
    /// The distance between columns.
    stride: usize,
    len: usize,
    dimension: usize,
}

impl Parents {
    /// Empties the list, with room for `cubes` of `dimension`.
    pub(crate) fn reset(&mut self, dimension: usize, cubes: usize) {
        // An odd number of cache lines, so that the columns fall into different sets of the cache.
        self.stride = ((cubes.div_ceil(SPARE) + 1) * SPARE) | SPARE;
        (self.len, self.dimension) = (0, dimension);
        let needed = (STATE_FIELDS + 2 * dimension) * self.stride;
        if self.values.len() < needed {
            self.values.resize(needed, 0.0);
        }
    }

    /// Replaces the cubes.
    pub(crate) fn set<'a>(
        &mut self,
        dimension: usize,
        cubes: impl ExactSizeIterator<Item = (&'a [Interval], &'a CubeState)>,
    ) {
        self.reset(dimension, cubes.len());
        for (edges, state) in cubes {
            for (column, value) in fields(state).into_iter().enumerate() {
                self.values[column * self.stride + self.len] = value;
            }
            for (axis, edge) in edges.iter().enumerate() {
                let lo = (STATE_FIELDS + 2 * axis) * self.stride + self.len;
                (self.values[lo], self.values[lo + self.stride]) = (edge.lo(), edge.hi());
            }
            self.len += 1;
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn dimension(&self) -> usize {
        self.dimension
    }

    /// A field of the cubes from `index` on.
    #[inline(always)]
    pub(super) fn field<V: Vector>(&self, index: usize, field: Field) -> V {
        self.load(index, field as usize)
    }

    /// The lower and upper ends on `axis` of the cubes from `index` on.
    #[inline(always)]
    pub(super) fn ends<V: Vector>(&self, index: usize, axis: usize) -> (V, V) {
        let column = STATE_FIELDS + 2 * axis;
        (self.load(index, column), self.load(index, column + 1))
    }

    #[inline(always)]
    fn load<V: Vector>(&self, index: usize, column: usize) -> V {
        V::load(&self.values[column * self.stride + index..])
    }

    /// Appends the cubes in `lanes`, from `row` on in a batch's tables.
    #[inline(always)]
    pub(super) fn append<V: Vector>(
        &mut self,
        (states, edges): (&StateColumns, &Table),
        row: usize,
        lanes: V::Mask,
    ) {
        let (values, stride, mut place) = (&mut self.values[..], self.stride, self.len);
        for column in states.vectors::<V>(row) {
            column.compress(lanes).store(&mut values[place..]);
            place += stride;
        }
        for column in edges.vectors::<V>(row) {
            column.compress(lanes).store(&mut values[place..]);
            place += stride;
        }
        self.len += lanes.bits().count_ones() as usize;
    }
}
