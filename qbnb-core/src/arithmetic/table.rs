//! Rows of floats, stored so that a column of neighbouring rows loads as one vector.

use super::{Interval, Vector};

/// The rows in a block. Every vector length divides it.
const BLOCK: usize = 8;

/// One column of a block.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Lanes([f64; BLOCK]);

/// A matrix with a row for each cube or point, laid out for SIMD lanes.
///
/// Interval column k is the pair of float columns 2k and 2k + 1. Vectors start at rows that are
/// multiples of their length, and their lanes past the last row hold values without meaning.
/// As with a slice, an index out of range is a bug in the caller, and may panic.
#[derive(Clone, Debug, Default)]
pub struct Table {
    columns: usize,
    rows: usize,
    lanes: Vec<Lanes>,
}

impl Table {
    /// A table of zeros.
    #[must_use]
    pub fn new(columns: usize, rows: usize) -> Self {
        let mut table = Self::default();
        table.reset(columns, rows);
        table
    }

    /// A table whose one row is `intervals`.
    pub(crate) fn of_intervals(intervals: &[Interval]) -> Self {
        let lanes = intervals
            .iter()
            .flat_map(|x| [Lanes([x.lo(); BLOCK]), Lanes([x.hi(); BLOCK])]);
        Self {
            columns: 2 * intervals.len(),
            rows: 1,
            lanes: lanes.collect(),
        }
    }

    /// The number of rows.
    #[must_use]
    #[inline]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of float columns.
    #[must_use]
    #[inline]
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One entry.
    #[must_use]
    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.load(row, column)
    }

    /// Sets one entry.
    #[inline(always)]
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.store(row, column, value);
    }

    /// The entries of one row.
    #[inline]
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.block(row)
            .iter()
            .map(move |lanes| lanes.0[row % BLOCK])
    }

    /// The entries of a column from `row` on, as a vector.
    #[must_use]
    #[inline(always)]
    pub fn load<V: Vector>(&self, row: usize, column: usize) -> V {
        V::load(&self.lanes[row / BLOCK * self.columns + column].0[first_lane::<V>(row)..])
    }

    /// Sets the entries of a column from `row` on.
    #[inline(always)]
    pub fn store<V: Vector>(&mut self, row: usize, column: usize, value: V) {
        value.store(&mut self.lanes[row / BLOCK * self.columns + column].0[first_lane::<V>(row)..]);
    }

    /// The entries of an interval column from `row` on.
    #[must_use]
    #[inline(always)]
    pub fn load_interval<V: Vector>(&self, row: usize, column: usize) -> Interval<V> {
        Interval::between(self.load(row, 2 * column), self.load(row, 2 * column + 1))
    }

    /// Sets the entries of an interval column from `row` on.
    #[inline(always)]
    pub fn store_interval<V: Vector>(&mut self, row: usize, column: usize, value: Interval<V>) {
        self.store(row, 2 * column, value.lo());
        self.store(row, 2 * column + 1, value.hi());
    }

    /// Stores each lane of `even` from `row` on, with that of `odd` in the row after it.
    #[inline(always)]
    pub(crate) fn store_interleaved<V: Vector>(
        &mut self,
        row: usize,
        column: usize,
        [even, odd]: [V; 2],
    ) {
        let (first, second) = even.interleave(odd);
        self.store(row, column, first);
        self.store(row + V::LEN, column, second);
    }

    /// Changes the shape. The entries stay if the columns do, and otherwise mean nothing.
    #[inline]
    pub(crate) fn reset(&mut self, columns: usize, rows: usize) {
        (self.columns, self.rows) = (columns, rows);
        let needed = rows.div_ceil(BLOCK) * columns;
        if self.lanes.len() < needed {
            self.lanes.resize(needed, Lanes([0.0; BLOCK]));
        }
    }

    pub(crate) fn fill(&mut self, value: f64) {
        self.lanes[..self.rows.div_ceil(BLOCK) * self.columns].fill(Lanes([value; BLOCK]));
    }

    /// The intervals of one row.
    #[inline]
    pub(crate) fn intervals(
        &self,
        row: usize,
    ) -> impl ExactSizeIterator<Item = Interval> + Clone + '_ {
        let pairs = self.block(row).as_chunks().0.iter();
        pairs.map(move |[lo, hi]| Interval::between(lo.0[row % BLOCK], hi.0[row % BLOCK]))
    }

    #[inline]
    pub(crate) fn set_row(&mut self, row: usize, values: impl IntoIterator<Item = f64>) {
        for (lanes, value) in self.block_mut(row).iter_mut().zip(values) {
            lanes.0[row % BLOCK] = value;
        }
    }

    #[inline]
    pub(crate) fn set_intervals(&mut self, row: usize, values: impl IntoIterator<Item = Interval>) {
        for ([lo, hi], value) in self.block_mut(row).as_chunks_mut().0.iter_mut().zip(values) {
            (lo.0[row % BLOCK], hi.0[row % BLOCK]) = (value.lo(), value.hi());
        }
    }

    /// The vector at `row` of each column.
    #[inline(always)]
    pub(crate) fn vectors<V: Vector>(&self, row: usize) -> impl Iterator<Item = V> {
        self.block(row).iter().map(
            #[inline(always)]
            move |lanes| V::load(&lanes.0[first_lane::<V>(row)..]),
        )
    }

    /// The vector at `row` of each interval column.
    #[inline(always)]
    pub(crate) fn interval_vectors<V: Vector>(
        &self,
        row: usize,
    ) -> impl Iterator<Item = Interval<V>> {
        let first = first_lane::<V>(row);
        self.block(row).as_chunks().0.iter().map(
            #[inline(always)]
            move |[lo, hi]| Interval::between(V::load(&lo.0[first..]), V::load(&hi.0[first..])),
        )
    }

    /// Copies row `from` to row `to` for each `(from, to)` of `moves`, and keeps `rows` rows.
    pub(crate) fn compact(&mut self, moves: &[(usize, usize)], rows: usize) {
        for &(from, to) in moves {
            let (source, target) = (from / BLOCK * self.columns, to / BLOCK * self.columns);
            for column in 0..self.columns {
                self.lanes[target + column].0[to % BLOCK] =
                    self.lanes[source + column].0[from % BLOCK];
            }
        }
        self.rows = rows;
    }

    /// Copies the first row into the unused lanes, so that they take no slow path of their own.
    pub(crate) fn pad(&mut self) {
        let (used, last) = (self.rows % BLOCK, self.rows.saturating_sub(1));
        if used > 0 {
            for lanes in self.block_mut(last) {
                let first = lanes.0[0];
                lanes.0 =
                    std::array::from_fn(|lane| if lane < used { lanes.0[lane] } else { first });
            }
        }
    }

    #[inline(always)]
    fn block(&self, row: usize) -> &[Lanes] {
        &self.lanes[row / BLOCK * self.columns..][..self.columns]
    }

    #[inline(always)]
    fn block_mut(&mut self, row: usize) -> &mut [Lanes] {
        &mut self.lanes[row / BLOCK * self.columns..][..self.columns]
    }
}

/// Where in its block the vector at `row` starts. The form shows the compiler that it fits.
#[inline(always)]
fn first_lane<V: Vector>(row: usize) -> usize {
    row % BLOCK / V::LEN * V::LEN
}
