//! The front door: which methods take part, and within what limits.

use qbnb_core::rule::Rule;
use qbnb_core::sampler::Sampler;
use qbnb_core::strategy::Strategy;
use qbnb_core::{Problem, Solver};

use crate::constants::{Constants, Refinements};
use crate::contender::Contender;
use crate::error::StudyError;
use crate::experiment::Experiment;
use crate::report::Report;
use crate::runner::{Limits, Runner};

/// Runs the paper's experiments, with your own methods beside the paper's.
///
/// Each search has a budget of cubes and no clock, so its counts and bounds repeat exactly.
///
/// ```
/// use qbnb_bench::{Experiment, Study};
/// use qbnb_core::rule::ConstrainedQbnb23;
///
/// let report = Study::new()
///     .with_rule("mine", |l| ConstrainedQbnb23::new(l.l2(), l.l3()))
///     .max_cubes(500)
///     .run(&[Experiment::Table2])?;
/// assert_eq!(report.runs().iter().filter(|run| run.method() == "mine").count(), 20);
/// # Ok::<(), qbnb_bench::StudyError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Study {
    limits: Limits,
    guests: Vec<Contender>,
    refinements: Refinements,
}

impl Study {
    /// The paper's methods, with budgets under which all experiments take about a minute.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a rule to Figure 3 and to Tables 1 and 2, searched as the paper's rules are.
    ///
    /// `rule` makes it from the constants of each problem, which are those that the others get.
    /// It has as many cubes as qBnB(2), so for a slow rule set [`max_cubes`](Self::max_cubes).
    pub fn with_rule<R: Rule<Problem>>(
        mut self,
        name: impl Into<String>,
        rule: impl Fn(Constants) -> R + Send + Sync + 'static,
    ) -> Self {
        self.guests.push(Contender::of_rule(name, rule));
        self
    }

    /// As [`with_rule`](Self::with_rule), for a method with its own sampler or strategy.
    ///
    /// `build` is handed a solver that already has the experiment's tolerance and limits. The
    /// plots against depth mean most for a search that goes breadth first.
    pub fn with_solver<R, P, S>(
        mut self,
        name: impl Into<String>,
        build: impl Fn(Solver, Constants) -> Solver<R, P, S> + Send + Sync + 'static,
    ) -> Self
    where
        R: Rule<Problem>,
        P: Sampler<Problem> + Clone,
        S: Strategy + Clone,
    {
        self.guests.push(Contender::new(name, build));
        self
    }

    /// Replaces the budgets by the paper's time limits: ten minutes for a search of Figure 3, and
    /// an hour for one of Table 1.
    pub fn full(mut self) -> Self {
        self.limits.is_full = true;
        self
    }

    /// Lets no search bound more than `cubes` cubes, for a quick look.
    pub fn max_cubes(mut self, cubes: u64) -> Self {
        self.limits.max_cubes = Some(cubes);
        self
    }

    /// Gives each search up to `threads` threads. Only the times depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.limits.threads = Some(threads);
        self
    }

    /// Runs `experiments`, such as [`Experiment::ALL`], in order.
    ///
    /// # Errors
    /// If a setting is invalid or a rule fails. A search that stops at a limit is no error.
    pub fn run(&self, experiments: &[Experiment]) -> Result<Report, StudyError> {
        self.run_with(experiments, |_| {})
    }

    /// As [`run`](Self::run), with an `observer` that is told, in words, of each search as it begins.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_with(
        &self,
        experiments: &[Experiment],
        mut observer: impl FnMut(&str),
    ) -> Result<Report, StudyError> {
        let mut runner = Runner {
            limits: self.limits,
            guests: &self.guests,
            refinements: &self.refinements,
            observer: &mut observer,
            experiment: "",
            runs: Vec::new(),
        };
        let sections = experiments
            .iter()
            .map(|experiment| experiment.run(&mut runner))
            .collect::<Result<_, _>>()?;
        Ok(Report::new(sections, runner.runs, self.limits))
    }
}
