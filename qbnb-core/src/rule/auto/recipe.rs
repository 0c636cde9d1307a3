//! The default composition of rules.

use super::affine_bound::AffineBound;
use super::concavity::Concavity;
use super::dive::guess;
use super::gauss_newton::GaussNewton;
use super::interval_newton::IntervalNewton;
use super::interval_qbnb2::IntervalQbnb2;
use super::interval_value::IntervalValue;
use super::mean_value::MeanValue;
use super::monotonicity::Monotonicity;
use super::paced::Paced;
use super::polish::polish;
use super::propagation::Propagation;
use super::quadratic_model::QuadraticModel;
use super::section_mean_value::SectionMeanValue;
use super::smear_split::SmearSplit;
use crate::Error;
use crate::objective::{Enclosable, Problem};
use crate::rule::local_search::descend;
use crate::rule::{Batch, Cube, Guarantee, Rule, Then, Watched};

/// The default rule: fast, and rigorous under rounding.
///
/// It runs these in turn, each on the cubes that the earlier ones leave:
/// 1. [`IntervalValue`], [`Monotonicity`], [`MeanValue`], [`SectionMeanValue`], [`GaussNewton`] and
///    [`SmearSplit`];
/// 2. [`Paced`], [`Concavity`], [`IntervalQbnb2`], [`QuadraticModel`] and [`IntervalNewton`];
/// 3. each [`Watched`], [`Propagation`] and [`AffineBound`].
///
/// It has the [local search](crate::rule::WithLocalSearch), which it also starts from the end of a
/// greedy dive down the interval value, and it polishes the best point with Newton steps. It
/// minimises the independent parts of a sum one by one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Auto;

// Not generic, so that it is compiled once, in this crate.
#[inline(never)]
fn bound_batch(problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
    let first_order = Then(
        IntervalValue,
        Then(
            Monotonicity,
            Then(MeanValue, Then(SectionMeanValue, GaussNewton)),
        ),
    );
    let second_order = Then(
        Concavity,
        Then(IntervalQbnb2, Then(QuadraticModel, IntervalNewton)),
    );
    Then(first_order, Then(SmearSplit, Paced(second_order))).bound_batch(problem, batch)?;
    // Each packs the batch for itself, if it runs.
    Watched::new("propagation", 1.0, Propagation).bound_batch(problem, batch)?;
    Watched::new("affine", 2.0, AffineBound).bound_batch(problem, batch)
}

impl<O: Enclosable + ?Sized> Rule<O> for Auto {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.alone(|batch| self.bound_batch(objective, batch))
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        bound_batch(objective.as_problem(), batch)
    }

    fn guarantee(&self) -> Guarantee {
        Guarantee::Proved
    }

    fn improve(
        &self,
        objective: &O,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        descend(objective.as_problem(), point, tolerance)
    }

    fn polish(&self, objective: &O, point: &mut [f64]) -> Result<Option<f64>, Error> {
        polish(objective.as_problem(), point)
    }

    fn guess(&self, objective: &O, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        guess(objective.as_problem(), upper_bound)
    }

    fn separates(&self) -> bool {
        true
    }
}
