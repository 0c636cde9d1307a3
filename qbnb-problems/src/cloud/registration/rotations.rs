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
    /// Every rotation of space, with coordinates along the source's principal axes.
    Space(Matrix3<f64>),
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
                .unwrap_or_else(|| Self::Space(source.inertia.symmetric_eigen().eigenvectors))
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
            Self::Identity => Matrix3::identity(),
            Self::Space(axes) => *axes,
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

    /// Takes a rate of change of the coordinates to the angular velocity, as the source sees it.
    ///
    /// This is ∫ exp(-s w) ds over s from 0 to 1, so it changes at most half as fast as w.
    fn jacobian(&self, coordinates: &Point) -> Matrix3<f64> {
        let vector = self.frame() * coordinates;
        let angle = vector.norm();
        if angle == 0.0 {
            return self.frame();
        }
        let cross = (vector / angle).cross_matrix();
        let (sine, cosine) = libm::sincos(angle / 2.0);
        let sinc = 2.0 * sine / angle;
        (Matrix3::identity() - cross * (sinc * sine) + cross * cross * (1.0 - sinc * cosine))
            * self.frame()
    }

    /// A bound on how far `source` moves, in the root mean square, when the coordinates go from
    /// `centre` to anywhere within `half_widths` of it.
    pub(super) fn sweep(&self, source: &Shape, centre: &Point, half_widths: &Point) -> f64 {
        // On a straight path δ, the source sets off at the speed |J δ| in the norm of its inertia.
        // That is convex and even in δ, so greatest at one of four corners.
        let jacobian = self.jacobian(centre);
        let squared_speed = |(y, z)| {
            let velocity = jacobian * half_widths.component_mul(&Point::new(1.0, y, z));
            velocity.dot(&(source.inertia * velocity))
        };
        let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
        let speed = corners
            .into_iter()
            .map(squared_speed)
            .fold(0.0, f64::max)
            .sqrt();
        // J drifts by at most half the way gone, which adds up to a quarter of |δ|².
        speed + source.spread * half_widths.norm_squared() / 4.0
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
            Self::Space(_) => procrustes(moments),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cloud::points::Cloud;

    #[test]
    fn the_sweep_bounds_the_motion_to_every_corner_and_is_attained_in_small_cubes() {
        let points = [
            [3.0, 1.0, 0.2],
            [-2.0, 0.5, 0.0],
            [0.0, -1.0, 0.1],
            [1.0, 2.0, -0.3],
        ];
        let source = Shape::new(&Cloud::new(points).unwrap());
        let rotations = Rotations::new(3, &source, &source);
        let scatter =
            |seed: usize| Point::from_fn(|axis, _| libm::sin((seed * seed * (axis + 2)) as f64));
        for trial in 0..300 {
            let size = [1.0, 0.1, 1e-4][trial % 3];
            let (centre, half_widths) = (scatter(trial) * 3.0, scatter(trial + 500).abs() * size);
            let motion = |corner: usize| {
                let signs = Point::from_fn(|axis, _| [1.0, -1.0][corner >> axis & 1]);
                let change = rotations.matrix(&(centre + half_widths.component_mul(&signs)))
                    - rotations.matrix(&centre);
                (source
                    .points
                    .iter()
                    .map(|point| (change * point).norm_squared())
                    .sum::<f64>()
                    / 4.0)
                    .sqrt()
            };
            let greatest = (0..8).map(motion).fold(0.0, f64::max);
            let sweep = rotations.sweep(&source, &centre, &half_widths);
            assert!(greatest <= sweep && sweep <= greatest + 4.0 * size * size);
        }
    }
}
