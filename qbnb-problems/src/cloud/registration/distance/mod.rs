//! Distances from the moved source to the target: two fast lower bounds, and the exact value.

mod field;
mod grid;
mod lanes;
mod shortlists;
mod sketch;
mod tree;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use self::field::Field;
use self::grid::{Grid, Places};
use self::lanes::{Block, LANES, Lanes};
use self::shortlists::Shortlists;
pub(super) use self::sketch::Sketch;
use self::tree::Tree;
use super::pose::Pose;
use super::shape::{Point, Shape};
use crate::cloud::error::CloudError;
use crate::cloud::pace::{Interrupted, spend};

/// The number of the field's cells along the longest side, in the plane and in space. A finer grid
/// gives tighter bounds, but no longer fits in the processor's cache.
const RESOLUTION: [f64; 2] = [256.0, 80.0];

/// The tree of a smaller target is as fast as shortlists.
const LEAST_SHORTLISTED: usize = 256;

/// A way to bound the distances from below. Each is slower and tighter than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Field,
    Shortlists,
    Exact,
}

/// How far a source point p can move: `chord` |p| + `shift`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub(super) chord: f64,
    pub(super) shift: f64,
}

/// Lower bounds on two means over the source points.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Means {
    /// Of the squared distance.
    pub(super) squared: f64,
    /// Of the square of what is left of the distance once the point has moved as far as it can.
    pub(super) beyond_reach: f64,
}

/// What is kept of a source and a target to find the distances between them.
pub(super) struct Distances {
    dimension: usize,
    /// The outermost first: they are the most often far from the target, which ends a sum early.
    source: Vec<Point>,
    radius: f64,
    blocks: Vec<Block>,
    target: Arc<Shape>,
    tree: Tree,
    field: Field,
    shortlists: OnceLock<Shortlists>,
}

impl Distances {
    /// The most points in a target.
    pub(super) const MAX_TARGET: usize = Tree::MAX_POINTS;

    pub(super) fn new(
        dimension: usize,
        source: &Shape,
        target: Arc<Shape>,
    ) -> Result<Self, CloudError> {
        let mut points = source.points.clone();
        points.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
        Ok(Self {
            dimension,
            blocks: points
                .chunks(LANES)
                .map(|points| Block::new(points, source.radius))
                .collect(),
            source: points,
            radius: source.radius,
            tree: Tree::new(dimension, &target.points)?,
            field: Field::new(dimension, &target, source.radius, RESOLUTION[dimension - 2]),
            target,
            shortlists: OnceLock::new(),
        })
    }

    /// The index of the target point nearest to `point`.
    pub(super) fn partner(&self, point: &Point) -> Result<usize, Interrupted> {
        Ok(self.tree.nearest(point)?.0)
    }

    /// The index of a target point that is nearly the nearest to `point`, found at once.
    pub(super) fn rough_partner(&self, point: &Point) -> Result<usize, Interrupted> {
        self.field.partner(point, &self.tree)
    }

    /// The fastest way whose usual error in a mean square near `value` is below `allowance`.
    pub(super) fn precision(&self, value: f64, allowance: f64) -> Precision {
        if self.field.error() < allowance {
            Precision::Field
        } else if self.target.points.len() >= LEAST_SHORTLISTED
            && self.shortlists().error(value) < allowance
        {
            Precision::Shortlists
        } else {
            Precision::Exact
        }
    }

    /// An upper bound on the mean squared distance, given the field's lower bound on it.
    pub(super) fn upper_bound(&self, lower: f64) -> f64 {
        self.field.upper_bound(lower)
    }

    /// The means under `pose`, which must put the source's centroid in the target's bounding box.
    ///
    /// Breaks off, with what it has summed so far, as soon as a mean passes its `limits`.
    pub(super) fn measure(
        &self,
        pose: &Pose,
        precision: Precision,
        reach: Reach,
        limits: Means,
    ) -> Result<ControlFlow<Means, Means>, Interrupted> {
        match precision {
            Precision::Field => {
                let distances = |places: &Places| self.field.distances(places, &self.tree);
                self.sum(
                    self.block_terms(self.field.grid(), pose, reach, distances),
                    limits,
                )
            }
            Precision::Shortlists => {
                let lists = self.shortlists();
                let distances =
                    |places: &Places| lists.distances(places, &self.target.points, &self.tree);
                self.sum(
                    self.block_terms(lists.grid(), pose, reach, distances),
                    limits,
                )
            }
            Precision::Exact => {
                let terms = self.source.iter().map(|point| {
                    let squared = self.tree.nearest(&pose.image(point))?.1;
                    let left = squared.sqrt() - reach.chord * point.norm() - reach.shift;
                    Ok([squared, left.max(0.0) * left])
                });
                self.sum(terms, limits)
            }
        }
    }

