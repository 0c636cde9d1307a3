//! The methods that the experiments compare.

use std::fmt;
use std::sync::Arc;

use qbnb_core::rule::{
    AlphaBb, ConstrainedQbnb2, Lipschitz, LipschitzGradient, Qbnb2, Qbnb3, Qbnb23, Rule,
};
use qbnb_core::sampler::Sampler;
use qbnb_core::strategy::{BreadthFirst, Strategy};
use qbnb_core::{Problem, Solution, SolveError, Solver};

use crate::constants::Constants;

type Minimize = dyn Fn(Solver, &Problem, Constants) -> Result<Solution, SolveError> + Send + Sync;

/// A named method: one column of a table, or one line of a plot.
#[derive(Clone)]
pub(crate) struct Contender {
    pub(crate) name: String,
    /// Roughly how many cubes qBnB(2) bounds in the time that this takes for one. A budget of
    /// cubes is divided by it.
    pub(crate) cost: u64,
    minimize: Arc<Minimize>,
}

impl Contender {
    /// The method that `build` makes of a solver whose limits are already set.
    pub(crate) fn new<R, P, S>(
        name: impl Into<String>,
        build: impl Fn(Solver, Constants) -> Solver<R, P, S> + Send + Sync + 'static,
    ) -> Self
    where
        R: Rule<Problem>,
        P: Sampler<Problem> + Clone,
        S: Strategy + Clone,
    {
        Self {
            name: name.into(),
            cost: 1,
            minimize: Arc::new(move |solver, problem, constants| {
                build(solver, constants).minimize(problem)
            }),
        }
    }

    /// A rule in the paper's search, which is breadth first.
    pub(crate) fn of_rule<R: Rule<Problem>>(
        name: impl Into<String>,
        rule: impl Fn(Constants) -> R + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, move |solver, constants| {
            solver
                .rule(rule(constants))
                .strategy(BreadthFirst::default())
        })
    }

    pub(crate) fn minimize(
        &self,
        solver: Solver,
        problem: &Problem,
        constants: Constants,
    ) -> Result<Solution, SolveError> {
        (self.minimize)(solver, problem, constants)
    }

    fn costing(self, cost: u64) -> Self {
        Self { cost, ..self }
    }

    pub(crate) fn lipschitz() -> Self {
        Self::of_rule("Lipschitz", |l| Lipschitz::new(l.l1()))
    }

    pub(crate) fn lipschitz_gradient() -> Self {
        Self::of_rule("Lipschitz gradient", |l| LipschitzGradient::new(l.l2()))
    }

    pub(crate) fn alpha_bb() -> Self {
        Self::of_rule("αBB", |l| AlphaBb::new(l.l3())).costing(32)
    }

    pub(crate) fn qbnb2() -> Self {
        Self::of_rule("qBnB(2)", |l| Qbnb2::new(l.l2()))
    }

    pub(crate) fn constrained_qbnb2() -> Self {
        Self::of_rule("constrained-qBnB(2)", |l| ConstrainedQbnb2::new(l.l2()))
    }

    pub(crate) fn qbnb3() -> Self {
        Self::of_rule("qBnB(3)", |l| Qbnb3::new(l.l3())).costing(32)
    }

    pub(crate) fn qbnb23() -> Self {
        Self::of_rule("qBnB(2+3)", |l| Qbnb23::new(l.l2(), l.l3()))
    }
}

impl fmt::Debug for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}
