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
    #[inline]
    pub(crate) fn is_in_pairs(&self) -> bool {
        self.started_in_pairs && self.is_in_order
    }

    /// Sets the memos from `row` on, and returns the parents', in a batch that is in pairs.
    #[inline(always)]
    pub(crate) fn replace_memos<V: Vector>(&mut self, row: usize, memos: V) -> V {
        let inherited = self.notes.load(row, Field::Memo);
        self.notes.store(row, Field::Memo, memos);
        inherited
    }
}
