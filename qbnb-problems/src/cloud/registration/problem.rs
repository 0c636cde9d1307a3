//! The registration problem, and its coordinates.

use std::sync::Arc;

use nalgebra::Matrix3;
use qbnb_core::arithmetic::Interval;
use qbnb_core::conditional::Conditional;
use qbnb_core::objective::Objective;
use qbnb_core::{Deadline, Domain, Error};

use super::matching::{Index, Matcher};
use super::pose::Pose;
use super::rotations::Rotations;
use super::shape::{Point, Shape, embed, mean};
use crate::cloud::error::CloudError;
use crate::cloud::last_try::Tried;
use crate::cloud::memo::Memo;
use crate::cloud::pace::{Interrupted, paced};
use crate::cloud::points::Cloud;
use crate::cloud::rounding::Rounding;

/// The least mean squared distance from a rigidly moved source to its partners in a target.
///
/// The clouds may have any units and position, and the value is in their units, squared. A point
/// of the search is a rotation vector (an angle, in the plane) and then, for closest-point
/// matching, a scaled offset between the centroids. [`pose`](Self::pose) reads it. The inner
/// minimiser is the matching: for each source point, the index of its partner in the target.
///
/// The [module](crate::cloud) has an example.
#[derive(Debug)]
pub struct Registration {
    pub(super) dimension: usize,
    pub(super) source: Arc<Shape>,
    pub(super) target: Arc<Shape>,
    pub(super) matcher: Matcher,
    pub(super) best_matchings: Memo,
    rough_matchings: Memo,
    pub(super) tried: Tried,
    pub(super) rotations: Rotations,
    /// A bound on the spread of the partners about their mean, whatever the matching.
    pub(super) partner_spread: f64,
    /// The length of a unit of translation. It costs as much as a radian, so that the longest
    /// edge of a cube is the one to split.
    unit: f64,
    domain: Domain,
}

impl Registration {
    /// The most points in each cloud of a bijective registration, whose every step takes memory
    /// quadratic and time cubic in that number.
    pub const MAX_BIJECTIVE_POINTS: usize = 2000;

    /// Pairs each source point with the closest target point, as ICP does.
    ///
    /// Large clouds are indexed on a thread that starts here. A search waits for it within its limits.
    ///
    /// # Errors
    /// Unless both clouds are in the plane or both in space.
    pub fn closest_point(source: &Cloud, target: &Cloud) -> Result<Self, CloudError> {
        let dimension = common_dimension(source, target)?;
        let [source, target] = [source, target].map(Shape::new).map(Arc::new);
        let matcher = Matcher::Closest(Index::new(dimension, &source, &target)?);
        Self::new(dimension, source, target, matcher)
    }

    /// Pairs the points of the clouds one to one.
    ///
    /// # Errors
    /// Unless both clouds are in the plane or both in space, and have the same size, of at most
    /// [`MAX_BIJECTIVE_POINTS`](Self::MAX_BIJECTIVE_POINTS).
    pub fn bijective(source: &Cloud, target: &Cloud) -> Result<Self, CloudError> {
        let dimension = common_dimension(source, target)?;
        let (moving, fixed) = (source.size(), target.size());
        if moving != fixed {
            return Err(CloudError::UnequalSizes { moving, fixed });
        }
        CloudError::check_limit(
            "points for bijective matching",
            Self::MAX_BIJECTIVE_POINTS,
            moving,
        )?;
        let [source, target] = [source, target].map(Shape::new).map(Arc::new);
        Self::new(dimension, source, target, Matcher::Bijective)
    }

    fn new(
        dimension: usize,
        source: Arc<Shape>,
        target: Arc<Shape>,
        matcher: Matcher,
    ) -> Result<Self, CloudError> {
        let rotations = Rotations::new(dimension, &source, &target);
        // The best translation takes the source's centroid to the mean of its partners. That is
        // within the target's bounding box, and is the target's centroid if all are partners.
        let (shifts, partner_spread) = match matcher {
            Matcher::Closest(_) => (dimension, target.radius),
            Matcher::Bijective => (0, target.spread),
        };
        let unit = (source.spread * source.spread.min(partner_spread)).sqrt();
        let unit = if unit > 0.0 { unit } else { 1.0 };
        let (least, greatest) = target.corners;
        let turns = (0..turns(dimension)).map(|axis| rotations.range(axis));
        let shifts = (0..shifts).map(|axis| least[axis] / unit..=greatest[axis] / unit);
        let domain = Domain::new(turns.chain(shifts))?;
        let operations = matcher.most_operations(source.points.len(), target.points.len());
        Ok(Self {
            best_matchings: Memo::new(operations),
            rough_matchings: Memo::new(operations),
            tried: Tried::default(),
            dimension,
            source,
            target,
            matcher,
            rotations,
            partner_spread,
            unit,
            domain,
        })
    }

    /// The motion of the source that a `point` of the search stands for.
    ///
    /// # Errors
    /// If `point` has the wrong number of coordinates.
    pub fn pose(&self, point: &[f64]) -> Result<Pose, Error> {
        Error::check_dimension(self.domain.dimension(), point.len())?;
        let mut pose = self.centred_pose(point);
        pose.translation = self.target.origin + pose.image(&-self.source.origin);
        Ok(pose)
    }

    /// The motion that takes the centred source towards the centred target.
    pub(super) fn centred_pose(&self, point: &[f64]) -> Pose {
        let (turn, translation) = self.split(point);
        Pose {
            dimension: self.dimension,
            rotation: self.rotations.matrix(&turn),
            translation,
        }
    }

