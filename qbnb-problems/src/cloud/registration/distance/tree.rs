//! Exact nearest neighbours.

use std::fmt;

use kiddo::{ImmutableKdTree, QueryResultItem, SquaredEuclidean};

use crate::cloud::error::CloudError;
use crate::cloud::pace::{Interrupted, spend};
use crate::cloud::registration::shape::Point;

/// Sorting this many points takes some milliseconds.
const QUICKLY_SORTED: usize = 1 << 16;

/// A k-d tree of the target.
pub(super) struct Tree {
    nodes: Nodes,
    /// The most operations that a query takes. It visits every point if they coincide, or lie on a
    /// sphere around it.
    query_cost: usize,
}

enum Nodes {
    // A tree in space would waste a third of its levels on the plane.
    Plane(ImmutableKdTree<f64, 2>),
    Space(ImmutableKdTree<f64, 3>),
}

impl Tree {
    /// The indices have 32 bits.
    pub(super) const MAX_POINTS: usize = u32::MAX as usize;

    pub(super) fn new(dimension: usize, points: &[Point]) -> Result<Self, CloudError> {
        let nodes = match dimension {
            2 => Nodes::Plane(build(points)?),
            _ => Nodes::Space(build(points)?),
        };
        let query_cost = points.len() + 100;
        Ok(Self { nodes, query_cost })
    }

    /// The index of a point nearest to `query`, and its squared distance.
    pub(super) fn nearest(&self, query: &Point) -> Result<(usize, f64), Interrupted> {
        spend(self.query_cost)?;
        let found = match &self.nodes {
            Nodes::Plane(tree) => tree
                .query(&[query.x, query.y])
                .nearest_one::<SquaredEuclidean<f64>>()
                .execute(),
            Nodes::Space(tree) => tree
                .query(query.as_ref())
                .nearest_one::<SquaredEuclidean<f64>>()
                .execute(),
        };
        Ok((found.item as usize, found.distance))
    }

    /// The indices of the points within `radius` of `query`, the nearest first.
    pub(super) fn within(
        &self,
        query: &Point,
        radius: f64,
    ) -> Result<impl Iterator<Item = usize>, Interrupted> {
        spend(self.query_cost)?;
        let squared = radius * radius;
        // They can be all the points, and kiddo's own sort cannot be interrupted.
        let mut found = match &self.nodes {
            Nodes::Plane(tree) => tree
                .query(&[query.x, query.y])
                .within::<SquaredEuclidean<f64>>(squared)
                .unsorted()
                .execute(),
            Nodes::Space(tree) => tree
                .query(query.as_ref())
                .within::<SquaredEuclidean<f64>>(squared)
                .unsorted()
                .execute(),
        };
        sort(&mut found)?;
        Ok(found.into_iter().map(|found| found.item as usize))
    }
}

type Found = QueryResultItem<(), u32, f64>;

/// Puts the nearest first. A long list is halved at its median until the pieces are short.
fn sort(found: &mut [Found]) -> Result<(), Interrupted> {
    let by_distance = |a: &Found, b: &Found| a.distance.total_cmp(&b.distance);
    spend(found.len().saturating_mul(32))?;
    if found.len() <= QUICKLY_SORTED {
        found.sort_unstable_by(by_distance);
        return Ok(());
    }
    let (nearer, _, farther) = found.select_nth_unstable_by(found.len() / 2, by_distance);
    sort(nearer)?;
    sort(farther)
}

fn build<const K: usize>(points: &[Point]) -> Result<ImmutableKdTree<f64, K>, CloudError> {
    let rows: Vec<[f64; K]> = points
        .iter()
        .map(|point| std::array::from_fn(|axis| point[axis]))
        .collect();
    // Building fails only when the indices run out.
    ImmutableKdTree::new_from_slice(&rows).map_err(|_| CloudError::TooLarge {
        what: "target points",
        limit: Tree::MAX_POINTS,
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
    fn a_list_that_is_sorted_in_pieces_is_in_order() {
        // 7919 is prime, so its multiples take every place on the line once.
        let size = 3 * QUICKLY_SORTED;
        let place = |index: usize| index * 7919 % size;
        let points: Vec<Point> = (0..size)
            .map(|index| Point::x() * place(index) as f64)
            .collect();
        let (tree, origin) = (Tree::new(2, &points).unwrap(), Point::zeros());
        let found = tree.within(&origin, size as f64 - 10.5).unwrap();
        assert!(found.map(place).eq(0..size - 10));
    }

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
                let (nearest, squared) = tree.nearest(&query).unwrap();
                assert!((squared - least).abs() < 1e-12);
                assert!((distance(&points[nearest]) - least).abs() < 1e-12);
            }
        }
    }
}
