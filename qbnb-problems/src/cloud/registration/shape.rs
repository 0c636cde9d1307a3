//! A cloud moved to the origin, and the measures of it that the bounds use.

use nalgebra::{Matrix3, Vector3};

use crate::cloud::points::Cloud;

/// A point in space. The plane is z = 0.
pub(super) type Point = Vector3<f64>;

/// Points this close to a line, relative to the cloud's radius, are on it up to rounding.
const COLLINEAR: f64 = 16.0 * f64::EPSILON;

/// A cloud whose mean is zero.
#[derive(Debug)]
pub(super) struct Shape {
    pub(super) points: Vec<Point>,
    /// Where the mean was.
    pub(super) origin: Point,
    /// The least and the greatest corner of the bounding box.
    pub(super) corners: (Point, Point),
    /// The largest distance of a point from the mean.
    pub(super) radius: f64,
    /// The largest root mean square distance of the points from an axis through the mean.
    pub(super) spread: f64,
    /// The mean of |a × p|² over the points p is aᵀ `inertia` a.
    pub(super) inertia: Matrix3<f64>,
}

impl Shape {
    pub(super) fn new(cloud: &Cloud) -> Self {
        let origin = embed(&cloud.centroid());
        let mut points: Vec<Point> = cloud.points().map(|point| embed(point) - origin).collect();
        // A distant centroid is rounded coarsely, and the bounds need a mean of zero.
        let residue = mean(points.iter().copied());
        points.iter_mut().for_each(|point| *point -= residue);

        let moments: Matrix3<f64> = points.iter().map(|point| point * point.transpose()).sum();
        let covariance = moments / points.len() as f64;
        let inertia = Matrix3::identity() * covariance.trace() - covariance;
        let widen =
            |(least, greatest): (Point, Point), point| (least.inf(point), greatest.sup(point));
        Self {
            origin: origin + residue,
            corners: points.iter().fold((Point::zeros(), Point::zeros()), widen),
            radius: points.iter().map(Point::norm).fold(0.0, f64::max),
            spread: inertia.symmetric_eigenvalues().max().sqrt(),
            inertia,
            points,
        }
    }

    /// The direction of the line that holds every point, if there is exactly one.
    pub(super) fn line(&self) -> Option<Point> {
        let farthest = self
            .points
            .iter()
            .max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
        let direction = farthest.try_normalize(0.0)?;
        let on_line = |point: &Point| point.cross(&direction).norm() <= COLLINEAR * self.radius;
        self.points.iter().all(on_line).then_some(direction)
    }
}

/// The point with these coordinates, and zero for any that are missing.
pub(super) fn embed(coordinates: &[f64]) -> Point {
    Point::from_fn(|axis, _| coordinates.get(axis).copied().unwrap_or(0.0))
}

pub(super) fn mean(points: impl ExactSizeIterator<Item = Point>) -> Point {
    let count = points.len() as f64;
    points.sum::<Point>() / count
}
