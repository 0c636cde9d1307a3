//! Which cubes of a batch are the two halves of one parent.

use super::batch::Batch;
use super::notes::Field;
use crate::arithmetic::Vector;

impl Batch {
    /// The axis across which the cubes of `row` and the next row were split, if they
    /// are the lower and upper half of one parent.
    #[must_use]
    #[inline]
    pub fn parting_axis(&self, row: usize) -> Option<usize> {
        match self.first_rows.get(row..row + 2)? {
            &[lower, upper] if upper == lower + 1 => {
                Some(self.notes.axis(upper as usize, Field::UpperHalfOn)? as usize)
            }
            _ => None,
        }
    }

    /// Whether each even row and the next hold the halves of one parent, as they were loaded.
    #[must_use]
    #[inline]
    pub fn is_in_pairs(&self) -> bool {
        self.started_in_pairs && self.is_in_order
    }

    /// Sets the [memos](super::Cube::memo) from `row` on, and returns those that they replace.
    #[inline(always)]
    pub fn replace_memos<V: Vector>(&mut self, row: usize, memos: V) -> V {
        if self.is_in_order {
            let old = self.notes.load(row, Field::Memo);
            self.notes.store(row, Field::Memo, memos);
            return old;
        }
        let mut lanes = [0.0; 8];
        memos.store(&mut lanes);
        for (lane, &first_row) in lanes[..V::LEN].iter_mut().zip(&self.first_rows[row..]) {
            let old = self.notes.load(first_row as usize, Field::Memo);
            self.notes.store(
                first_row as usize,
                Field::Memo,
                std::mem::replace(lane, old),
            );
        }
        V::load(&lanes)
    }
}
