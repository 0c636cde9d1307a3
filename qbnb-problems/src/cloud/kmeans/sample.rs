//! Lloyd's algorithm on a sample of the points.

use qbnb_core::Error;
use qbnb_core::conditional::Conditional;
use qbnb_core::objective::Objective;

use super::problem::KMeans;
use crate::cloud::last_try::{Found, LastTry, Tried};

/// The most points in the sample, and the steps taken on it.
const POINTS: usize = 2048;
const STEPS: usize = 12;

impl LastTry for KMeans {
    fn solve_sample(&self) -> Result<Found, Error> {
        let step = self.size().div_ceil(POINTS);
        let sample = self.with_points(self.points().step_by(step).flatten().copied().collect());
        // The sample has all the points, or more than there can be clusters.
        let clusters = self.domain().dimension() / self.dimension;
        let spread = sample
            .points()
            .step_by(sample.size() / clusters)
            .take(clusters);
        let mut centres: Vec<f64> = spread.flatten().copied().collect();
        for _ in 0..STEPS {
            let (labels, _) = sample.minimize_inner(&centres)?;
            sample.minimize_outer(&labels, &mut centres, 0.0)?;
        }
        Ok((sample.evaluate(&centres)?, centres))
    }

    fn tried(&self) -> &Tried {
        &self.tried
    }
}
