//! Rough partners from a sample of the target, in a time that does not depend on its size.

use qbnb_core::Error;

use super::field::Field;
use super::tree::Tree;
use crate::cloud::pace::Interrupted;
use crate::cloud::registration::shape::{Point, Shape};

/// The most points in the sample.
const POINTS: usize = 2048;

/// The number of cells along the longest side, in the plane and in space.
const RESOLUTION: [f64; 2] = [96.0, 24.0];

/// A coarse field around every `step`th point of the target.
pub(in crate::cloud::registration) struct Sketch {
    step: usize,
    tree: Tree,
    field: Field,
}

impl Sketch {
    pub(in crate::cloud::registration) fn new(
        dimension: usize,
        target: &Shape,
    ) -> Result<Self, Error> {
        let step = target.points.len().div_ceil(POINTS);
        let sample: Vec<Point> = target.points.iter().step_by(step).copied().collect();
        Ok(Self {
            step,
            tree: Tree::new(dimension, &sample).map_err(|cause| Error::evaluation(&[], cause))?,
            field: Field::new(dimension, target, 0.0, RESOLUTION[dimension - 2]),
        })
    }

    /// The index of a target point that is fairly near to `point`.
    pub(in crate::cloud::registration) fn partner(
        &self,
        point: &Point,
    ) -> Result<usize, Interrupted> {
        Ok(self.step * self.field.partner(point, &self.tree)?)
    }
}
