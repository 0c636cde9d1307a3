//! A search that meets a limit says so if its rule kept it from separating a sum.

use std::time::Duration;

use qbnb_core::rule::{Auto, Cube, PartByPart, Rule, Then};
use qbnb_core::{Error, Problem, Solution, Solver, Status, Traced};

/// A rule that bounds nothing.
#[derive(Clone)]
struct Silent {
    separates: bool,
}

impl Rule<Problem> for Silent {
    fn bound(&self, _: &Problem, _: &mut Cube<'_>) -> Result<f64, Error> {
        Ok(f64::NEG_INFINITY)
    }

    fn separates(&self) -> bool {
        self.separates
    }
}

const WHOLE: Silent = Silent { separates: false };
const IN_PARTS: Silent = Silent { separates: true };

fn ripples(x: Traced, y: Traced) -> Traced {
    (3.0 * x + y).sin() * (2.0 * y).cos() + 0.1 * (x * x + y * y)
}

/// A sum of `parts` terms, each in two variables of its own.
fn sum(parts: usize) -> Problem {
    Problem::trace(vec![-4.0..=5.0; 2 * parts], |x| {
        x.chunks(2).map(|pair| ripples(pair[0], pair[1])).sum()
    })
    .unwrap()
}

#[track_caller]
fn assert_notice(solution: &Solution, status: Status, parts: Option<usize>) {
    assert_eq!(solution.status(), status);
    assert_eq!(solution.unseparated_parts(), parts);
    let text = solution.to_string();
    let notices: Vec<_> = text.lines().filter(|line| line.contains("parts")).collect();
    let expected = parts.map(|parts| {
        format!(
            "the function is a sum of {parts} independent parts, which the rule does not say it \
             can minimise one by one: see `Rule::separates` and `rule::PartByPart`"
        )
    });
    assert_eq!(notices, Vec::from_iter(&expected));
}

#[test]
fn following_the_notice_solves_the_problem_within_the_same_limit() {
    let (problem, solver) = (sum(12), Solver::new().max_cubes(10_000));
    let whole = solver.clone().rule(Then(Auto, WHOLE)).minimize(&problem);
    assert_notice(&whole.unwrap(), Status::CubeLimit, Some(12));
    let in_parts = solver
        .rule(Then(Auto, PartByPart(WHOLE)))
        .minimize(&problem);
    assert_notice(&in_parts.unwrap(), Status::Converged, None);
}

#[test]
fn the_limits_on_memory_and_time_give_it_too() {
    let (problem, solver) = (sum(3), Solver::new().rule(WHOLE));
    let solution = solver.memory_limit(10_000).minimize(&problem);
    assert_notice(&solution.unwrap(), Status::MemoryLimit, Some(3));

    let (problem, limit) = (sum(40), Duration::from_millis(50));
    let solver = Solver::new().rule(Then(Auto, WHOLE)).time_limit(limit);
    let mut search = solver.start(&problem).unwrap();
    // A busy machine can use up a whole run before its first turn.
    let mut runs = (0..100).map(|_| search.run().unwrap());
    let solution = runs.find(|solution| solution.unseparated_parts().is_some());
    assert_notice(&solution.unwrap(), Status::TimeLimit, Some(40));
}

#[test]
fn a_search_with_no_time_does_not_stay_to_count() {
    let solver = Solver::new().rule(WHOLE).time_limit(Duration::ZERO);
    assert_notice(&solver.minimize(&sum(3)).unwrap(), Status::TimeLimit, None);
}

#[test]
fn there_is_none_if_the_rule_separates_or_the_function_does_not() {
    let solver = Solver::new().max_cubes(50);
    let separated = solver.clone().rule(IN_PARTS).minimize(&sum(3));
    assert_notice(&separated.unwrap(), Status::CubeLimit, None);
    let one_part = solver.rule(WHOLE).minimize(&sum(1));
    assert_notice(&one_part.unwrap(), Status::CubeLimit, None);
}

#[test]
fn it_outlasts_a_checkpoint_and_goes_once_the_search_converges() {
    let (problem, solver) = (sum(2), Solver::new().rule(Then(Auto, WHOLE)).max_cubes(40));
    let (mut first, mut saved) = (solver.start(&problem).unwrap(), Vec::new());
    assert_notice(&first.run().unwrap(), Status::CubeLimit, Some(2));
    first.save(&mut saved).unwrap();

    let mut search = solver.resume(&problem, &saved[..]).unwrap();
    assert_notice(&search.run().unwrap(), Status::CubeLimit, Some(2));
    let mut runs = std::iter::repeat_with(|| search.run().unwrap());
    let last = runs.find(|solution| solution.status() != Status::CubeLimit);
    assert_notice(&last.unwrap(), Status::Converged, None);
}
