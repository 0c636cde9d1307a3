//! The seam for rules that read interval enclosures, and work on SIMD lanes.

use super::guarantee::Guarantee;
use crate::arithmetic::{Kernel, Vector, dispatch};
use crate::cube::{Batch, Quantity, Reason};
use crate::error::Error;
use crate::objective::Problem;

/// Past this dimension, dense linear algebra on every cube costs more than it can save.
const MAX_SECOND_ORDER_DIMENSION: usize = 32;

/// A rule that reads interval enclosures, and works on a cube in each SIMD lane.
///
/// [`#[derive(Rule)]`](derive@super::Rule) makes a stage into a [`Rule`](trait@super::Rule) for every
/// objective that has a formula. The stages of [`Auto`](super::Auto) are written so. Here is the
/// mean-value form:
///
/// ```
/// use qbnb_core::arithmetic::Vector;
/// use qbnb_core::rule::{Batch, Guarantee, Quantity, Rule, Stage};
/// use qbnb_core::{Error, Problem};
///
/// #[derive(Clone, Rule)]
/// struct Slopes;
///
/// impl Stage for Slopes {
///     const GUARANTEE: Guarantee = Guarantee::Proved;
///     const SEPARATES: bool = true;
///     const NEEDS: &'static [Quantity] = &[Quantity::SampleValue, Quantity::Gradient];
///
///     #[inline(always)]
///     fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
///         for row in (0..batch.len()).step_by(V::LEN) {
///             let mut range = batch.sample_value::<V>(row);
///             for axis in 0..batch.dimension() {
///                 range = range + batch.gradient(row, axis) * batch.offsets(row, axis);
///             }
///             batch.raise(row, range.lo());
///         }
///         Ok(())
///     }
/// }
/// ```
///
/// A search has upper bounds only from the points that its rule offers. A stage that is used alone
/// should therefore need [`Quantity::SampleValue`], which offers the samples.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Stage`",
    note = "`#[derive(Rule)]` needs `impl Stage for {Self}`; for a rule on one cube, implement `Rule` itself"
)]
pub trait Stage: Clone + Send + Sync {
    /// What its bounds rest on.
    const GUARANTEE: Guarantee;

    /// Whether it is valid on each part of a sum, as for [`Rule::separates`](super::Rule::separates).
    /// It is if it draws all that it knows from the problem and the batch that it is given.
    const SEPARATES: bool;

    /// What is enclosed before it runs. It may [enclose](Batch::enclose) more itself.
    const NEEDS: &'static [Quantity] = &[];

    /// What a certificate calls its argument. It has to be one that the checker can follow from the
    /// samples as they were before the stage, and from its [witness](Batch::witness).
    const REASON: Reason = Reason::Unstated;

    /// Whether it is worth running on `problem`. Unless a stage says, one that needs the Hessian
    /// runs on up to 32 variables, and any other always.
    fn applies_to(&self, problem: &Problem) -> bool {
        !Self::NEEDS.contains(&Quantity::Hessian)
            || problem.dimension() <= MAX_SECOND_ORDER_DIMENSION
    }

    /// Works on every cube of `batch`, and leaves each in its row.
    ///
    /// Mark it, and every function through which it handles vectors, `#[inline(always)]`, as for a
    /// [`Kernel`]. To read a quantity that has not been enclosed ends the search with
    /// [`Error::NotEnclosed`].
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::NotASumOfSquares`] skip the rest of the stage, as they skip
    /// all of it if they keep its needs from being enclosed. Any other is passed on.
    fn run<V: Vector>(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error>;
}

/// Encloses what `stage` needs, and runs it.
pub fn apply<S: Stage>(stage: &S, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
    // A stage only adds to what is known, so leaving it out is safe.
    if !stage.applies_to(problem) {
        return Ok(());
    }
    let enclose = |&quantity| batch.enclose(problem, quantity).map(drop);
    let outcome = S::NEEDS.iter().try_for_each(enclose).and_then(|()| {
        batch.run_stage(S::REASON, |batch| dispatch(OnLanes(stage, problem, batch)))
    });
    match outcome {
        Err(Error::TooLarge { .. } | Error::NotASumOfSquares) => Ok(()),
        outcome => outcome,
    }
}

struct OnLanes<'a, S>(&'a S, &'a Problem, &'a mut Batch);

impl<S: Stage> Kernel for OnLanes<'_, S> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Self(stage, problem, batch) = self;
        stage.run::<V>(problem, batch)
    }
}
