//! An upper bound for a search that is being stopped, in little more than one pass over the points.
//!
//! On large clouds a stop can come before the first evaluation has ended. A small sample still
//! shows where a good point is, and any matching there bounds the minimum from above.

use qbnb_core::conditional::Conditional;
use qbnb_core::{Deadline, Error};

use super::pace::look;

/// A value, and its point.
pub(super) type Found = (f64, Vec<f64>);

/// A problem that a sample of its points can stand in for.
pub(super) trait LastTry: Conditional {
    /// A good point for the sample, and its value there. It takes a hundredth of a second or two.
    fn solve_sample(&self) -> Result<Found, Error>;

    /// An upper bound below `best`, if the sample leads to one.
    fn last_try(&self, best: f64) -> Result<Option<Found>, Error> {
        let (estimate, point) = Deadline::default().apply(|| self.solve_sample())?;
        if estimate >= best {
            return Ok(None);
        }
        let value = self.rough_inner(&point)?.map(|(_, value)| value);
        Ok(value.filter(|&value| value < best).zip(Some(point)))
    }

    /// ICP or Lloyd's algorithm from `point`, and a last try if that is cut short.
    fn local_search(&self, point: &mut [f64], tolerance: f64) -> Result<f64, Error> {
        let reached = match self.alternate(point, tolerance) {
            Ok(value) if look().is_ok() => return Ok(value),
            Err(Error::Interrupted) => None,
            value => Some(value?),
        };
        match self.last_try(reached.unwrap_or(f64::INFINITY))? {
            Some((value, better)) => {
                point.copy_from_slice(&better);
                Ok(value)
            }
            None => reached.ok_or(Error::Interrupted),
        }
    }
}
