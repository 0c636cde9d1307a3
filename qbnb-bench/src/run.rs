//! The record of one search in an experiment.

use std::time::Duration;

use qbnb_core::{Solution, Status};

/// What a search is filed under.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) problem: String,
    pub(crate) method: String,
    /// Where the rule's constants came from, or empty if it needs none.
    pub(crate) constants: &'static str,
}

/// One method on one problem.
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) experiment: &'static str,
    pub(crate) label: Label,
    pub(crate) solution: Solution,
    /// A value that the function is known to take, up to rounding.
    pub(crate) known_value: Option<f64>,
    /// The time of the search, with its set-up.
    pub(crate) elapsed: Duration,
}

impl Run {
    /// The [name](crate::Experiment::name) of its experiment.
    #[must_use]
    pub fn experiment(&self) -> &str {
        self.experiment
    }

    /// The name of the problem.
    #[must_use]
    pub fn problem(&self) -> &str {
        &self.label.problem
    }

    /// The name of the method, as the report shows it.
    #[must_use]
    pub fn method(&self) -> &str {
        &self.label.method
    }

    /// Where its constants came from: `paper` or `refined`. It is empty if the method needs none.
    #[must_use]
    pub fn constants(&self) -> &str {
        self.label.constants
    }

    /// The bounds, the counts, and why the search stopped.
    #[must_use]
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Whether the lower bound is above a value that the function is known to take. The rule or
    /// its constant is then not valid for this problem.
    #[must_use]
    pub fn is_refuted(&self) -> bool {
        // The paper's rules compute in floats, so their bounds hold only up to rounding.
        let with_rounding = |value: f64| value + 1e-11 * (1.0 + value.abs());
        self.known_value
            .is_some_and(|value| self.solution.lower_bound() > with_rounding(value))
    }

    /// Whether it reached the tolerance, with nothing known against its bounds.
    pub(crate) fn is_finished(&self) -> bool {
        self.solution.status() == Status::Converged && !self.is_refuted()
    }
}
