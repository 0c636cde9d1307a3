//! The inner problem: which target point each source point is paired with.

use super::distance::Distances;
use super::shape::Point;

/// The matchings that are allowed, with what it takes to find the best.
#[derive(Debug)]
pub(super) enum Matcher {
    /// Each source point takes its closest target point.
    Closest(Box<Distances>),
    /// Each target point is taken exactly once.
    Bijective,
}

impl Matcher {
    /// For each point of `moved` the index of its partner, and the mean squared distance.
    pub(super) fn pair(
        &self,
        moved: &[Point],
        target: &[Point],
    ) -> Result<(Vec<usize>, f64), lsap::LSAPError> {
        let partners: Vec<usize> = match self {
            Self::Closest(distances) => {
                moved.iter().map(|point| distances.partner(point)).collect()
            }
            Self::Bijective => {
                let row = |p| target.iter().map(move |q| Point::norm_squared(&(q - p)));
                let costs = moved.iter().flat_map(row).collect();
                lsap::solve(moved.len(), target.len(), &costs, false)?.1
            }
        };
        let pairs = moved.iter().zip(&partners);
        let sum: f64 = pairs
            .map(|(point, &partner)| (point - target[partner]).norm_squared())
            .sum();
        Ok((partners, sum / moved.len() as f64))
    }
}
