//! Runs the searches of an experiment within their limits, and keeps their records.

use std::time::{Duration, Instant};

use qbnb_core::{Problem, Solution, SolveError, Solver};

use crate::constants::{Constants, Refinements};
use crate::contender::Contender;
use crate::error::StudyError;
use crate::run::{Label, Run};

/// The paper's tolerance, which is also the solver's default.
pub(crate) const TOLERANCE: f64 = 1e-8;

/// The limits that the caller chose for a whole study.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) is_full: bool,
    pub(crate) max_cubes: Option<u64>,
    pub(crate) threads: Option<usize>,
}

/// What an experiment grants one search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    /// The limit in an ordinary study. It is never a clock, so every run repeats exactly.
    pub(crate) cubes: u64,
    /// The limit in a full study, in place of that.
    pub(crate) time: Duration,
}

/// A problem with the constants that the rules are to use.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    pub(crate) constants: Constants,
    /// Where they came from.
    pub(crate) source: &'static str,
    /// The minimum, or failing that the best value known.
    pub(crate) minimum: f64,
}

/// What an experiment works with.
pub(crate) struct Runner<'a> {
    pub(crate) limits: Limits,
    /// The caller's own methods.
    pub(crate) guests: &'a [Contender],
    pub(crate) refinements: &'a Refinements,
    /// Hears of each search as it begins.
    pub(crate) observer: &'a mut dyn FnMut(&str),
    pub(crate) experiment: &'static str,
    pub(crate) runs: Vec<Run>,
}

impl Runner<'_> {
    /// The name of the default solver in tables and records.
    pub(crate) const DEFAULT_SOLVER: &'static str = "default solver";

    /// The paper's methods in an experiment, followed by the caller's.
    pub(crate) fn with_guests(&self, own: impl IntoIterator<Item = Contender>) -> Vec<Contender> {
        own.into_iter().chain(self.guests.to_vec()).collect()
    }

    /// The default solver, within `allowance` and the caller's limits.
    pub(crate) fn solver(&self, allowance: Allowance) -> Solver {
        let (solver, cubes) = if self.limits.is_full {
            (Solver::new().time_limit(allowance.time), u64::MAX)
        } else {
            (Solver::new(), allowance.cubes)
        };
        let cubes = cubes.min(self.limits.max_cubes.unwrap_or(u64::MAX));
        let solver = solver.tolerance(TOLERANCE).max_cubes(cubes);
        self.limits
            .threads
            .into_iter()
            .fold(solver, Solver::threads)
    }

    /// Runs `contender` on `case`. The cubes of `allowance` are those that qBnB(2) would get.
    pub(crate) fn run(
        &mut self,
        contender: &Contender,
        case: &Case,
        allowance: Allowance,
    ) -> Result<Run, StudyError> {
        let solver = self.solver(Allowance {
            cubes: allowance.cubes / contender.cost,
            ..allowance
        });
        let label = Label {
            problem: case.name.clone(),
            method: contender.name.clone(),
            constants: case.source,
        };
        self.record(label, Some(case.minimum), || {
            contender.minimize(solver, &case.problem, case.constants)
        })
    }

    /// Times `search`, which may be of any kind, and keeps its record for the report's data files.
    pub(crate) fn record(
        &mut self,
        label: Label,
        known_value: Option<f64>,
        search: impl FnOnce() -> Result<Solution, SolveError>,
    ) -> Result<Run, StudyError> {
        let (problem, method) = (label.problem.clone(), label.method.clone());
        (self.observer)(&format!("{}: {method} on {problem}", self.experiment));
        let started = Instant::now();
        let solution = search().map_err(|error| StudyError::Search {
            problem,
            method,
            cause: error.into(),
        })?;
        let run = Run {
            experiment: self.experiment,
            elapsed: started.elapsed(),
            label,
            solution,
            known_value,
        };
        self.runs.push(run.clone());
        Ok(run)
    }
}
