//! ICP from many poses, for a good upper bound before the search has reached them.
//!
//! No proof depends on it. It matters most when the tolerance is above the minimum, as the search
//! then ends as soon as a good enough pose is known.

use qbnb_core::Error;
use qbnb_core::conditional::Conditional;
use qbnb_core::objective::Objective;
use qbnb_core::rule::Cube;

use super::distance::Distances;
use super::problem::Registration;
use super::shape::Point;

/// The most starts, the source points and steps that each uses, and the best that are finished.
const STARTS: usize = 1024;
const POINTS: usize = 64;
const STEPS: usize = 30;
const FINISHED: usize = 4;

/// Multiples of the roots of distinct primes fill a box evenly.
const PRIMES: [f64; 6] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0];

impl Registration {
    /// Offers `cube` the best poses that ICP finds from starts spread over the domain.
    pub(super) fn try_starts(
        &self,
        distances: &Distances,
        cube: &mut Cube<'_>,
    ) -> Result<(), Error> {
        let source = &self.source.points;
        let sample: Vec<Point> = source
            .iter()
            .step_by(source.len().div_ceil(POINTS))
            .copied()
            .collect();
        let start = |index: usize| -> Vec<f64> {
            let axes = self.domain().edges().iter().zip(PRIMES);
            axes.map(|(edge, prime)| {
                edge.lo() + edge.width() * (index as f64 * prime.sqrt()).fract()
            })
            .collect()
        };
        // A small source is cheap to search, so it gets fewer.
        let starts = (1..=STARTS.min(source.len())).map(start);
        let mut ends: Vec<_> = starts
            .map(|point| self.rough_icp(distances, &sample, point))
            .collect();
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, mut point) in ends.into_iter().take(FINISHED) {
            let value = self.alternate(&mut point, cube.tolerance())?;
            cube.offer(&point, value);
            if value <= cube.tolerance() {
                break;
            }
        }
        Ok(())
    }

    /// ICP on a `sample` of the source with rough partners: its last sum of squares, and its end.
    fn rough_icp(
        &self,
        distances: &Distances,
        sample: &[Point],
        mut point: Vec<f64>,
    ) -> (f64, Vec<f64>) {
        let (mut partners, mut sum) = (Vec::new(), f64::INFINITY);
        for _ in 0..STEPS {
            let pose = self.centred_pose(&point);
            let next: Vec<usize> = sample
                .iter()
                .map(|p| distances.rough_partner(&pose.image(p)))
                .collect();
            let pairs = sample.iter().zip(&next);
            sum = pairs
                .map(|(p, &partner)| (pose.image(p) - self.target.points[partner]).norm_squared())
                .sum();
            if next == partners {
                break;
            }
            partners = next;
            self.fit(sample, &partners, &mut point);
        }
        (sum, point)
    }
}
