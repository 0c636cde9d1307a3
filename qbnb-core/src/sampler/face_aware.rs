//! The sampling rule of constrained-qBnB(2): equation (12).

use super::traits::Sampler;
use crate::cube::Cube;
use crate::error::Error;

/// Samples each cube on every face of the domain that it touches, and midway on the other axes.
///
/// A cube that [spans](Cube::spans) an edge of the domain has no such point, and keeps its centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct FaceAware;

impl<O: ?Sized> Sampler<O> for FaceAware {
    fn sample(&self, _: &O, cube: &Cube<'_>, point: &mut [f64]) -> Result<(), Error> {
        if !(0..cube.dimension()).any(|axis| cube.spans(axis)) {
            for (axis, x) in point.iter_mut().enumerate() {
                *x = cube.face(axis).unwrap_or(*x);
            }
        }
        Ok(())
    }
}
