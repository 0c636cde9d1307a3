//! An upper bound for a search that is being stopped, in little more than one pass over the points.
//!
//! On large clouds a stop can come before the first evaluation has ended. A small sample still
//! shows where a good point is, and any matching there bounds the minimum from above.

use std::sync::OnceLock;

use qbnb_core::conditional::Conditional;
use qbnb_core::rule::Cube;
use qbnb_core::{Deadline, Error};

use super::pace::look;

/// A value, and its point.
pub(super) type Found = (f64, Vec<f64>);

/// What a last try has found, so that many threads and many stops make only one.
#[derive(Clone, Debug, Default)]
pub(super) struct Tried {
    on_sample: OnceLock<Option<Found>>,
    /// The rough value of all the points, at the sample's point.
    value: OnceLock<Option<f64>>,
}

/// A problem that a sample of its points can stand in for.
pub(super) trait LastTry: Conditional {
    /// A good point for the sample, and its value there. It takes a hundredth of a second or two.
    fn solve_sample(&self) -> Result<Found, Error>;

    fn tried(&self) -> &Tried;

    /// An upper bound below `best` and its point, if the sample leads to one. No proof depends on
    /// it, so a failure only means that there is none.
    fn last_try(&self, best: f64) -> Option<(f64, &[f64])> {
        let solve = || Deadline::default().apply(|| self.solve_sample().ok());
        let found = self.tried().on_sample.get_or_init(solve).as_ref();
        // Only a point that does better on the sample is worth a pass over all the points.
        let (_, point) = found.filter(|(estimate, _)| *estimate < best)?;
        let evaluate = || Some(self.rough_inner(point).ok()??.1);
        let value = (*self.tried().value.get_or_init(evaluate))?;
        (value < best).then_some((value, point))
    }

    /// The `bound` of `cube`, and a last try if that is interrupted.
    fn bound_or_try(
        &self,
        cube: &mut Cube<'_>,
        bound: impl FnOnce(&mut Cube<'_>) -> Result<f64, Error>,
    ) -> Result<f64, Error> {
        let outcome = bound(cube);
        if let Err(Error::Interrupted) = outcome
            && let Some((value, point)) = self.last_try(cube.upper_bound())
        {
            cube.offer(point, value);
        }
        outcome
    }

    /// ICP or Lloyd's algorithm from `point`, and a last try if that is cut short.
    fn local_search(&self, point: &mut [f64], tolerance: f64) -> Result<f64, Error> {
        let reached = match self.alternate(point, tolerance) {
            Ok(value) if look().is_ok() => return Ok(value),
            Err(Error::Interrupted) => None,
            value => Some(value?),
        };
        match self.last_try(reached.unwrap_or(f64::INFINITY)) {
            Some((value, better)) => {
                point.copy_from_slice(better);
                Ok(value)
            }
            None => reached.ok_or(Error::Interrupted),
        }
    }
}
