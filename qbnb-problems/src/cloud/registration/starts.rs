//! ICP from many poses, for a good upper bound before the search has reached them.
//!
//! No proof depends on it. It matters most when the tolerance is above the minimum, as the search
//! then ends as soon as a good enough pose is known.

use qbnb_core::Error;
use qbnb_core::conditional::Conditional;
use qbnb_core::objective::Objective;
use qbnb_core::rule::Cube;

use super::distance::{Distances, Sketch};
use super::problem::Registration;
use super::shape::Point;
use crate::cloud::last_try::{Found, LastTry, Tried};
use crate::cloud::pace::{Interrupted, look, spend};

/// The most starts, the source points and steps that each uses, and the best that are finished.
const STARTS: usize = 1024;
const POINTS: usize = 64;
const STEPS: usize = 30;
const FINISHED: usize = 4;

/// The starts of a search that is being stopped.
const LAST_STARTS: usize = 96;

/// Multiples of the roots of distinct primes fill a box evenly.
const PRIMES: [f64; 6] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0];

impl LastTry for Registration {
    /// The pose that suits the closest points is also a good one for a bijective matching.
    fn solve_sample(&self) -> Result<Found, Error> {
        let sketch = Sketch::new(self.dimension, &self.target)?;
        let mut ends = self.rough_ends(LAST_STARTS, |point| sketch.partner(point))?;
        Ok(ends.swap_remove(0))
    }

    fn tried(&self) -> &Tried {
        &self.tried
    }
}

impl Registration {
    /// Offers `cube` the best poses that ICP finds from starts spread over the domain.
    pub(super) fn try_starts(
        &self,
        distances: &Distances,
        cube: &mut Cube<'_>,
    ) -> Result<(), Error> {
        // A small source is cheap to search, so it gets fewer.
        let starts = STARTS.min(self.source.points.len());
        let ends = self.rough_ends(starts, |point| distances.rough_partner(point))?;
        for (_, mut point) in ends.into_iter().take(FINISHED) {
            let value = self.alternate(&mut point, cube.tolerance())?;
            cube.offer(&point, value);
            if value <= cube.tolerance() {
                break;
            }
            // An ICP that is cut short does not say so, and the next run should finish it.
            look()?;
        }
        Ok(())
    }

    /// Where [`rough_icp`](Self::rough_icp) ends from this many `starts`, each after the mean
    /// square of its sample, the least first.
    fn rough_ends(
        &self,
        starts: usize,
        partner: impl Fn(&Point) -> Result<usize, Interrupted>,
    ) -> Result<Vec<Found>, Interrupted> {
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
        let mut ends: Vec<_> = (1..=starts)
            .map(|index| self.rough_icp(&partner, &sample, start(index)))
            .collect::<Result<_, _>>()?;
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        ends.iter_mut()
            .for_each(|(sum, _)| *sum /= sample.len() as f64);
        Ok(ends)
    }

    /// ICP on a `sample` of the source with rough partners: its last sum of squares, and its end.
    fn rough_icp(
        &self,
        partner: impl Fn(&Point) -> Result<usize, Interrupted>,
        sample: &[Point],
        mut point: Vec<f64>,
    ) -> Result<Found, Interrupted> {
        let (mut partners, mut sum) = (Vec::new(), f64::INFINITY);
        for _ in 0..STEPS {
            spend(64 * POINTS)?;
            let pose = self.centred_pose(&point);
            let next: Vec<usize> = sample
                .iter()
                .map(|p| partner(&pose.image(p)))
                .collect::<Result<_, _>>()?;
            let pairs = sample.iter().zip(&next);
            sum = pairs
                .map(|(p, &partner)| (pose.image(p) - self.target.points[partner]).norm_squared())
                .sum();
            if next == partners {
                break;
            }
            partners = next;
            self.fit(sample, &partners, &mut point)?;
        }
        Ok((sum, point))
    }
}