    /// As [`centred_pose`](Self::centred_pose), for a `point` from outside.
    fn checked_pose(&self, point: &[f64]) -> Result<Pose, Error> {
        Error::check_dimension(self.domain.dimension(), point.len())?;
        let pose = self.centred_pose(point);
        // The clouds are tiny beside a shift whose square overflows, so one point speaks for all.
        let outermost = pose.image(&Point::repeat(self.source.radius));
        if outermost.norm_squared().is_finite() {
            Ok(pose)
        } else {
            Err(Error::evaluation(point, "the pose is not finite"))
        }
    }

    pub(super) fn rounding(&self) -> Rounding {
        Rounding {
            count: self.source.points.len(),
            radius: self.source.radius + self.target.radius,
        }
    }

    /// The rotation's part of some `coordinates`, and the translation's in the clouds' units.
    pub(super) fn split(&self, coordinates: &[f64]) -> (Point, Point) {
        let (turn, shift) = coordinates.split_at(turns(self.dimension));
        (embed(turn), embed(shift) * self.unit)
    }

    /// Moves `point` to the pose that brings `source`, a part of the centred source, closest to its `partners`.
    pub(super) fn fit(
        &self,
        source: &[Point],
        partners: &[usize],
        point: &mut [f64],
    ) -> Result<(), Interrupted> {
        // Partners are scattered, so each may cost a miss of the cache.
        let partners = || paced(partners, 64).map(|index| Ok(self.target.points[*index?]));
        let centroid = partners().sum::<Result<Point, _>>()? / source.len() as f64;
        let moments: Matrix3<f64> = source
            .iter()
            .zip(partners())
            .map(|(p, q)| Ok(p * (q? - centroid).transpose()))
            .sum::<Result<_, _>>()?;
        let turn = self.rotations.fit(&moments);
        let shift =
            (centroid - self.rotations.matrix(&turn) * mean(source.iter().copied())) / self.unit;
        let fitted = turn.iter().take(turns(self.dimension)).chain(&shift);
        for ((x, fitted), edge) in point.iter_mut().zip(fitted).zip(self.domain.edges()) {
            *x = fitted.clamp(edge.lo(), edge.hi());
        }
        Ok(())
    }
}

impl Objective for Registration {
    fn domain(&self) -> &Domain {
        &self.domain
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        Ok(self.minimize_inner(point)?.1)
    }

    fn confirm(&self, _: &[f64], value: f64) -> Option<Interval> {
        self.rounding().around(value)
    }

    fn cost(&self) -> usize {
        let size = self.source.points.len();
        match self.matcher {
            Matcher::Closest(_) => 1000 * size,
            Matcher::Bijective => (size * size).saturating_mul(size / 4 + 20),
        }
    }

    fn fingerprint(&self) -> Vec<u8> {
        // The domain tells the matchings apart: only one has a translation.
        let shapes = [&self.source, &self.target];
        let points = shapes
            .into_iter()
            .flat_map(|shape| shape.points.iter().chain([&shape.origin]));
        let name = format!(
            "registration {} {}",
            self.dimension,
            self.source.points.len()
        );
        let mut bytes = name.into_bytes();
        points.for_each(|point| {
            bytes.extend(
                <[f64; 3]>::from(*point)
                    .map(f64::to_le_bytes)
                    .as_flattened(),
            )
        });
        bytes
    }
}

impl Conditional for Registration {
    type Inner = Vec<usize>;

    fn minimize_inner(&self, point: &[f64]) -> Result<(Vec<usize>, f64), Error> {
        let pose = self.checked_pose(point)?;
        let (source, target) = (&self.source.points, &self.target.points);
        let pair = || self.matcher.pair(&pose, source, target);
        self.best_matchings.recall_or(point, pair)
    }

    /// Partners from a sample of the target, or for a bijective matching the nearest that are free.
    fn rough_inner(&self, point: &[f64]) -> Result<Option<(Vec<usize>, f64)>, Error> {
        let pose = self.checked_pose(point)?;
        let (source, target) = (&self.source.points, &self.target);
        let pair = || self.matcher.pair_roughly(&pose, source, target);
        let unlimited = Deadline::default();
        unlimited.apply(|| self.rough_matchings.recall_or(point, pair).map(Some))
    }

    /// The source is centred, so E splits into a parabola in the translation and -2 mean ⟨R p, q⟩,
    /// with q measured from any origin. The second derivative of R has norm at most 1.
    fn curvature(&self) -> Result<f64, Error> {
        Ok(2.0 * (self.source.radius * self.target.radius).max(self.unit * self.unit))
    }

    /// The Procrustes step of ICP.
    fn minimize_outer(
        &self,
        partners: &Vec<usize>,
        point: &mut [f64],
        _: f64,
    ) -> Result<(), Error> {
        Error::check_dimension(self.domain.dimension(), point.len())?;
        let is_matching = partners.len() == self.source.points.len()
            && partners
                .iter()
                .all(|&partner| partner < self.target.points.len());
        if !is_matching {
            return Err(Error::evaluation(
                point,
                "the matching is not one of these clouds",
            ));
        }
        Ok(self.fit(&self.source.points, partners, point)?)
    }
}

/// The number of coordinates of a rotation.
fn turns(dimension: usize) -> usize {
    dimension * (dimension - 1) / 2
}

fn common_dimension(source: &Cloud, target: &Cloud) -> Result<usize, CloudError> {
    match (source.dimension(), target.dimension()) {
        (moving, fixed) if moving != fixed => {
            Err(CloudError::DifferentDimensions { moving, fixed })
        }
        (dimension @ (2 | 3), _) => Ok(dimension),
        (dimension, _) => Err(CloudError::UnsupportedDimension { dimension }),
    }
}
