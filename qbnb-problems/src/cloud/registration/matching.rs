//! The inner problem: which target point each source point is paired with.

use std::sync::Arc;

use qbnb_core::Error;

use super::assignment;
use super::background::Background;
use super::distance::{Distances, Sketch};
use super::pose::Pose;
use super::shape::{Point, Shape};
use crate::cloud::error::CloudError;
use crate::cloud::memo::Choice;
use crate::cloud::pace::{Interrupted, paced};

/// Sorting this many points, or putting them in a tree, takes some milliseconds.
const QUICKLY_INDEXED: usize = 20_000;

/// The matchings that are allowed, with what it takes to find the best.
#[derive(Debug)]
pub(super) enum Matcher {
    /// Each source point takes its closest target point.
    Closest(Index),
    /// Each target point is taken exactly once.
    Bijective,
}

/// The [`Distances`], which may not be ready yet. Neither the building of kiddo's tree nor the
/// standard sort can be interrupted.
#[derive(Debug)]
pub(super) struct Index(Background<Option<Distances>>);

impl Index {
    pub(super) fn new(
        dimension: usize,
        source: &Arc<Shape>,
        target: &Arc<Shape>,
    ) -> Result<Self, CloudError> {
        // Nothing else can make the building fail.
        CloudError::check_limit("target points", Distances::MAX_TARGET, target.points.len())?;
        let is_slow = source.points.len() + target.points.len() > QUICKLY_INDEXED;
        let (source, target) = (Arc::clone(source), Arc::clone(target));
        let build = move || Distances::new(dimension, &source, target).ok();
        Ok(Self(Background::new(is_slow, build)))
    }

    pub(super) fn distances(&self) -> Result<&Distances, Error> {
        let built = self.0.get()?.as_ref();
        built.ok_or_else(|| Error::evaluation(&[], "the target has no k-d tree"))
    }
}

impl Matcher {
    /// About the most operations that [`pair`](Self::pair) takes on clouds of these sizes.
    pub(super) fn most_operations(&self, source: usize, target: usize) -> usize {
        let pairs = source.saturating_mul(target + 100);
        match self {
            Self::Closest(_) => pairs,
            Self::Bijective => pairs.saturating_mul(source),
        }
    }

    /// The best partner of each point of `source` under `pose`, and the mean squared distance.
    pub(super) fn pair(
        &self,
        pose: &Pose,
        source: &[Point],
        target: &[Point],
    ) -> Result<Choice, Error> {
        match self {
            Self::Closest(index) => {
                let distances = index.distances()?;
                Ok(pair_each(pose, source, target, |_, point| {
                    distances.partner(point)
                })?)
            }
            Self::Bijective => {
                let mut costs = Vec::with_capacity(source.len() * target.len());
                for point in paced(source, 8 * target.len()) {
                    let moved = pose.image(point?);
                    costs.extend(target.iter().map(|q| (q - moved).norm_squared()));
                }
                let partners = assignment::cheapest(source.len(), &costs)?;
                Ok(pair_each(pose, source, target, |index, _| {
                    Ok(partners[index])
                })?)
            }
        }
    }

    /// As [`pair`](Self::pair), with partners that are allowed but only fairly good.
    pub(super) fn pair_roughly(
        &self,
        pose: &Pose,
        source: &[Point],
        target: &Shape,
    ) -> Result<Choice, Error> {
        let points = &target.points;
        Ok(match self {
            Self::Closest(_) => {
                let sketch = Sketch::new(pose.dimension, target)?;
                pair_each(pose, source, points, |_, point| sketch.partner(point))?
            }
            Self::Bijective => {
                let mut free: Vec<usize> = (0..points.len()).collect();
                pair_each(pose, source, points, |_, point| {
                    let distances = free.iter().map(|&q| (points[q] - point).norm_squared());
                    let nearest = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
                    Ok(free.swap_remove(nearest.unwrap_or_default().0))
                })?
            }
        })
    }
}

/// Gives each point of `source` the `partner` for its index and its place under `pose`.
fn pair_each(
    pose: &Pose,
    source: &[Point],
    target: &[Point],
    mut partner: impl FnMut(usize, &Point) -> Result<usize, Interrupted>,
) -> Result<Choice, Interrupted> {
    let (mut partners, mut sum) = (Vec::with_capacity(source.len()), 0.0);
    for (index, point) in source.iter().enumerate() {
        let moved = pose.image(point);
        let partner = partner(index, &moved)?;
        sum += (moved - target[partner]).norm_squared();
        partners.push(partner);
    }
    Ok((partners, sum / source.len() as f64))
}
