//! The k-means problem, and its coordinates.

use std::slice::Chunks;

use qbnb_core::arithmetic::Interval;
use qbnb_core::conditional::Conditional;
use qbnb_core::objective::Objective;
use qbnb_core::{Domain, Error};

use crate::cloud::error::CloudError;
use crate::cloud::last_try::Tried;
use crate::cloud::memo::Memo;
use crate::cloud::pace::paced;
use crate::cloud::points::Cloud;
use crate::cloud::rounding::Rounding;

/// The least mean squared distance from the points of a cloud to the nearest of k centres.
///
/// A point of the search lists the centres, relative to the cloud's centroid, and
/// [`centres`](Self::centres) reads it. The inner minimiser is the index of each point's centre.
/// The cost of a proof grows exponentially with k times the dimension.
///
/// ```
/// use qbnb_core::Solver;
/// use qbnb_problems::cloud::{Cloud, KMeans, SecondOrder};
///
/// let problem = KMeans::new(&Cloud::new([[0.0], [10.0], [2.0], [12.0]])?, 2)?;
/// let solution = Solver::new().rule(SecondOrder).minimize_conditional(&problem)?;
/// assert!(problem.centres(solution.point())?.points().eq([[1.0], [11.0]]));
/// assert_eq!(solution.inner(), &[0, 1, 0, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct KMeans {
    pub(super) dimension: usize,
    /// The points in a row, less `origin`.
    pub(super) coordinates: Vec<f64>,
    origin: Vec<f64>,
    /// The widest axis of the cloud. The centres are interchangeable, so they are kept in order on it.
    pub(super) sorted_axis: usize,
    pub(super) rounding: Rounding,
    pub(super) best_labels: Memo,
    rough_labels: Memo,
    pub(super) tried: Tried,
    domain: Domain,
}

impl KMeans {
    /// The largest product of k and the dimension.
    pub const MAX_VARIABLES: usize = 256;

    /// The problem of dividing `cloud` into `clusters` clusters.
    ///
    /// # Errors
    /// Unless `clusters` is between 1 and the number of points, and within
    /// [`MAX_VARIABLES`](Self::MAX_VARIABLES).
    pub fn new(cloud: &Cloud, clusters: usize) -> Result<Self, CloudError> {
        let (dimension, points) = (cloud.dimension(), cloud.size());
        if !(1..=points).contains(&clusters) {
            return Err(CloudError::ClusterCount { clusters, points });
        }
        CloudError::check_limit(
            "coordinates for all centres together",
            Self::MAX_VARIABLES,
            clusters * dimension,
        )?;
        let origin = cloud.centroid();
        let coordinates: Vec<f64> = cloud
            .points()
            .flat_map(|point| point.iter().zip(&origin).map(|(x, mean)| x - mean))
            .collect();

        // The best centre of a cluster is its mean, which is in the bounding box.
        let range = |axis: usize| {
            let values = coordinates.iter().skip(axis).step_by(dimension).copied();
            values.clone().fold(f64::INFINITY, f64::min)..=values.fold(f64::NEG_INFINITY, f64::max)
        };
        let ranges: Vec<_> = (0..dimension).map(range).collect();
        let domain = Domain::new(ranges.into_iter().cycle().take(clusters * dimension))?;
        let width = |axis: usize| domain.edges()[axis].width();
        let diagonal = (0..dimension).map(width).fold(0.0, libm::hypot);
        let operations = points.saturating_mul(4 * domain.dimension());
        Ok(Self {
            best_labels: Memo::new(operations),
            rough_labels: Memo::new(operations),
            tried: Tried::default(),
            sorted_axis: (0..dimension)
                .rev()
                .max_by(|&a, &b| width(a).total_cmp(&width(b)))
                .unwrap_or(0),
            rounding: Rounding {
                count: points,
                radius: diagonal,
            },
            dimension,
            coordinates,
            origin,
            domain,
        })
    }

