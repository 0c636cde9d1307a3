//! Why points do not make a cloud, or clouds a problem.

/// Why points do not make a cloud, or clouds do not make a problem.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CloudError {
    /// There are no points, or they have no coordinates.
    #[error("a cloud needs at least one point with at least one coordinate")]
    Empty,

    /// A point is longer or shorter than the others.
    #[error("point {index} has {found} coordinates, where the others have {expected}")]
    #[non_exhaustive]
    Ragged {
        /// The index of the point.
        index: usize,
        /// The dimension of the cloud.
        expected: usize,
        /// The number of coordinates of this point.
        found: usize,
    },

    /// A coordinate is NaN, infinite, or so large that squared distances could overflow.
    #[error("point {index} has the coordinate {value:?}, which is not a number within ±1e100")]
    #[non_exhaustive]
    Coordinate {
        /// The index of the point.
        index: usize,
        /// The coordinate.
        value: f64,
    },

    /// The clouds of a registration lie in different spaces.
    #[error("the source has {moving} coordinates per point and the target has {fixed}")]
    #[non_exhaustive]
    DifferentDimensions {
        /// The dimension of the source.
        moving: usize,
        /// The dimension of the target.
        fixed: usize,
    },

    /// The clouds of a registration are neither in the plane nor in space.
    #[error("registration needs 2 or 3 coordinates per point, not {dimension}")]
    #[non_exhaustive]
    UnsupportedDimension {
        /// The dimension of the clouds.
        dimension: usize,
    },

    /// The clouds of a bijective registration cannot be paired off.
    #[error(
        "bijective matching needs clouds of equal size, \
         but the source has {moving} points and the target has {fixed}"
    )]
    #[non_exhaustive]
    UnequalSizes {
        /// The size of the source.
        moving: usize,
        /// The size of the target.
        fixed: usize,
    },

    /// The problem is past one of the stated size limits.
    #[error("the limit is {limit} {what}, and this problem has {found}")]
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The most that is accepted.
        limit: usize,
        /// The number given.
        found: usize,
    },

    /// k-means was asked for no cluster, or for more clusters than points.
    #[error("k is {clusters}, but must be between 1 and the number of points, {points}")]
    #[non_exhaustive]
    ClusterCount {
        /// The number of clusters asked for.
        clusters: usize,
        /// The size of the cloud.
        points: usize,
    },

    /// The core refused the box to search.
    #[error(transparent)]
    Domain(#[from] qbnb_core::Error),
}

impl CloudError {
    pub(super) fn check_limit(what: &'static str, limit: usize, found: usize) -> Result<(), Self> {
        if found <= limit {
            Ok(())
        } else {
            Err(Self::TooLarge { what, limit, found })
        }
    }
}
