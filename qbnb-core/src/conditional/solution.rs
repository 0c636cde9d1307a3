//! A solution together with its inner minimiser.

use std::fmt;
use std::ops::Deref;
use std::time::Instant;

use super::traits::Conditional;
use crate::deadline::{Deadline, in_time};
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
    is_inner_rough: bool,
}

impl<Y> ConditionalSolution<Y> {
    /// Completes a `solution` of `objective`, such as that of a search that was stepped or resumed.
    ///
    /// This heeds a [`Deadline`] that is applied around it, if the objective has a
    /// [rough](Conditional::rough_inner) y to give instead.
    ///
    /// # Errors
    /// If the objective fails at the solution's point.
    pub fn new(objective: &impl Conditional<Inner = Y>, solution: Solution) -> Result<Self, Error> {
        let point = solution.point();
        let find_best = || objective.minimize_inner(point);
        let ((inner, _), is_inner_rough) = if let Some(best) = in_time(find_best())? {
            (best, false)
        } else if let Some(rough) = objective.rough_inner(point)? {
            (rough, true)
        } else {
            // A late result is better than none.
            (Deadline::default().apply(find_best)?, false)
        };
        Ok(Self {
            solution,
            inner,
            is_inner_rough,
        })
    }

    /// Whether a time limit or a cancellation left no time to find the best y.
    ///
    /// The bounds hold all the same. But [`inner`](Self::inner) is then only a
    /// [rough](Conditional::rough_inner) y, with which E may be above the upper bound.
    #[must_use]
    pub fn is_inner_rough(&self) -> bool {
        self.is_inner_rough
    }

    /// The best y at the solution's point, unless it is [rough](Self::is_inner_rough).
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
    /// As [`minimize`](Self::minimize), with the best y of a conditional objective too. The limits
    /// hold for finding that as well, so it may be [rough](ConditionalSolution::is_inner_rough).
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
        let started = Instant::now();
        let solution = self.minimize(objective)?;
        let deadline = self.deadline_after(started.elapsed());
        Ok(deadline.apply(|| ConditionalSolution::new(objective, solution))?)
    }
}
