//! The rotations to search, as rotation vectors: the axis times the angle.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use nalgebra::{Matrix3, Matrix4, Quaternion, UnitQuaternion};

use super::shape::{Point, Shape};

/// The first float above π, so that the ball of this radius holds every rotation.
pub(super) const HALF_TURN: f64 = PI.next_up();

/// A family of rotations that holds an optimal one.
///
/// A turn that cannot change the distances is left out. It would make a curve of minimisers,
/// all of which the search would have to cover.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rotations {
    /// The identity alone: one of the clouds is a single place.
    Identity,
    /// Every rotation of the plane.
    Plane,
    /// Those about axes perpendicular to the line that the source lies on.
    AcrossSource(Point),
    /// Those about axes perpendicular to the line that the target lies on.
    AcrossTarget(Point),
    /// Every rotation of space.
    Space,
}

impl Rotations {
    pub(super) fn new(dimension: usize, source: &Shape, target: &Shape) -> Self {
        if source.radius == 0.0 || target.radius == 0.0 {
            Self::Identity
        } else if dimension == 2 {
            Self::Plane
        } else {
            let across = source.line().map(Self::AcrossSource);
            across
                .or_else(|| target.line().map(Self::AcrossTarget))
                .unwrap_or(Self::Space)
        }
    }

    /// The range of one coordinate.
    pub(super) fn range(&self, axis: usize) -> RangeInclusive<f64> {
        match (self, axis) {
            (Self::Identity, _) | (Self::AcrossSource(_) | Self::AcrossTarget(_), 2) => 0.0..=0.0,
            _ => -HALF_TURN..=HALF_TURN,
        }
    }

    /// The orthonormal axes, as columns, along which the coordinates lie.
    fn frame(&self) -> Matrix3<f64> {
        match self {
            Self::Identity | Self::Space => Matrix3::identity(),
            Self::Plane => Matrix3::from_columns(&[Point::z(), Point::x(), Point::y()]),
            Self::AcrossSource(line) | Self::AcrossTarget(line) => {
                let across = line.cross(&Point::ith(line.iamin(), 1.0)).normalize();
                Matrix3::from_columns(&[across, line.cross(&across), *line])
            }
        }
    }

    /// The rotation with these coordinates.
    pub(super) fn matrix(&self, coordinates: &Point) -> Matrix3<f64> {
        let vector = self.frame() * coordinates;
        let angle = vector.norm();
        if angle == 0.0 {
            return Matrix3::identity();
        }
        // Rodrigues' formula. libm gives the same bits on every platform.
        let cross = (vector / angle).cross_matrix();
        let (sine, cosine) = libm::sincos(angle);
        Matrix3::identity() + cross * sine + cross * cross * (1.0 - cosine)
    }

    /// The coordinates of the rotation R that maximises Σ qᵀ R p, given `moments` = Σ p qᵀ.
    pub(super) fn fit(&self, moments: &Matrix3<f64>) -> Point {
        let rotation = match self {
            Self::Identity => return Point::zeros(),
            Self::Plane => return Point::x() * libm::atan2(skew(moments).z, moments.trace()),
            Self::AcrossSource(line) => {
                let best = procrustes(moments);
                best * twist(&best, line).inverse()
            }
            Self::AcrossTarget(line) => {
                let best = procrustes(moments);
                twist(&best, line).inverse() * best
            }
            Self::Space => procrustes(moments),
        };
        // Of the two quaternions of a rotation, the one with w >= 0 has an angle of at most π.
        let angle = 2.0 * libm::atan2(rotation.imag().norm(), rotation.w.abs());
        let axis = rotation.imag().try_normalize(0.0).unwrap_or_default();
        self.frame().tr_mul(&axis) * angle.copysign(rotation.w)
    }
}

/// Σ p × q, given Σ p qᵀ.
fn skew(moments: &Matrix3<f64>) -> Point {
    let difference = moments - moments.transpose();
    Point::new(difference.m23, difference.m31, difference.m12)
}

/// Horn's solution: Σ qᵀ R p is a quadratic form in R's quaternion, so an eigenvector maximises it.
fn procrustes(moments: &Matrix3<f64>) -> UnitQuaternion<f64> {
    let trace = moments.trace();
    let block = moments + moments.transpose() - Matrix3::identity() * trace;
    let border = skew(moments);
    let form = Matrix4::from_fn(|row, column| match (row, column) {
        (3, 3) => trace,
        (3, axis) | (axis, 3) => border[axis],
        _ => block[(row, column)],
    });
    let eigen = form.symmetric_eigen();
    let best = eigen
        .eigenvectors
        .column(eigen.eigenvalues.imax())
        .into_owned();
    UnitQuaternion::new_normalize(Quaternion::from(best))
}

/// The part of `rotation` that turns about `line`. The rest has its axis perpendicular to `line`.
fn twist(rotation: &UnitQuaternion<f64>, line: &Point) -> UnitQuaternion<f64> {
    let along = Quaternion::from_parts(rotation.w, line * rotation.imag().dot(line));
    UnitQuaternion::try_new(along, 0.0).unwrap_or_default()
}
