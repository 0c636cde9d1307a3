//! A resumed search is the search that was stopped.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use qbnb_core::objective::Objective;
use qbnb_core::rule::{Cube, Guarantee, Qbnb2, Rule};
use qbnb_core::sampler::Centre;
use qbnb_core::strategy::{AlgorithmOne, BreadthFirst, DepthFirst, Strategy};
use qbnb_core::{BlackBox, Cancellation, Error, Problem, Solver, Status};
use qbnb_problems::cloud::{Cloud, KMeans, SecondOrder};

use crate::common::{
    assert_solved, assert_valid, exactly, known, saved, stopped, waves, waves_box,
};

/// Stops `solver` about twenty times, each time with another limit and thread count.
#[track_caller]
fn assert_resumes_exactly<O, R, S>(solver: Solver<R, Centre, S>, objective: &O, minimum: f64)
where
    O: Objective,
    R: Rule<O>,
    S: Strategy + Clone,
{
    let whole = solver.minimize(objective).unwrap();
    // Below the cost of one descent, a limit changes the order of the search.
    let least = if whole.cubes() < 4096 { 4 } else { 512 };
    let mut bytes = saved(&solver.start(objective).unwrap());
    for stops in 0.. {
        let limit = (whole.cubes() / 25).max(least) + stops % 7;
        let solver = solver
            .clone()
            .max_cubes(limit)
            .threads(1 + stops as usize % 3);
        let mut search = solver.resume(objective, &bytes[..]).unwrap();
        let solution = search.run().unwrap();
        assert_valid(&solution, minimum);
        if solution.status() != Status::CubeLimit {
            assert!(stops >= 3, "it stopped only {stops} times");
            return assert_eq!(exactly(&solution), exactly(&whole));
        }
        bytes = saved(&search);
    }
}

#[test]
fn every_strategy_goes_on_exactly() {
    for name in ["goldstein_price", "hartman6", "michalewicz5"] {
        let (problem, minimum) = known(name);
        let solver = Solver::new;
        assert_resumes_exactly(solver(), &problem, minimum);
        assert_resumes_exactly(solver().strategy(DepthFirst::default()), &problem, minimum);
        assert_resumes_exactly(
            solver().strategy(BreadthFirst::default()),
            &problem,
            minimum,
        );
        assert_resumes_exactly(
            solver().strategy(AlgorithmOne::default()),
            &problem,
            minimum,
        );
    }
}

#[test]
fn so_do_long_descents_a_dive_for_memory_and_a_relative_tolerance() {
    let solver = Solver::with_curvature(3000.0);
    assert_resumes_exactly(solver.clone(), &waves_box(), -2.0);
    assert_resumes_exactly(solver.memory_limit(600_000), &waves_box(), -2.0);
    let (problem, minimum) = known("michalewicz5");
    assert_resumes_exactly(Solver::new().relative_tolerance(1e-5), &problem, minimum);
}

#[test]
fn so_do_the_boxes_around_the_minimizers() {
    let solver = Solver::with_curvature(9.0)
        .tolerance(1e-2)
        .minimizers(1e-5, 10_000);
    assert_resumes_exactly(solver, &waves_box(), -2.0);
}

#[test]
fn so_does_k_means() {
    // The best three centres are the means of {0, 1, 3}, {10, 12} and {30}.
    let cloud = Cloud::new([[0.0], [1.0], [3.0], [10.0], [12.0], [30.0]]).unwrap();
    let problem = KMeans::new(&cloud, 3).unwrap();
    assert_resumes_exactly(
        Solver::new().rule(SecondOrder),
        &problem,
        (14.0 / 3.0 + 2.0) / 6.0,
    );
}

#[test]
fn a_stop_in_the_middle_of_a_batch_changes_nothing() {
    let (calls, cancellation) = (AtomicU64::new(0), Cancellation::new());
    let function = BlackBox::new(
        waves_box().domain().edges().iter().map(|e| e.lo()..=e.hi()),
        |x| {
            if calls.fetch_add(1, Ordering::Relaxed) % 97 == 96 {
                cancellation.cancel();
            }
            waves(x)
        },
    );
    let (function, plain) = (function.unwrap(), Solver::with_curvature(9.0));
    let solver = plain.clone().cancellation(cancellation.clone());
    let (mut search, mut stops) = (solver.start(&function).unwrap(), 0);
    while search.run().unwrap().status() == Status::Cancelled {
        cancellation.reset();
        (search, stops) = (
            solver.resume(&function, &saved(&search)[..]).unwrap(),
            stops + 1,
        );
    }
    assert!(stops > 5);
    assert_eq!(
        exactly(&search.solution().unwrap()),
        exactly(&plain.minimize(&waves_box()).unwrap())
    );
}

#[test]
fn a_save_after_every_step_changes_nothing() {
    let (problem, solver) = (known("shekel5").0, Solver::new());
    let mut search = solver.start(&problem).unwrap();
    while search
        .run_with(|_| ControlFlow::Break(()))
        .unwrap()
        .status()
        == Status::Cancelled
    {
        search = solver.resume(&problem, &saved(&search)[..]).unwrap();
    }
    assert_eq!(
        exactly(&search.solution().unwrap()),
        exactly(&solver.minimize(&problem).unwrap())
    );
}

