//! A function that can only be called.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::traits::Objective;
use crate::deadline::shielded;
use crate::domain::Domain;
use crate::error::Error;
use crate::expression::with_room;

type Function<'a> = dyn Fn(&[f64]) -> Result<f64, Error> + Send + Sync + 'a;

/// A closure on a box, of which nothing is known but its values.
///
/// With a bound on its curvature it is minimised to second order, without derivatives:
///
/// ```
/// use qbnb_core::{BlackBox, Solver, Status};
///
/// let function = BlackBox::new([0.0..=6.0, 1.0..=2.0], |x| x[0].sin() + x[1])?;
/// let solution = Solver::with_curvature(1.0).tolerance(1e-6).minimize(&function)?;
/// assert_eq!(solution.status(), Status::Converged);
/// assert!(solution.lower_bound() <= 0.0 && solution.upper_bound() <= 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The closure is called from several threads at once. A value that is NaN or infinite ends the
/// search with [`Error::Evaluation`], and the error [keeps](crate::SolveError::solution) the best
/// result so far.
#[derive(Clone)]
pub struct BlackBox<'a> {
    domain: Domain,
    function: Arc<Function<'a>>,
    label: String,
}

impl<'a> BlackBox<'a> {
    /// `function` on the box with one range for each variable.
    ///
    /// # Errors
    /// If the ranges are not a valid [`Domain`].
    pub fn new(
        ranges: impl IntoIterator<Item = RangeInclusive<f64>>,
        function: impl Fn(&[f64]) -> f64 + Send + Sync + 'a,
    ) -> Result<Self, Error> {
        Self::fallible(ranges, move |point| {
            Ok::<_, std::convert::Infallible>(function(point))
        })
    }

    /// As [`new`](Self::new), for a function whose failure becomes the cause of an
    /// [`Error::Evaluation`].
    ///
    /// # Errors
    /// If the ranges are not a valid [`Domain`].
    pub fn fallible<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        ranges: impl IntoIterator<Item = RangeInclusive<f64>>,
        function: impl Fn(&[f64]) -> Result<f64, E> + Send + Sync + 'a,
    ) -> Result<Self, Error> {
        let checked = move |point: &[f64]| match function(point) {
            Ok(value) if value.is_finite() => Ok(value),
            Ok(value) => Err(Error::evaluation(point, format!("it returned {value}"))),
            Err(cause) => Err(Error::evaluation(point, cause)),
        };
        Ok(Self {
            domain: Domain::new(ranges)?,
            function: Arc::new(checked),
            label: String::new(),
        })
    }

    /// Names the function, so that a checkpoint of it is refused for one with another label.
    ///
    /// A closure cannot be compared, so change the label whenever the function or its data change.
    #[must_use]
    pub fn labelled(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }
}

impl Objective for BlackBox<'_> {
    fn domain(&self) -> &Domain {
        &self.domain
    }

    #[inline]
    fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        Error::check_dimension(self.domain.dimension(), point.len())?;
        // The closure may use a problem of its own, which the limits of this search are not for.
        shielded(|| with_room(usize::MAX, || (self.function)(point)))
    }

    fn fingerprint(&self) -> Vec<u8> {
        self.label.as_bytes().to_vec()
    }
}

impl fmt::Debug for BlackBox<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BlackBox")
            .field("domain", &self.domain)
            .field("label", &self.label)
            .finish_non_exhaustive()
    }
}
