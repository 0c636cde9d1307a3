//! What each part of the default rule contributes: the corpus without it, as a Markdown table.

use std::time::Instant;

use qbnb_core::rule::{
    AffineBound, Auto, Batch, Concavity, Cube, GaussNewton, Inner, IntervalNewton, IntervalQbnb2,
    IntervalValue, MeanValue, Monotonicity, Paced, Propagation, QuadraticModel, Rule,
    SectionMeanValue, SmearSplit, Then, Watched,
};
use qbnb_core::{Error, Problem, Solver, Status};
use qbnb_problems::{Entry, Group, catalogue};

const PARTS: [&str; 17] = [
    "IntervalValue",
    "Monotonicity",
    "MeanValue",
    "SectionMeanValue",
    "GaussNewton",
    "SmearSplit",
    "Concavity",
    "IntervalQbnb2",
    "QuadraticModel",
    "IntervalNewton",
    "Paced",
    "Propagation",
    "AffineBound",
    "Watched",
    "the dive",
    "the local search",
    "separation",
];
const MAX_CUBES: u64 = 1_000_000;

/// A stage that can be switched off.
#[derive(Clone)]
struct Optional<R>(Option<R>);

impl<R: Rule<Problem>> Rule<Problem> for Optional<R> {
    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.alone(|batch| self.bound_batch(problem, batch))
    }

    fn bound_batch(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        self.0
            .as_ref()
            .map_or(Ok(()), |rule| rule.bound_batch(problem, batch))
    }
}

/// [`Auto`] without the part of this name.
#[derive(Clone)]
struct Without(&'static str, Auto);

impl Rule<Problem> for Without {
    fn wraps() -> Option<Inner<Self, impl Rule<Problem>>> {
        Some(Inner::at(|rule| &rule.1, |rule| &mut rule.1))
    }

    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.alone(|batch| self.bound_batch(problem, batch))
    }

    fn bound_batch(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        macro_rules! stages {
            ($stage:ident) => { Optional((self.0 != stringify!($stage)).then_some($stage)) };
            ($stage:ident, $($rest:ident),+) => { Then(stages!($stage), stages!($($rest),+)) };
        }
        let first = stages!(
            IntervalValue,
            Monotonicity,
            MeanValue,
            SectionMeanValue,
            GaussNewton,
            SmearSplit
        );
        let second = stages!(Concavity, IntervalQbnb2, QuadraticModel, IntervalNewton);
        if self.0 == "Paced" {
            Then(first, second).bound_batch(problem, batch)?;
        } else {
            Then(first, Paced(second)).bound_batch(problem, batch)?;
        }
        if self.0 == "Watched" {
            batch.pack();
            return Then(Propagation, AffineBound).bound_batch(problem, batch);
        }
        if self.0 != "Propagation" {
            Watched::new("propagation", 1.0, Propagation).bound_batch(problem, batch)?;
        }
        if self.0 != "AffineBound" {
            Watched::new("affine", 2.0, AffineBound).bound_batch(problem, batch)?;
        }
        Ok(())
    }

    fn improve(
        &self,
        problem: &Problem,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<Option<f64>, Error> {
        if self.0 == "the local search" {
            Ok(None)
        } else {
            Auto.improve(problem, point, tolerance)
        }
    }

    fn guess(&self, problem: &Problem, upper_bound: f64) -> Result<Option<Vec<f64>>, Error> {
        if self.0 == "the dive" {
            Ok(None)
        } else {
            Auto.guess(problem, upper_bound)
        }
    }

    fn separates(&self) -> bool {
        self.0 != "separation"
    }
}

/// The cubes, the least time of a few runs, and whether the search came to an end.
fn measure(entry: &Entry, part: &'static str) -> (f64, f64, bool) {
    let solver = Solver::new()
        .threads(1)
        .max_cubes(MAX_CUBES)
        .rule(Without(part, Auto));
    let (first_started, mut least) = (Instant::now(), f64::INFINITY);
    loop {
        let started = Instant::now();
        let solution = solver.minimize(&entry.problem().unwrap()).unwrap();
        least = least.min(started.elapsed().as_secs_f64());
        if first_started.elapsed().as_millis() >= 20 {
            return (
                solution.cubes() as f64,
                least,
                solution.status() != Status::CubeLimit,
            );
        }
    }
}

fn main() {
    let is_measured = |entry: &&Entry| {
        entry.is_in(Group::Corpus)
            || entry.is_in(Group::HeldOut)
            || ["eggholder5", "epidemic"].contains(&entry.name())
    };
    let entries: Vec<_> = catalogue().iter().filter(is_measured).collect();
    println!("| Without | Cubes | Time | Most cubes, on | Unfinished |\n|---|--:|--:|---|--:|");
    for part in PARTS {
        // Each ratio is against the whole rule, measured just before.
        let ratios: Vec<_> = entries
            .iter()
            .map(|entry| {
                let (whole, without) = (measure(entry, "nothing"), measure(entry, part));
                (
                    entry.name(),
                    without.0 / whole.0,
                    without.1 / whole.1,
                    without.2,
                )
            })
            .collect();
        let mean = |logs: f64| (logs / ratios.len() as f64).exp();
        let cubes = mean(ratios.iter().map(|ratio| ratio.1.ln()).sum());
        let time = mean(ratios.iter().map(|ratio| ratio.2.ln()).sum());
        let (name, most, ..) = ratios.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        let unfinished = ratios.iter().filter(|ratio| !ratio.3).count();
        println!("| {part} | {cubes:.2} | {time:.2} | {most:.1} on {name} | {unfinished} |");
    }
}
