//! A search that notes every cube it bounds, for the figures that draw them.

use std::sync::Mutex;
use std::time::Duration;

use qbnb_core::arithmetic::Interval;
use qbnb_core::rule::{Batch, Cube, Inner, Rule};
use qbnb_core::strategy::BreadthFirst;
use qbnb_core::{Error, Problem};

use crate::error::StudyError;
use crate::run::{Label, Run};
use crate::runner::{Allowance, Runner};

/// A cube as its rule left it.
#[derive(Clone, Debug)]
pub(super) struct Seen {
    pub(super) depth: u32,
    pub(super) edges: Vec<Interval>,
    pub(super) sample: Vec<f64>,
    pub(super) value: f64,
    pub(super) bound: f64,
}

/// A breadth-first search with every cube that it bounded.
#[derive(Debug)]
pub(super) struct Watched {
    pub(super) run: Run,
    pub(super) cubes: Vec<Seen>,
}

impl Watched {
    const ALLOWANCE: Allowance = Allowance {
        cubes: 100_000,
        time: Duration::from_secs(60),
    };

    pub(super) fn search(
        runner: &mut Runner<'_>,
        label: Label,
        (problem, tolerance): (&Problem, f64),
        rule: impl Rule<Problem>,
    ) -> Result<Self, StudyError> {
        let seen = Mutex::new(Vec::new());
        let limited = runner.solver(Self::ALLOWANCE);
        let solver = limited
            .rule(Watcher { rule, seen: &seen })
            .strategy(BreadthFirst::default())
            .tolerance(tolerance)
            // So that the cubes are noted, and drawn, in the same order every time.
            .threads(1);
        let run = runner.record(label, None, || solver.minimize(problem))?;
        let cubes = seen.into_inner().unwrap_or_default();
        Ok(Self { run, cubes })
    }

    /// The best value at the end of the generation at `depth`.
    pub(super) fn upper_bound(&self, depth: u32) -> f64 {
        let generation = self.run.solution().generations().get(depth as usize);
        generation.map_or(f64::INFINITY, |generation| generation.upper_bound())
    }

    /// Whether `cube` outlived its generation.
    pub(super) fn keeps(&self, cube: &Seen) -> bool {
        cube.bound <= self.upper_bound(cube.depth)
    }
}

#[derive(Clone)]
struct Watcher<'a, R> {
    rule: R,
    seen: &'a Mutex<Vec<Seen>>,
}

impl<R: Rule<Problem>> Rule<Problem> for Watcher<'_, R> {
    fn wraps() -> Option<Inner<Self, impl Rule<Problem>>> {
        Some(Inner::at(
            |watcher| &watcher.rule,
            |watcher| &mut watcher.rule,
        ))
    }

    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        self.rule.bound(problem, cube)
    }

    fn bound_batch(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        self.rule.bound_batch(problem, batch)?;
        let cubes = (0..batch.len()).map(|row| {
            let (value, bound) = (batch.value(row), batch.bound(row));
            let cube = batch.cube(row);
            Seen {
                depth: cube.depth(),
                edges: cube.edges().collect(),
                sample: cube.sample().collect(),
                value,
                bound,
            }
        });
        if let Ok(mut seen) = self.seen.lock() {
            seen.extend(cubes);
        }
        Ok(())
    }
}
