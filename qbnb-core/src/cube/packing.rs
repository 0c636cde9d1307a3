//! Keeps the lanes full, by taking out of a batch the cubes that the next rule need not see.

use super::batch::Batch;
use super::list::CubeState;
use super::log::Reason;
use super::notes::Field;
use super::split::Split;
use crate::error::Error;

impl Batch {
    /// Takes out the cubes that are discarded or within the tolerance, so that the rest fill their
    /// lanes. This changes the rows of those that stay.
    pub fn pack(&mut self) {
        self.record_changes(Reason::Unstated);
        self.remove_rows(|batch, row| {
            let bound = batch.bounds.get(row, 0);
            if batch.thresholds.discards(bound) {
                batch.findings.least_discarded = batch.findings.least_discarded.min(bound);
            } else if bound >= batch.thresholds.cutoff {
                let note = CubeState {
                    bound,
                    split: Split::Whole,
                    ..batch.notes.note(batch.first_rows[row] as usize)
                };
                batch.settled.push_row((&batch.edges, row), note);
            } else {
                return false;
            }
            true
        });
    }

    /// Fills the rows that `leaves` picks with the last ones.
    #[inline]
    fn remove_rows(&mut self, mut leaves: impl FnMut(&mut Self, usize) -> bool) {
        self.moves.clear();
        let mut rows = self.len();
        // From the back, so that the row which fills a hole has been judged already.
        for row in (0..rows).rev() {
            if !leaves(self, row) {
                continue;
            }
            rows -= 1;
            self.first_rows.swap_remove(row);
            if row < rows {
                self.moves.push((rows, row));
            }
        }
        self.cache.compact(&self.moves, rows);
        if rows == self.bounds.rows() {
            return;
        }
        self.is_in_order = false;
        for table in [&mut self.edges, &mut self.samples, &mut self.bounds] {
            table.compact(&self.moves, rows);
        }
    }

    /// Runs `rule` on the cubes that are not [paused](super::Cube::pause), and counts down the pause
    /// of the others, which are back in the batch afterwards. Rows change, and enclosures are lost.
    ///
    /// # Errors
    /// Those of `rule`.
    pub fn unless_paused(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.record_changes(Reason::Unstated);
        let (mut rows, mut floats) = std::mem::take(&mut self.resting);
        self.remove_rows(|batch, row| {
            let first_row = batch.first_rows[row];
            let pause = batch.notes.count(first_row as usize, Field::Pause);
            let Some(rest) = pause.checked_sub(1) else {
                return false;
            };
            (batch.notes).store(first_row as usize, Field::Pause, f64::from(rest));
            rows.push(first_row);
            for table in [&batch.edges, &batch.samples, &batch.bounds] {
                floats.extend(table.row(row));
            }
            true
        });
        let outcome = if self.is_empty() { Ok(()) } else { rule(self) };

        let first_free = self.len();
        self.first_rows.append(&mut rows);
        let mut floats_left = floats.drain(..);
        for table in [&mut self.edges, &mut self.samples, &mut self.bounds] {
            table.reset(table.columns(), self.first_rows.len());
        }
        for row in first_free..self.len() {
            for table in [&mut self.edges, &mut self.samples, &mut self.bounds] {
                table.set_row(row, floats_left.by_ref());
            }
        }
        drop(floats_left);
        // Also when none rested: what a later rule finds for a cube must not depend on the others.
        self.cache.clear();
        self.resting = (rows, floats);
        outcome
    }
}