#[test]
fn a_finished_search_is_done_until_more_is_asked_for() {
    for name in ["shubert", "michalewicz5", "sine_envelope2"] {
        let ((problem, minimum), loose) = (known(name), Solver::new().tolerance(0.1));
        let mut search = loose.start(&problem).unwrap();
        let (first, bytes) = (search.run().unwrap(), saved(&search));
        let again = loose.resume(&problem, &bytes[..]).unwrap().run().unwrap();
        assert_eq!(exactly(&again), exactly(&first));
        let tighter = Solver::new()
            .resume(&problem, &bytes[..])
            .unwrap()
            .run()
            .unwrap();
        assert_solved(&tighter, minimum);
        assert!(tighter.cubes() > first.cubes());
    }
}

#[test]
fn a_tighter_tolerance_starts_again_where_cubes_were_forgotten() {
    let function = waves_box();
    let loose = Solver::with_curvature(9.0)
        .tolerance(0.5)
        .memory_limit(20_000);
    let mut search = loose
        .strategy(DepthFirst::default())
        .start(&function)
        .unwrap();
    assert_eq!(search.run().unwrap().status(), Status::Converged);
    let resumed = Solver::with_curvature(9.0).resume(&function, &saved(&search)[..]);
    assert_solved(&resumed.unwrap().run().unwrap(), -2.0);
}

#[test]
fn another_strategy_takes_over() {
    let (problem, minimum) = known("hartman6");
    let solver = Solver::new().strategy(BreadthFirst::default());
    let mut search = solver
        .max_cubes(100)
        .resume(&problem, &stopped(&problem, 100)[..])
        .unwrap();
    search.run().unwrap();
    let solver = Solver::new().strategy(DepthFirst::default());
    assert_solved(
        &solver
            .resume(&problem, &saved(&search)[..])
            .unwrap()
            .run()
            .unwrap(),
        minimum,
    );
}

/// Takes any memo that it finds for a bound, leaves `memo`, and retires cubes of depth `deepest`.
#[derive(Clone)]
struct Credulous {
    name: &'static str,
    memo: f64,
    deepest: u32,
}

impl Rule<Problem> for Credulous {
    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let found = cube.memo();
        cube.set_memo(self.memo);
        // The longest pause has to pass through a checkpoint too.
        cube.pause(u32::MAX);
        if cube.depth() >= self.deepest {
            cube.retire();
        }
        let bound = cube.value(problem)? - 500.0 * cube.radius().powi(2);
        Ok(if self.memo.is_nan() {
            bound.max(found)
        } else {
            bound
        })
    }

    fn memo_name(&self) -> String {
        self.name.to_owned()
    }
}

#[test]
fn memos_go_only_to_a_rule_that_names_them_alike() {
    let (problem, minimum) = known("camelback");
    let status = |writer, reader| {
        let solver = |name, memo| {
            Solver::new().rule(Credulous {
                name,
                memo,
                deepest: u32::MAX,
            })
        };
        let mut search = solver(writer, 1e9).max_cubes(10).start(&problem).unwrap();
        search.run().unwrap();
        let resumed = solver(reader, f64::NAN).resume(&problem, &saved(&search)[..]);
        let solution = resumed.unwrap().run().unwrap();
        assert_valid(&solution, minimum);
        solution.status()
    };
    assert_eq!(status("a count", "a bound"), Status::Converged);
    assert_eq!(status("", ""), Status::Converged);
    assert_eq!(status("a bound", "a bound"), Status::Contradicted);
}

#[test]
fn a_better_rule_takes_up_the_cubes_that_another_gave_up() {
    let (problem, minimum) = known("camelback");
    let rule = Credulous {
        name: "",
        memo: 0.0,
        deepest: 6,
    };
    let mut search = Solver::new().rule(rule).start(&problem).unwrap();
    assert_eq!(search.run().unwrap().status(), Status::PrecisionLimit);
    let solution = Solver::new()
        .resume(&problem, &saved(&search)[..])
        .unwrap()
        .run()
        .unwrap();
    assert_solved(&solution, minimum);
    assert_eq!(solution.guarantee(), Guarantee::VALID_RULE);
}

#[test]
fn the_result_rests_on_what_every_rule_assumed() {
    let (problem, minimum) = known("camelback");
    let assuming = Solver::new().rule(Qbnb2::new(1000.0)).max_cubes(50);
    let mut search = assuming
        .resume(&problem, &stopped(&problem, 20)[..])
        .unwrap();
    search.run().unwrap();
    let solution = Solver::new()
        .resume(&problem, &saved(&search)[..])
        .unwrap()
        .run()
        .unwrap();
    assert_solved(&solution, minimum);
    assert_eq!(
        solution.guarantee(),
        Guarantee::STATED_CONSTANT.and(Guarantee::INTERIOR_MINIMIZER)
    );
}

#[test]
fn a_contradiction_stays() {
    let function = waves_box();
    let mut search = Solver::with_curvature(0.1).start(&function).unwrap();
    let first = search.run().unwrap();
    assert_eq!(first.status(), Status::Contradicted);
    let resumed = Solver::with_curvature(9.0).resume(&function, &saved(&search)[..]);
    assert_eq!(exactly(&resumed.unwrap().run().unwrap()), exactly(&first));
}