    /// The centres that a `point` of the search stands for, in the cloud's own coordinates.
    ///
    /// # Errors
    /// If `point` has the wrong number of coordinates, or one that is not finite.
    pub fn centres(&self, point: &[f64]) -> Result<Cloud, Error> {
        Error::check_dimension(self.domain.dimension(), point.len())?;
        let restore = |centre: &[f64]| {
            centre
                .iter()
                .zip(&self.origin)
                .map(|(x, mean)| x + mean)
                .collect::<Vec<_>>()
        };
        Cloud::new(point.chunks(self.dimension).map(restore))
            .map_err(|cause| Error::evaluation(point, cause))
    }

    /// The same domain, for a few other `coordinates` that lie in it.
    pub(super) fn with_points(&self, coordinates: Vec<f64>) -> Self {
        Self {
            coordinates,
            origin: self.origin.clone(),
            best_labels: Memo::new(0),
            rough_labels: Memo::new(0),
            tried: Tried::default(),
            domain: self.domain.clone(),
            ..*self
        }
    }

    pub(super) fn points(&self) -> Chunks<'_, f64> {
        self.coordinates.chunks(self.dimension)
    }

    pub(super) fn size(&self) -> usize {
        self.coordinates.len() / self.dimension
    }
}

impl Objective for KMeans {
    fn domain(&self) -> &Domain {
        &self.domain
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        Ok(self.minimize_inner(point)?.1)
    }

    fn confirm(&self, _: &[f64], value: f64) -> Option<Interval> {
        self.rounding.around(value)
    }

    fn cost(&self) -> usize {
        4 * self.size() * self.domain.dimension()
    }

    fn fingerprint(&self) -> Vec<u8> {
        let mut bytes = format!("k-means {}", self.dimension).into_bytes();
        let numbers = self.origin.iter().chain(&self.coordinates);
        numbers.for_each(|x| bytes.extend(x.to_le_bytes()));
        bytes
    }
}

impl Conditional for KMeans {
    type Inner = Vec<usize>;

    fn minimize_inner(&self, centres: &[f64]) -> Result<(Vec<usize>, f64), Error> {
        Error::check_dimension(self.domain.dimension(), centres.len())?;
        let label = || Ok(self.nearest_labels(centres)?);
        self.best_labels.recall_or(centres, label)
    }

    /// Each point takes the nearest of the few centres that are next to it along the widest axis.
    fn rough_inner(&self, centres: &[f64]) -> Result<Option<(Vec<usize>, f64)>, Error> {
        Error::check_dimension(self.domain.dimension(), centres.len())?;
        let label = || Ok(self.nearby_labels(centres));
        self.rough_labels.recall_or(centres, label).map(Some)
    }

    /// The Hessian is diagonal, with twice each cluster's share of the points.
    fn curvature(&self) -> Result<f64, Error> {
        Ok(2.0)
    }

    /// Lloyd's step: each centre moves to the mean of its cluster. Then they are put in order.
    fn minimize_outer(
        &self,
        labels: &Vec<usize>,
        centres: &mut [f64],
        _: f64,
    ) -> Result<(), Error> {
        Error::check_dimension(self.domain.dimension(), centres.len())?;
        let mut totals = vec![(vec![0.0; self.dimension], 0.0); centres.len() / self.dimension];
        for (point, &label) in paced(self.points(), 8 * self.dimension).zip(labels) {
            let point = point?;
            if let Some((sum, count)) = totals.get_mut(label) {
                sum.iter_mut().zip(point).for_each(|(sum, x)| *sum += x);
                *count += 1.0;
            }
        }
        let mean = |(centre, (sum, count)): (&[f64], (Vec<f64>, f64))| {
            if count == 0.0 {
                return centre.to_vec();
            }
            // Rounding may leave the box.
            sum.iter()
                .zip(self.domain.edges())
                .map(|(sum, edge)| (sum / count).clamp(edge.lo(), edge.hi()))
                .collect()
        };
        let mut means: Vec<Vec<f64>> = centres
            .chunks(self.dimension)
            .zip(totals)
            .map(mean)
            .collect();
        means.sort_by(|a, b| a[self.sorted_axis].total_cmp(&b[self.sorted_axis]));
        centres.copy_from_slice(&means.concat());
        Ok(())
    }
}
