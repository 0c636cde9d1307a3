//! The box that is searched.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::arithmetic::Interval;
use crate::error::Error;

/// A box with finite edges. An edge of width zero fixes its variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    edges: Arc<[Interval]>,
}

impl Domain {
    /// The most variables that a domain may have.
    pub const MAX_DIMENSION: usize = 100_000;

    /// The box with one range for each variable.
    ///
    /// # Errors
    /// If there is no range or more than [`MAX_DIMENSION`](Self::MAX_DIMENSION), or if one is
    /// reversed, infinite or NaN.
    pub fn new(ranges: impl IntoIterator<Item = RangeInclusive<f64>>) -> Result<Self, Error> {
        let mut edges = Vec::new();
        for (axis, range) in ranges.into_iter().enumerate() {
            if axis == Self::MAX_DIMENSION {
                return Err(Error::TooLarge {
                    what: "variables",
                    limit: Self::MAX_DIMENSION,
                });
            }
            let (lower, upper) = range.into_inner();
            let edge =
                Interval::new(lower, upper).filter(|_| lower.is_finite() && upper.is_finite());
            edges.push(edge.ok_or(Error::InvalidRange { axis, lower, upper })?);
        }
        if edges.is_empty() {
            Err(Error::EmptyDomain)
        } else {
            Ok(Self {
                edges: edges.into(),
            })
        }
    }

    /// The number of variables.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.edges.len()
    }

    /// The range of each variable.
    #[must_use]
    pub fn edges(&self) -> &[Interval] {
        &self.edges
    }

    /// The middle of the box.
    #[must_use]
    pub fn centre(&self) -> Vec<f64> {
        self.edges.iter().map(|edge| edge.midpoint()).collect()
    }

    /// Whether `point` has the right dimension and lies in the box.
    #[must_use]
    pub fn contains(&self, point: &[f64]) -> bool {
        point.len() == self.dimension()
            && self
                .edges
                .iter()
                .zip(point)
                .all(|(edge, &x)| edge.lo() <= x && x <= edge.hi())
    }

    /// Checks that `cube` has the right dimension and lies in the box.
    pub(crate) fn check_holds(&self, cube: &[Interval]) -> Result<(), Error> {
        Error::check_dimension(self.dimension(), cube.len())?;
        for (axis, (edge, range)) in cube.iter().zip(self.edges()).enumerate() {
            if let Some(value) = [edge.lo(), edge.hi()]
                .into_iter()
                .find(|&end| !range.contains(end))
            {
                return Err(Error::OutsideDomain {
                    axis,
                    value,
                    lower: range.lo(),
                    upper: range.hi(),
                });
            }
        }
        Ok(())
    }

    /// The box of the variables `axes` alone.
    pub(crate) fn project(&self, axes: &[usize]) -> Self {
        Self {
            edges: axes.iter().map(|&axis| self.edges[axis]).collect(),
        }
    }
}
