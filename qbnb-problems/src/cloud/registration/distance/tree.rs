//! Exact nearest neighbours.

use std::fmt;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use crate::cloud::error::CloudError;
use crate::cloud::registration::shape::Point;

/// A k-d tree of the target.
pub(super) enum Tree {
    // A tree in space would waste a third of its levels on the plane.
    Plane(ImmutableKdTree<f64, 2>),
    Space(ImmutableKdTree<f64, 3>),
}

impl Tree {
    pub(super) fn new(dimension: usize, points: &[Point]) -> Result<Self, CloudError> {
        if dimension == 2 {
            build(points).map(Self::Plane)
        } else {
            build(points).map(Self::Space)
        }
    }

    /// The index of a point nearest to `query`, and its squared distance.
    pub(super) fn nearest(&self, query: &Point) -> (usize, f64) {
        let found = match self {
            Self::Plane(tree) => tree
                .query(&[query.x, query.y])
                .nearest_one::<SquaredEuclidean<f64>>()
                .execute(),
            Self::Space(tree) => tree
                .query(query.as_ref())
                .nearest_one::<SquaredEuclidean<f64>>()
                .execute(),
        };
        (found.item as usize, found.distance)
    }

    /// The indices of the points within `radius` of `query`, the nearest first.
    pub(super) fn within(&self, query: &Point, radius: f64) -> impl Iterator<Item = usize> {
        let squared = radius * radius;
        let found = match self {
            Self::Plane(tree) => tree
                .query(&[query.x, query.y])
                .within::<SquaredEuclidean<f64>>(squared)
                .execute(),
            Self::Space(tree) => tree
                .query(query.as_ref())
                .within::<SquaredEuclidean<f64>>(squared)
                .execute(),
        };
        found.into_iter().map(|found| found.item as usize)
    }
}

fn build<const K: usize>(points: &[Point]) -> Result<ImmutableKdTree<f64, K>, CloudError> {
    let rows: Vec<[f64; K]> = points
        .iter()
        .map(|point| std::array::from_fn(|axis| point[axis]))
        .collect();
    // Building fails only when the indices run out.
    ImmutableKdTree::new_from_slice(&rows).map_err(|_| CloudError::TooLarge {
        what: "target points",
        limit: u32::MAX as usize,
        found: points.len(),
    })
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_planar_and_gridded_points_agree_with_a_scan() {
        for (dimension, counts) in [
            (3, [13, 11, 7]),
            (3, [50, 49, 1]),
            (3, [1, 1, 700]),
            (3, [1, 1, 1]),
            (2, [31, 2, 1]),
        ] {
            let node = |index: usize| Point::from(counts.map(|count| (index % count) as f64));
            let points: Vec<Point> = (0..3000).map(node).collect();
            let tree = Tree::new(dimension, &points).unwrap();
            for index in 0..300 {
                let offset = Point::new(0.5, -0.3, 0.7 * (dimension - 2) as f64);
                let query = node(index * 7) + offset * (index % 5) as f64;
                let distance = |point: &Point| (point - query).norm_squared();
                let least = points.iter().map(distance).fold(f64::INFINITY, f64::min);
                let (nearest, squared) = tree.nearest(&query);
                assert!((squared - least).abs() < 1e-12);
                assert!((distance(&points[nearest]) - least).abs() < 1e-12);
            }
        }
    }
}
