//! Lets a costly rule rest, for some splits, on cubes where it would not pay.

use super::batch::Batch;
use super::log::Reason;
use crate::error::Error;

impl Batch {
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
            let Some(rest) = batch.origins[first_row as usize].pause.checked_sub(1) else {
                return false;
            };
            batch.origins[first_row as usize].pause = rest;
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
        (self.known, self.resting) = (0, (rows, floats));
        outcome
    }
}
