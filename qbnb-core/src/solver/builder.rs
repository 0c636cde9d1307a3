//! The front door.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::method;
use super::progress::Progress;
use super::search::Search;
use super::settings::{Cancellation, Settings};
use super::solution::{Solution, SolveError};
use super::tree::Tree;
use crate::error::Error;
use crate::objective::{Objective, Part};
use crate::rule::{Auto, ConstrainedQbnb2, Rule};
use crate::sampler::{Centre, Sampler};
use crate::strategy::{BestFirst, Strategy};

/// Minimises functions over boxes with a rule `R`, a sampler `P` and a strategy `S`.
///
/// [`Solver::new`] is the fast, rigorous default. Settings are checked when a search starts.
///
/// ```
/// use qbnb_core::{Solver, Status, problem};
///
/// #[problem(domain = [-3.0..=3.0, -2.0..=2.0])]
/// fn camel(&[x, y]: &[f64; 2]) -> f64 {
///     (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + (4.0 * y * y - 4.0) * y * y
/// }
///
/// let solution = Solver::new().tolerance(1e-9).minimize(&camel::problem()?)?;
/// assert_eq!(solution.status(), Status::Converged);
/// assert!(solution.lower_bound() < -1.031628453 && -1.031628454 < solution.upper_bound());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver<R = Auto, P = Centre, S = BestFirst> {
    rule: R,
    sampler: P,
    strategy: S,
    pub(super) settings: Settings,
}

impl Solver {
    /// The default rule, sampler and strategy, with a tolerance of 1e-8.
    pub fn new() -> Self {
        Self {
            rule: Auto,
            sampler: Centre,
            strategy: BestFirst::default(),
            settings: Settings::default(),
        }
    }

    /// A solver for a [`BlackBox`](crate::BlackBox), or any objective, whose second derivative is
    /// at most `curvature` in every direction. The minimiser may lie on a face.
    ///
    /// Its rule is [`ConstrainedQbnb2`].
    pub fn with_curvature(curvature: f64) -> Solver<ConstrainedQbnb2> {
        Self::new().rule(ConstrainedQbnb2::new(curvature))
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl<R, P, S> Solver<R, P, S> {
    /// Bounds cubes with `rule`.
    pub fn rule<T>(self, rule: T) -> Solver<T, P, S> {
        Solver {
            rule,
            sampler: self.sampler,
            strategy: self.strategy,
            settings: self.settings,
        }
    }

    /// Samples cubes with `sampler`.
    pub fn sampler<T>(self, sampler: T) -> Solver<R, T, S> {
        Solver {
            rule: self.rule,
            sampler,
            strategy: self.strategy,
            settings: self.settings,
        }
    }

    /// Chooses the cubes to split with `strategy`.
    pub fn strategy<T>(self, strategy: T) -> Solver<R, P, T> {
        Solver {
            rule: self.rule,
            sampler: self.sampler,
            strategy,
            settings: self.settings,
        }
    }

    /// Converges once the bounds are within `gap` of each other. The default is 1e-8.
    pub fn tolerance(mut self, gap: f64) -> Self {
        self.settings.tolerance = gap;
        self
    }

    /// Also converges once the gap is within `share` of the size of the upper bound. The default is 0.
    pub fn relative_tolerance(mut self, share: f64) -> Self {
        self.settings.relative_tolerance = share;
        self
    }

    /// Stops a run after `limit`.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.settings.time_limit = Some(limit);
        self
    }

    /// Stops a run before it has bounded more than `cubes` cubes.
    pub fn max_cubes(mut self, cubes: u64) -> Self {
        self.settings.max_cubes = cubes;
        self
    }

    /// Keeps the open cubes within `bytes`. The default is 2 GiB.
    ///
    /// From half of it on, the default strategy goes deeper first. A search that fills it stops.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Uses up to `threads` threads. The default is the current rayon pool, which has one for each
    /// core. The result does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads);
        self
    }

    /// Takes the first upper bound from `point`, and from a local search that starts there.
    pub fn starting_point(mut self, point: impl AsRef<[f64]>) -> Self {
        self.settings.start = Some(point.as_ref().to_vec());
        self
    }

    /// Stops when `cancellation` is thrown.
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.settings.cancellation = Some(cancellation);
        self
    }
}

impl<R, P: Clone, S: Strategy + Clone> Solver<R, P, S> {
    /// Finds the global minimum of `objective` over its domain.
    ///
    /// # Errors
    /// If a setting is invalid, the objective fails, or it is defined at no point that was found.
    pub fn minimize<O: Objective>(&self, objective: &O) -> Result<Solution, SolveError>
    where
        R: Rule<O>,
        P: Sampler<O>,
    {
        self.start(objective)?.run()
    }

    /// As [`minimize`](Self::minimize), with an `observer` that sees the progress after each batch
    /// and can stop the search.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize).
    pub fn minimize_with<O: Objective>(
        &self,
        objective: &O,
        observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution, SolveError>
    where
        R: Rule<O>,
        P: Sampler<O>,
    {
        self.start(objective)?.run_with(observer)
    }

    /// Begins a search that the caller steps.
    ///
    /// # Errors
    /// If a setting is invalid, or the objective fails at the starting point.
    pub fn start<'a, O: Objective>(&self, objective: &'a O) -> Result<Search<'a>, Error>
    where
        R: Rule<O> + 'a,
        P: Sampler<O> + 'a,
        S: 'a,
    {
        let started = Instant::now();
        let mut trees = self.bare_trees(objective, self.rule.separates())?;
        trees.iter_mut().for_each(Tree::plant);
        let mut search = Search::new(trees, self.settings.clone(), self.rule.guarantee(), started);
        let share = search.current_share();
        for tree in &mut search.trees {
            tree.history = self.settings.is_recording.then(Default::default);
            tree.seed(self.settings.start.as_deref(), share)?;
        }
        Ok(search)
    }

    /// A tree without cubes for `objective`, or for each of its parts if `separate`.
    pub(super) fn bare_trees<'a, O: Objective>(
        &self,
        objective: &'a O,
        separate: bool,
    ) -> Result<Vec<Tree<'a>>, Error>
    where
        R: Rule<O> + 'a,
        P: Sampler<O> + 'a,
        S: 'a,
    {
        self.settings.validate(objective.domain())?;
        let tree = |method, axes| Tree::new(method, Box::new(self.strategy.clone()), axes);
        let Some(parts) = separate.then(|| objective.parts()).flatten() else {
            let method = method::prepare::<O>(objective, self.rule.clone(), self.sampler.clone())?;
            return Ok(vec![tree(
                method,
                (0..objective.domain().dimension()).collect(),
            )]);
        };
        let part = |Part { objective, axes }| {
            Ok(tree(
                method::prepare::<O>(objective, self.rule.clone(), self.sampler.clone())?,
                axes,
            ))
        };
        parts.into_iter().map(part).collect()
    }
}
