//! The seam for sampling rules.

use crate::cube::{Batch, Cube};
use crate::error::Error;

/// Picks a point for each cube (Definition 1 of the paper).
pub trait Sampler<O: ?Sized>: Send + Sync {
    /// Writes the sample of `cube` into `point`, which starts as its centre.
    ///
    /// A point outside the cube is moved to the nearest one inside.
    ///
    /// # Errors
    /// If the objective fails.
    fn sample(&self, objective: &O, cube: &Cube<'_>, point: &mut [f64]) -> Result<(), Error>;

    /// Moves the sample of every cube of `batch`.
    ///
    /// # Errors
    /// If the objective fails.
    fn sample_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        let mut point = Vec::with_capacity(batch.dimension());
        for row in 0..batch.len() {
            point.clear();
            point.extend(batch.samples().row(row));
            self.sample(objective, &batch.cube(row), &mut point)?;
            point
                .iter()
                .enumerate()
                .for_each(|(axis, &x)| batch.move_sample(row, axis, x));
        }
        Ok(())
    }
}