    /// The sums over each block, given its `distances` in the cells of `grid`.
    fn block_terms(
        &self,
        grid: &Grid,
        pose: &Pose,
        reach: Reach,
        distances: impl Fn(&Places) -> Result<Lanes, Interrupted>,
    ) -> impl Iterator<Item = Result<[f64; 2], Interrupted>> {
        let motion = grid.motion(pose, self.radius);
        let side = grid.side();
        let (turn, shift) = (
            (reach.chord * self.radius / side) as f32,
            (reach.shift / side) as f32,
        );
        self.blocks.iter().map(move |block| {
            spend(64 * LANES)?;
            let [squares, remainders] =
                block.sums(&distances(&grid.locate(block, &motion))?, turn, shift);
            Ok([squares * side * side, remainders * side * side])
        })
    }

    fn sum(
        &self,
        terms: impl Iterator<Item = Result<[f64; 2], Interrupted>>,
        limits: Means,
    ) -> Result<ControlFlow<Means, Means>, Interrupted> {
        let weight = (self.source.len() as f64).recip();
        let mut means = Means::default();
        for term in terms {
            let [squared, beyond_reach] = term?;
            means.squared += squared * weight;
            means.beyond_reach += beyond_reach * weight;
            if means.squared > limits.squared || means.beyond_reach > limits.beyond_reach {
                return Ok(ControlFlow::Break(means));
            }
        }
        Ok(ControlFlow::Continue(means))
    }

    fn shortlists(&self) -> &Shortlists {
        self.shortlists
            .get_or_init(|| Shortlists::new(self.dimension, &self.target, self.radius))
    }
}

impl fmt::Debug for Distances {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Distances").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::super::rotations::Rotations;
    use super::*;
    use crate::cloud::points::Cloud;

    #[test]
    fn every_precision_is_a_close_lower_bound() {
        for (dimension, size) in [(2, 1), (3, 1), (2, 37), (3, 37)] {
            let scatter = |index: usize| -> Vec<f64> {
                (0..dimension)
                    .map(|axis| 50.0 * libm::sin((index * index * (axis + 2)) as f64))
                    .collect()
            };
            let source = Shape::new(&Cloud::new((0..size).map(scatter)).unwrap());
            let target = Arc::new(Shape::new(&Cloud::new((0..300).map(scatter)).unwrap()));
            let distances = Distances::new(dimension, &source, Arc::clone(&target)).unwrap();
            let reach = Reach {
                chord: 0.01,
                shift: 0.5,
            };
            let unlimited = Means {
                squared: f64::INFINITY,
                beyond_reach: f64::INFINITY,
            };
            for (trial, place) in target.points.iter().enumerate() {
                let translation = place * [1.0, 0.999, 0.6][trial % 3];
                let rotation = Rotations::Plane.matrix(&(Point::x() * trial as f64));
                let pose = Pose {
                    dimension,
                    rotation,
                    translation,
                };
                let mut exact = Means::default();
                for p in &source.points {
                    let all = target.points.iter().map(|q| (pose.image(p) - q).norm());
                    let least = all.fold(f64::INFINITY, f64::min);
                    exact.squared += least.powi(2) / size as f64;
                    exact.beyond_reach +=
                        (least - 0.01 * p.norm() - 0.5).max(0.0).powi(2) / size as f64;
                }
                for (precision, error) in [
                    (Precision::Field, 1.5),
                    (Precision::Shortlists, 2e-3),
                    (Precision::Exact, 1e-9),
                ] {
                    let found = distances
                        .measure(&pose, precision, reach, unlimited)
                        .unwrap()
                        .continue_value()
                        .unwrap();
                    assert!(found.squared <= exact.squared + 1e-11, "{precision:?}");
                    assert!(
                        found.beyond_reach <= exact.beyond_reach + 1e-11,
                        "{precision:?}"
                    );
                    assert!(
                        exact.squared.sqrt() - found.squared.sqrt() < error,
                        "{precision:?}"
                    );
                    assert!(exact.squared <= distances.upper_bound(found.squared));
                }
            }
        }
    }
}
