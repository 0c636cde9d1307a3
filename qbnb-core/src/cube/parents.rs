//! Cubes that wait to be split, stored so that survivors can be appended a vector at a time.

use super::list::CubeState;
use super::notes::{Field, NOTE_FIELDS, fields};
use crate::arithmetic::{Interval, Mask, Table, Vector};

/// The most lanes in a vector. Each column has this much to spare after its last cube.
const SPARE: usize = 8;

/// Cubes with their notes, as one unbroken column for each field and for each end of an edge.
#[derive(Debug, Default)]
pub(crate) struct Parents {
    values: Vec<f64>,
    /// The distance between columns.
    stride: usize,
    len: usize,
}

impl Parents {
    /// Empties the list, with room for `cubes` of `dimension`.
    pub(crate) fn reset(&mut self, dimension: usize, cubes: usize) {
        // An odd number of cache lines, so that the columns fall into different sets of the cache.
        self.stride = ((cubes.div_ceil(SPARE) + 1) * SPARE) | SPARE;
        self.len = 0;
        let needed = (NOTE_FIELDS + 2 * dimension) * self.stride;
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
        for (edges, note) in cubes {
            for (column, value) in fields(note).into_iter().enumerate() {
                self.values[column * self.stride + self.len] = value;
            }
            for (axis, edge) in edges.iter().enumerate() {
                let lo = (NOTE_FIELDS + 2 * axis) * self.stride + self.len;
                (self.values[lo], self.values[lo + self.stride]) = (edge.lo(), edge.hi());
            }
            self.len += 1;
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// A field of the cubes from `index` on.
    #[inline(always)]
    pub(super) fn field<V: Vector>(&self, index: usize, field: Field) -> V {
        self.load(index, field as usize)
    }

    /// The lower and upper ends on `axis` of the cubes from `index` on.
    #[inline(always)]
    pub(super) fn ends<V: Vector>(&self, index: usize, axis: usize) -> (V, V) {
        let column = NOTE_FIELDS + 2 * axis;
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
        (notes, edges): (&Table, &Table),
        row: usize,
        lanes: V::Mask,
    ) {
        let (values, stride, mut place) = (&mut self.values[..], self.stride, self.len);
        for column in notes.vectors::<V>(row).take(NOTE_FIELDS) {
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
