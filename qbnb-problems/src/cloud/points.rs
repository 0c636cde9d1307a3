//! A validated list of points.

use std::slice::ChunksExact;

use super::error::CloudError;

/// One or more points of the same dimension, with finite coordinates.
///
/// ```
/// use qbnb_problems::cloud::Cloud;
///
/// let triangle = Cloud::new([[0.0, 0.0], [3.0, 0.0], [0.0, 6.0]])?;
/// assert_eq!((triangle.size(), triangle.dimension()), (3, 2));
/// assert_eq!(triangle.centroid(), [1.0, 2.0]);
/// # Ok::<(), qbnb_problems::cloud::CloudError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Cloud {
    dimension: usize,
    coordinates: Vec<f64>,
}

impl Cloud {
    /// The largest magnitude of a coordinate. It keeps sums of squared distances finite.
    pub const MAX_COORDINATE: f64 = 1e100;

    /// The cloud of `points`, in their order.
    ///
    /// # Errors
    /// If there is no point, if the points differ in length, or if a coordinate is NaN or beyond
    /// [`MAX_COORDINATE`](Self::MAX_COORDINATE).
    pub fn new(points: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Self, CloudError> {
        let mut dimension = None;
        let mut coordinates = Vec::new();
        for (index, point) in points.into_iter().enumerate() {
            let point = point.as_ref();
            let expected = *dimension.get_or_insert(point.len());
            if point.len() != expected {
                return Err(CloudError::Ragged {
                    index,
                    expected,
                    found: point.len(),
                });
            }
            if let Some(&value) = point
                .iter()
                .find(|x| x.is_nan() || x.abs() > Self::MAX_COORDINATE)
            {
                return Err(CloudError::Coordinate { index, value });
            }
            coordinates.extend_from_slice(point);
        }
        match dimension {
            Some(dimension @ 1..) => Ok(Self {
                dimension,
                coordinates,
            }),
            _ => Err(CloudError::Empty),
        }
    }

    /// The number of coordinates of each point.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of points.
    #[must_use]
    pub fn size(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// The points, in order.
    pub fn points(&self) -> ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The mean of the points.
    #[must_use]
    pub fn centroid(&self) -> Vec<f64> {
        // Summing offsets from one of the points loses no digits to a distant origin.
        let mean = |axis: usize| {
            let first = self.coordinates[axis];
            let offsets: f64 = self.points().map(|point| point[axis] - first).sum();
            first + offsets / self.size() as f64
        };
        (0..self.dimension).map(mean).collect()
    }
}
