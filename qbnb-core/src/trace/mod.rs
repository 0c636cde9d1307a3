//! Records a function as a graph, by running it once on [`Traced`] numbers.

mod comparison;
mod field;
mod methods;
mod numeric;
mod operators;
mod recording;
mod refusal;
mod rounding;
mod scalar;
pub mod support;

use std::ops::RangeInclusive;

pub use scalar::Traced;

use crate::domain::Domain;
use crate::error::Error;
use crate::objective::Problem;

impl Problem {
    /// Records `function` on the box `ranges`, for formulas that are put together at run time.
    ///
    /// The function runs once, on one [`Traced`] number for each range. Prefer
    /// [`#[problem]`](macro@crate::problem) for a function that can be written out.
    ///
    /// ```
    /// use qbnb_core::{Problem, Traced};
    ///
    /// let targets = vec![1.0, -2.0, 0.5];
    /// let problem = Problem::trace(vec![-3.0..=3.0; targets.len()], |x| {
    ///     x.iter().zip(&targets).map(|(x, t)| (x - t).powi(2)).sum::<Traced>()
    /// })?;
    /// assert_eq!(problem.value(&[1.0, 0.0, 0.5])?, 4.0);
    /// # Ok::<(), qbnb_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the ranges are not a [`Domain`], or if the function branches on the point, uses a NaN
    /// or infinite constant, panics, or is too large.
    #[track_caller]
    pub fn trace(
        ranges: impl IntoIterator<Item = RangeInclusive<f64>>,
        function: impl FnOnce(&[Traced]) -> Traced,
    ) -> Result<Self, Error> {
        Self::trace_on(Domain::new(ranges)?, |point| Ok(function(&point)))
    }

    #[track_caller]
    fn trace_on(
        domain: Domain,
        function: impl FnOnce(Vec<Traced>) -> Result<Traced, Error>,
    ) -> Result<Self, Error> {
        let record = recording::record(domain.dimension(), function)?;
        Self::from_graph(record.graph, record.root, domain)
    }
}
