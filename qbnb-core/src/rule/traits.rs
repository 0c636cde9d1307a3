//! The seam for quasi-lower bound rules.

use super::guarantee::Guarantee;
use super::inner::Inner;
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
///
/// A [`Cube`] also encloses the function's [value](Cube::interval_value), [gradient](Cube::gradient)
/// and [Hessian](Cube::hessian). A rule on SIMD lanes is a [`Stage`](super::Stage). A rule around
/// another one says which it [wraps](Self::wraps).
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

    /// Names the rule that this one is built around. Every method below then passes on to that rule,
    /// unless it is overridden, and so will those of later releases. The wrapper writes its bounds.
    ///
    /// A wrapper whose bounds rest on more than the inner rule's has to override
    /// [`guarantee`](Self::guarantee) and [`separates`](Self::separates).
    ///
    /// ```
    /// use qbnb_core::rule::{Auto, Batch, Cube, Guarantee, Inner, Rule};
    /// use qbnb_core::{Error, Problem, objective::Objective};
    ///
    /// /// Prints the size of each batch.
    /// #[derive(Clone)]
    /// struct Verbose<R>(R);
    ///
    /// impl<O: Objective, R: Rule<O>> Rule<O> for Verbose<R> {
    ///     fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
    ///         Some(Inner::at(|rule| &rule.0, |rule| &mut rule.0))
    ///     }
    ///
    ///     fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
    ///         cube.alone(|batch| self.bound_batch(objective, batch))
    ///     }
    ///
    ///     fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
    ///         println!("{} cubes", batch.len());
    ///         self.0.bound_batch(objective, batch)
    ///     }
    /// }
    ///
    /// assert_eq!(Rule::<Problem>::guarantee(&Verbose(Auto)), Guarantee::Proved);
    /// ```
    #[must_use]
    fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
        None::<Inner<Self, Self>>
    }

    /// Readies a clone of the rule for one objective, before any cube is bounded.
    ///
    /// # Errors
    /// If a setting is invalid, or the rule cannot serve this objective.
    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        Self::wraps().map_or(Ok(()), |inner| inner.of_mut(self).prepare(objective))
    }

    /// What the bounds rest on. Unless a rule says, that is its own validity.
    fn guarantee(&self) -> Guarantee {
        Self::wraps().map_or(Guarantee::VALID_RULE, |inner| inner.of(self).guarantee())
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
        Self::wraps().map_or(Ok(None), |inner| {
            inner.of(self).improve(objective, point, tolerance)
        })
    }

    /// Takes `point`, the best of a search whose bounds have met, on to a local minimiser, and
    /// returns the value there. `None` leaves the best point as it is.
    ///
    /// # Errors
    /// If the objective fails.
    fn polish(&self, objective: &O, point: &mut [f64]) -> Result<Option<f64>, Error> {
        Self::wraps().map_or(Ok(None), |inner| inner.of(self).polish(objective, point))
    }

    /// A point from which a first local search is likely to beat `upper_bound`, the value that the
    /// search from the starting point reached.
    ///
    /// # Errors
    /// If the objective fails.
    fn guess(&self, objective: &O, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        Self::wraps().map_or(Ok(None), |inner| {
            inner.of(self).guess(objective, upper_bound)
        })
    }

    /// A last test of the rule's assumptions, at the best `point` of a search that has come to its
    /// end with `lower_bound`.
    ///
    /// # Errors
    /// [`Error::Contradicted`] if an assumption is false, or the objective's own error.
    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        Self::wraps().map_or(Ok(()), |inner| {
            inner.of(self).cross_check(objective, point, lower_bound)
        })
    }

    /// Names what the rule keeps in a cube's [memo](Cube::memo), with any setting that it rests on.
    ///
    /// A checkpoint hands its memos only to a rule with the same name, and to none without a name.
    fn memo_name(&self) -> String {
        Self::wraps().map_or_else(String::new, |inner| inner.of(self).memo_name())
    }

    /// Whether the rule is valid on each [part](Objective::parts) of a sum, so that the search can
    /// minimise the parts one by one. That often saves all but a few of the cubes.
    ///
    /// Each part is an objective of its own, for which a clone of the rule is
    /// [prepared](Self::prepare). It has only some of the variables, numbered from 0, and only some
    /// of the terms. The claim is true of a rule that draws all that it knows from the objective and
    /// the cubes that it is given. It is false of one with data that are tied to the axes, such as a
    /// curvature for each, or to the whole function, such as a known lower bound, a symmetry between
    /// variables, or its own copy of the formula. A false claim can make a result false.
    ///
    /// Unless a rule says, it makes no such claim, and neither does a [`Then`](super::Then) that
    /// holds it. [`PartByPart`](super::PartByPart) makes the claim for a rule that is not yours.
    fn separates(&self) -> bool {
        Self::wraps().is_some_and(|inner| inner.of(self).separates())
    }
}
