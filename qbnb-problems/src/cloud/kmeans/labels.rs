//! The inner problem: which centre each point belongs to.

use super::problem::KMeans;
use crate::cloud::memo::Choice;
use crate::cloud::pace::{Interrupted, paced};

/// The number of centres that a point chooses among, when there is no time to try all.
const NEARBY: usize = 4;

impl KMeans {
    /// The nearest of the `centres` to each point.
    pub(super) fn nearest_labels(&self, centres: &[f64]) -> Result<Choice, Interrupted> {
        let (mut labels, mut sum) = (Vec::with_capacity(self.size()), 0.0);
        for point in paced(self.points(), 4 * centres.len()) {
            let (label, least) = nearest(point?, centres.chunks(self.dimension).enumerate());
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
        let steps = &sorted[width / 2..][..sorted.len() - width];
        let mut sum = 0.0;
        let label = |point: &[f64]| {
            let first = steps.partition_point(|(_, centre)| centre[axis] < point[axis]);
            let (label, least) = nearest(point, sorted[first..][..width].iter().copied());
            sum += least;
            label
        };
        let labels = self.points().map(label).collect();
        (labels, sum / self.size() as f64)
    }
}

/// The label of the first of the `centres` that is nearest to `point`, and its squared distance.
fn nearest<'a>(point: &[f64], centres: impl Iterator<Item = (usize, &'a [f64])>) -> (usize, f64) {
    let distance = |(label, centre): (usize, &[f64])| {
        let squares = centre.iter().zip(point).map(|(c, p)| (c - p) * (c - p));
        (label, squares.sum::<f64>())
    };
    let nearest = centres.map(distance).min_by(|a, b| a.1.total_cmp(&b.1));
    nearest.unwrap_or_default()
}
