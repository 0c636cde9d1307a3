//! The default sampling rule.

use super::traits::Sampler;
use crate::cube::{Batch, Cube};
use crate::error::Error;

/// Samples each cube at its centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct Centre;

impl<O: ?Sized> Sampler<O> for Centre {
    fn sample(&self, _: &O, _: &Cube<'_>, _: &mut [f64]) -> Result<(), Error> {
        Ok(())
    }

    fn sample_batch(&self, _: &O, _: &mut Batch) -> Result<(), Error> {
        Ok(())
    }
}
