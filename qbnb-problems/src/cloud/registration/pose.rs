//! A rigid motion, in the units of the clouds.

use nalgebra::Matrix3;

use super::shape::{Point, embed};
use crate::cloud::error::CloudError;
use crate::cloud::points::Cloud;

/// The rigid motion p ↦ R p + t.
#[derive(Clone, Debug, PartialEq)]
pub struct Pose {
    pub(super) dimension: usize,
    pub(super) rotation: Matrix3<f64>,
    pub(super) translation: Point,
}

impl Pose {
    /// The rows of the matrix R: two by two in the plane, three by three in space.
    #[must_use]
    pub fn rotation(&self) -> Vec<Vec<f64>> {
        let rows = self.rotation.row_iter().take(self.dimension);
        rows.map(|row| row.iter().take(self.dimension).copied().collect())
            .collect()
    }

    /// The vector t.
    #[must_use]
    pub fn translation(&self) -> &[f64] {
        &self.translation.as_slice()[..self.dimension]
    }

    /// The image of every point of `cloud`.
    ///
    /// # Errors
    /// If `cloud` has another dimension, or its image is out of range.
    pub fn apply(&self, cloud: &Cloud) -> Result<Cloud, CloudError> {
        if cloud.dimension() != self.dimension {
            return Err(CloudError::DifferentDimensions {
                moving: cloud.dimension(),
                fixed: self.dimension,
            });
        }
        let images = cloud.points().map(|point| self.image(&embed(point)));
        match self.dimension {
            2 => Cloud::new(images.map(|image| [image.x, image.y])),
            _ => Cloud::new(images.map(<[f64; 3]>::from)),
        }
    }

    pub(super) fn image(&self, point: &Point) -> Point {
        self.rotation * point + self.translation
    }
}
