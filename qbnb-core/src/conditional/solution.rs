//! A solution together with its inner minimiser.

use std::fmt;
use std::ops::Deref;

use super::traits::Conditional;
use crate::error::Error;
use crate::rule::Rule;
use crate::sampler::Sampler;
use crate::solver::{Solution, SolveError, Solver};
use crate::strategy::Strategy;

/// A [`Solution`] of a [`Conditional`] objective, with the best y at its point.
#[derive(Clone, Debug)]
pub struct ConditionalSolution<Y> {
    solution: Solution,
    inner: Y,
}

impl<Y> ConditionalSolution<Y> {
    /// Completes a `solution` of `objective`, such as that of a search that was stepped or resumed.
    ///
    /// # Errors
    /// If the objective fails at the solution's point.
    pub fn new(objective: &impl Conditional<Inner = Y>, solution: Solution) -> Result<Self, Error> {
        let (inner, _) = objective.minimize_inner(solution.point())?;
        Ok(Self { solution, inner })
    }

    /// The best y at the solution's point.
    #[must_use]
    pub fn inner(&self) -> &Y {
        &self.inner
    }

    /// The solution and the best y.
    #[must_use]
    pub fn into_parts(self) -> (Solution, Y) {
        (self.solution, self.inner)
    }
}

impl<Y> Deref for ConditionalSolution<Y> {
    type Target = Solution;

    fn deref(&self) -> &Solution {
        &self.solution
    }
}

/// As the [`Solution`], without y, which may be as long as the data.
impl<Y> fmt::Display for ConditionalSolution<Y> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.solution.fmt(f)
    }
}

impl<R, P: Clone, S: Strategy + Clone> Solver<R, P, S> {
    /// As [`minimize`](Self::minimize), with the best y of a conditional objective too.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize).
    pub fn minimize_conditional<O: Conditional>(
        &self,
        objective: &O,
    ) -> Result<ConditionalSolution<O::Inner>, SolveError>
    where
        R: Rule<O>,
        P: Sampler<O>,
    {
        Ok(ConditionalSolution::new(
            objective,
            self.minimize(objective)?,
        )?)
    }
}
