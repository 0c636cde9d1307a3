//! Problems and checks that these tests share.

use qbnb_core::{BlackBox, CheckpointError, Error, Problem, Search, Solution, Solver, Status};

/// A problem of the catalogue, and its minimum.
pub fn known(name: &str) -> (Problem, f64) {
    let entry = qbnb_problems::find(name).unwrap();
    (entry.problem().unwrap(), entry.minimum())
}

/// sin 3x + cos 2y, whose curvature is at most 9 and whose minimum -2 it takes at twelve points.
pub fn waves(x: &[f64]) -> f64 {
    (3.0 * x[0]).sin() + (2.0 * x[1]).cos()
}

pub fn waves_box() -> BlackBox<'static> {
    BlackBox::new([-3.0..=3.0, -5.0..=5.0], waves).unwrap()
}

pub fn saved(search: &Search<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    search.save(&mut bytes).unwrap();
    bytes
}

/// The checkpoint of a default search that was stopped after at most `cubes` cubes.
pub fn stopped(problem: &Problem, cubes: u64) -> Vec<u8> {
    let mut search = Solver::new().max_cubes(cubes).start(problem).unwrap();
    assert_eq!(search.run().unwrap().status(), Status::CubeLimit);
    saved(&search)
}

#[track_caller]
pub fn refusal<T>(outcome: Result<T, Error>) -> CheckpointError {
    match outcome.err() {
        Some(Error::Checkpoint { cause, .. }) => cause,
        other => panic!("expected a refusal, not {other:?}"),
    }
}

/// The slack is for `minimum`, which is itself rounded, and for the rules in floats.
#[track_caller]
pub fn assert_valid(solution: &Solution, minimum: f64) {
    let slack = 1e-14 * minimum.abs().max(1.0);
    let (lower, upper) = (solution.lower_bound(), solution.upper_bound());
    assert!(
        lower <= minimum + slack && minimum - slack <= upper,
        "{minimum}: {solution}"
    );
}

#[track_caller]
pub fn assert_solved(solution: &Solution, minimum: f64) {
    assert_valid(solution, minimum);
    assert!(
        solution.status() == Status::Converged && solution.gap() <= 1e-8,
        "{solution}"
    );
}

/// The cubes, and the text, in which every float has all its digits.
pub fn exactly(solution: &Solution) -> String {
    let per_depth: Vec<u64> = solution
        .generations()
        .iter()
        .map(|generation| generation.cubes())
        .collect();
    format!(
        "{solution}\n{:?} {per_depth:?}",
        (solution.lower_bound(), solution.upper_bound())
    )
}
