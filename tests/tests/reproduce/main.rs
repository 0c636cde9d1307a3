//! The paper's experiments, through the library of `qbnb-bench`.

mod guests;
mod reference;
mod report;
mod snapshots;

use std::sync::LazyLock;

use qbnb_bench::{Experiment, Report, Study};

/// A study that takes seconds. Its clones share the refined constants, which are the slow part.
static QUICK: LazyLock<Study> = LazyLock::new(|| Study::new().max_cubes(4000).threads(1));

/// Every experiment under that study.
static REPORT: LazyLock<Report> = LazyLock::new(|| QUICK.run(Experiment::ALL).unwrap());

const DEFAULT_SOLVER: &str = "default solver";
