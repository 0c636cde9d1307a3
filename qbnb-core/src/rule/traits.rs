//! The seam for quasi-lower bound rules.

use super::guarantee::Guarantee;
use crate::cube::{Batch, Cube};
use crate::error::Error;
use crate::objective::Objective;

/// Bounds a function from below on the cubes that hold a global minimiser (Definition 3 of the
/// paper). On any other cube the bound may be anything, +∞ included.
///
/// What a rule needs of its objective is a bound on `O`. Here is qBnB(2), for any objective:
///
/// ```
/// use qbnb_core::rule::{Cube, Guarantee, Rule};
/// use qbnb_core::{Error, objective::Objective};
///
/// #[derive(Clone)]
/// struct Curvature(f64);
///
/// impl<O: Objective> Rule<O> for Curvature {
///     fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
///         // The gradient vanishes at the minimiser, which is within reach of the sample.
///         Ok(cube.value(objective)? - self.0 / 2.0 * cube.squared_reach())
///     }
///
///     fn guarantee(&self) -> Guarantee {
///         Guarantee::STATED_CONSTANT.and(Guarantee::INTERIOR_MINIMIZER)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a rule for `{O}`",
    note = "the default rule needs a `#[problem]`; for any other objective, choose one with `Solver::rule`"
)]
pub trait Rule<O: Objective + ?Sized>: Clone + Send + Sync {
    /// The quasi-lower bound of one cube. NaN counts as no bound.
    ///
    /// The rule may also offer a better point, shrink the cube, and choose its split.
    ///
    /// # Errors
    /// If the objective fails, or the rule finds its assumptions [contradicted](Error::Contradicted).
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error>;

    /// Raises the bound of every cube of `batch`.
    ///
    /// This evaluates all samples at once, and then calls [`bound`](Self::bound) on each cube.
    /// A rule that overrides it has to evaluate the samples or offer points itself, since the search
    /// has no other source of upper bounds.
    ///
    /// # Errors
    /// As [`bound`](Self::bound).
    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        batch.evaluate(objective)?;
        batch.raise_each(|cube| self.bound(objective, cube))
    }

    /// Readies a clone of the rule for one objective, before any cube is bounded.
    ///
    /// # Errors
    /// If a setting is invalid, or the rule cannot serve this objective.
    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        let _ = objective;
        Ok(())
    }

    /// What the bounds rest on. Unless a rule says, that is its own validity.
    fn guarantee(&self) -> Guarantee {
        Guarantee::VALID_RULE
    }

    /// A local search: moves `point` downhill within the domain, and returns the value there.
    ///
    /// The search calls it on its starting point and on promising samples. Gains far below
    /// `tolerance` are not worth pursuing. `None` means that the rule has nothing to offer.
    ///
    /// # Errors
    /// If the objective fails.
    fn improve(
        &self,
        objective: &O,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        let _ = (objective, point, tolerance);
        Ok(None)
    }

    /// Takes `point`, the best of a search whose bounds have met, on to a local minimiser, and
    /// returns the value there. `None` leaves the best point as it is.
    ///
    /// # Errors
    /// If the objective fails.
    fn polish(&self, objective: &O, point: &mut [f64]) -> Result<Option<f64>, Error> {
        let _ = (objective, point);
        Ok(None)
    }

    /// A point from which a first local search is likely to beat `upper_bound`, the value that the
    /// search from the starting point reached.
    ///
    /// # Errors
    /// If the objective fails.
    fn guess(&self, objective: &O, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        let _ = (objective, upper_bound);
        Ok(None)
    }

    /// A last test of the rule's assumptions, at the best `point` of a search that has come to its
    /// end with `lower_bound`.
    ///
    /// # Errors
    /// [`Error::Contradicted`] if an assumption is false, or the objective's own error.
    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        let _ = (objective, point, lower_bound);
        Ok(())
    }

    /// Names what the rule keeps in a cube's [memo](Cube::memo), with any setting that it rests on.
    ///
    /// A checkpoint hands its memos only to a rule with the same name, and to none without a name.
    fn memo_name(&self) -> String {
        String::new()
    }

    /// Whether the search should minimise the [parts](Objective::parts) of a sum one by one.
    fn separates(&self) -> bool {
        false
    }
}
