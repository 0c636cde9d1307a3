//! The inner problem: which centre each point belongs to.

use std::hint::select_unpredictable;

use super::problem::KMeans;
use crate::cloud::memo::Choice;
use crate::cloud::pace::{Interrupted, paced};

/// The number of centres that a point chooses among, when there is no time to try all.
const NEARBY: usize = 4;

/// The points whose nearby centres are looked up together.
const BATCH: usize = 64;

impl KMeans {
    /// The nearest of the `centres` to each point.
    pub(super) fn nearest_labels(&self, centres: &[f64]) -> Result<Choice, Interrupted> {
        let (mut labels, mut sum) = (Vec::with_capacity(self.size()), 0.0);
        for point in paced(self.points(), 4 * centres.len()) {
            let point = point?;
            let distance = |centre| squared_distance(centre, point);
            let distances = centres.chunks(self.dimension).map(distance).enumerate();
            let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1));
            let (label, least) = nearest.unwrap_or_default();
            labels.push(label);
            sum += least;
        }
        Ok((labels, sum / self.size() as f64))
    }

    /// For each point, the nearest of those `centres` that are next to it along the widest axis.
    pub(super) fn nearby_labels(&self, centres: &[f64]) -> Choice {
        let axis = self.sorted_axis;
        let mut sorted: Vec<_> = centres.chunks(self.dimension).enumerate().collect();
        sorted.sort_by(|a, b| a.1[axis].total_cmp(&b.1[axis]));
        let width = NEARBY.min(sorted.len());
        // The window moves on by one for each of these that the point is beyond.
        let steps = sorted[width / 2..][..sorted.len() - width].iter();
        let steps: Vec<f64> = steps.map(|(_, centre)| centre[axis]).collect();
        let (mut labels, mut sum) = (Vec::with_capacity(self.size()), 0.0);
        // The searches of a batch overlap in the processor, as no point has to wait for its own.
        for batch in self.coordinates.chunks(BATCH * self.dimension) {
            let points = batch.chunks_exact(self.dimension);
            let mut firsts = [0; BATCH];
            for (first, point) in firsts.iter_mut().zip(points.clone()) {
                *first = steps.partition_point(|&step| step < point[axis]);
            }
            for (first, point) in firsts.into_iter().zip(points) {
                let (mut best, mut least) = (0, f64::INFINITY);
                for &(label, centre) in &sorted[first..][..width] {
                    let distance = squared_distance(centre, point);
                    best = select_unpredictable(distance < least, label, best);
                    least = least.min(distance);
                }
                labels.push(best);
                sum += least;
            }
        }
        (labels, sum / self.size() as f64)
    }
}

fn squared_distance(centre: &[f64], point: &[f64]) -> f64 {
    centre
        .iter()
        .zip(point)
        .map(|(c, p)| (c - p) * (c - p))
        .sum()
}
