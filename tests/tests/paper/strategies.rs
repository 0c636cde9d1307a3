//! Every strategy reaches the minimum, the same way on any threads and after any stop.

use std::ops::ControlFlow;

use qbnb_core::rule::{Qbnb2, Qbnb23, Rule};
use qbnb_core::sampler::Centre;
use qbnb_core::strategy::{AlgorithmOne, BreadthFirst, DepthFirst, Strategy};
use qbnb_core::{Problem, Solution, Solver, Status};
use qbnb_problems::find;

use crate::{assert_solved, named};

fn summary(solution: &Solution) -> (String, Vec<u64>) {
    (
        solution.to_string(),
        solution
            .generations()
            .iter()
            .map(|generation| generation.cubes())
            .collect(),
    )
}

fn check(strategy: impl Strategy + Clone) {
    let (problem, minimum) = (named("shubert"), find("shubert").unwrap().minimum());
    assert_solved(
        &Solver::new()
            .strategy(strategy.clone())
            .minimize(&problem)
            .unwrap(),
        minimum,
    );

    let solver = Solver::new()
        .rule(Qbnb23::new(10_157.0, 71_520.0))
        .strategy(strategy);
    let whole = solver.clone().threads(1).minimize(&problem).unwrap();
    assert_solved(&whole, minimum);
    assert_eq!(
        summary(&solver.clone().threads(3).minimize(&problem).unwrap()),
        summary(&whole)
    );

    let in_stages = solve_in_stages(&solver.max_cubes(1500), &problem, minimum);
    assert_eq!(summary(&in_stages), summary(&whole));
}

/// Runs to the end, and goes through a checkpoint at each stop on the limit of cubes.
fn solve_in_stages<S: Strategy + Clone>(
    solver: &Solver<impl Rule<Problem>, Centre, S>,
    problem: &Problem,
    minimum: f64,
) -> Solution {
    let mut search = solver.start(problem).unwrap();
    loop {
        let solution = search.run().unwrap();
        if solution.status() != Status::CubeLimit {
            return solution;
        }
        assert!(solution.lower_bound() <= minimum && minimum <= solution.upper_bound() + 1e-12);
        let mut checkpoint = Vec::new();
        search.save(&mut checkpoint).unwrap();
        search = solver.resume(problem, &checkpoint[..]).unwrap();
    }
}

#[test]
fn algorithm_one() {
    check(AlgorithmOne::default());
}

#[test]
fn breadth_first() {
    check(BreadthFirst::default());
}

#[test]
fn depth_first() {
    check(DepthFirst::default());
}

#[test]
fn depth_first_finishes_in_memory_that_stops_breadth_first() {
    let problem = named("hartman3");
    let solver = Solver::new().rule(Qbnb2::new(3000.0)).memory_limit(1 << 18);
    let wide = solver
        .clone()
        .strategy(BreadthFirst::default())
        .minimize(&problem)
        .unwrap();
    assert_eq!(wide.status(), Status::MemoryLimit);

    let mut most_open = 0;
    let deep = solver
        .strategy(DepthFirst::default())
        .minimize_with(&problem, |progress| {
            most_open = most_open.max(progress.open_cubes());
            ControlFlow::Continue(())
        });
    assert_solved(&deep.unwrap(), find("hartman3").unwrap().minimum());
    assert!(most_open < 1000, "{most_open}");
}

#[test]
fn depth_first_resumes_exactly_from_crowded_levels() {
    let (problem, minimum) = (named("hartman3"), find("hartman3").unwrap().minimum());
    let solver = Solver::new()
        .rule(Qbnb2::new(4000.0))
        .strategy(DepthFirst::default());
    let mut most_open = 0;
    let whole = solver.minimize_with(&problem, |progress| {
        most_open = most_open.max(progress.open_cubes());
        ControlFlow::Continue(())
    });
    assert!(most_open > 10_000, "{most_open}");
    let in_stages = solve_in_stages(&solver.max_cubes(60_000), &problem, minimum);
    assert_eq!(summary(&in_stages), summary(&whole.unwrap()));
}
