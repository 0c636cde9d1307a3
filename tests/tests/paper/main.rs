//! The paper's rules and strategies, black boxes, and the audit of a rule.

mod audit;
mod black_box;
mod contradictions;
mod counts;
mod strategies;
mod validity;

use qbnb_core::{Problem, Solution, Status};

fn named(name: &str) -> Problem {
    qbnb_problems::find(name).unwrap().problem().unwrap()
}

/// Asserts convergence, with bounds that hold `minimum` up to rounding.
#[track_caller]
fn assert_solved(solution: &Solution, minimum: f64) {
    let rounding = 1e-12 * (1.0 + minimum.abs());
    assert_eq!(solution.status(), Status::Converged, "{solution}");
    assert!(
        solution.lower_bound() <= minimum + rounding
            && minimum - rounding <= solution.upper_bound(),
        "{minimum} is not in {solution}"
    );
}
