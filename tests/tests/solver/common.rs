//! Helpers that the solver's tests share.

use std::ops::RangeInclusive;

use qbnb_core::{Problem, Solution, Solver, Status, Traced};

pub fn catalogued(name: &str) -> Problem {
    qbnb_problems::find(name).unwrap().problem().unwrap()
}

pub fn in_one(range: RangeInclusive<f64>, f: impl FnOnce(Traced) -> Traced) -> Problem {
    Problem::trace([range], |x| f(x[0])).unwrap()
}

pub fn in_two(
    ranges: [RangeInclusive<f64>; 2],
    f: impl FnOnce(Traced, Traced) -> Traced,
) -> Problem {
    Problem::trace(ranges, |x| f(x[0], x[1])).unwrap()
}

/// Solves under a budget of cubes, which stands for "promptly".
pub fn solve(problem: &Problem) -> Solution {
    Solver::new().max_cubes(300_000).minimize(problem).unwrap()
}

/// `minimum` is itself a rounded value, so it may miss the bounds by a few ulps.
#[track_caller]
pub fn assert_encloses(solution: &Solution, minimum: f64) {
    let slack = 4.0 * f64::EPSILON * minimum.abs();
    assert!(
        solution.lower_bound() <= minimum + slack && minimum - slack <= solution.upper_bound(),
        "{minimum} is outside the bounds: {solution}"
    );
}

#[track_caller]
pub fn assert_converges(problem: &Problem, minimum: f64) -> Solution {
    let solution = solve(problem);
    assert_eq!(solution.status(), Status::Converged, "{solution}");
    assert_encloses(&solution, minimum);
    assert!(
        solution.gap() <= 1e-8 && problem.domain().contains(solution.point()),
        "{solution}"
    );
    solution
}

/// Everything in a solution that no clock affects.
pub fn bits(solution: &Solution) -> (Status, u64, Vec<u64>) {
    let floats = [solution.lower_bound(), solution.upper_bound()]
        .into_iter()
        .chain(solution.point().iter().copied());
    (
        solution.status(),
        solution.cubes(),
        floats.map(f64::to_bits).collect(),
    )
}
