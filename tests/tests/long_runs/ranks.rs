//! The protocol between ranks, on threads. `cargo test-mpi` runs it on processes.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use qbnb_core::objective::Objective;
use qbnb_core::rule::{Guarantee, Rule};
use qbnb_core::sampler::Centre;
use qbnb_core::strategy::{AlgorithmOne, BreadthFirst, DepthFirst, Strategy};
use qbnb_core::{BlackBox, Cancellation, Error, Solution, Solver, Status};
use qbnb_problems::cloud::{Cloud, KMeans, SecondOrder};
use tempfile::tempdir;

use crate::common::{assert_solved, assert_valid, exactly, known, saved, waves, waves_box};
use crate::threads::on_ranks;

/// With so loose a constant the search for `waves` lasts for many epochs.
const LOOSE: f64 = 5000.0;

/// The solution, which has to be the same on all ranks.
#[track_caller]
fn agreed(mut solutions: Vec<Solution>) -> Solution {
    let last = solutions.pop().unwrap();
    solutions
        .iter()
        .for_each(|other| assert_eq!(exactly(other), exactly(&last)));
    last
}

#[track_caller]
fn shared<O, R, S>(ranks: usize, solver: &Solver<R, Centre, S>, objective: &O) -> Solution
where
    O: Objective,
    R: Rule<O>,
    S: Strategy + Clone,
{
    agreed(on_ranks(ranks, |rank| {
        solver.clone().transport(rank).minimize(objective).unwrap()
    }))
}

#[test]
fn any_number_of_ranks_encloses_the_known_minima() {
    for name in [
        "branin",
        "shubert",
        "hartman6",
        "kowalik",
        "michalewicz50",
        "rosenbrock4_face",
    ] {
        let (problem, minimum) = known(name);
        for ranks in 1..=4 {
            let solution = shared(ranks, &Solver::new(), &problem);
            assert_solved(&solution, minimum);
            assert_eq!(solution.guarantee(), Guarantee::Proved);
            let point: Vec<_> = solution.point().iter().map(|&x| x.into()).collect();
            assert!(problem.enclose(&point).unwrap().0.lo() <= solution.upper_bound());
        }
    }
}

#[test]
fn any_rule_and_strategy_will_do() {
    let (solver, function) = (Solver::with_curvature(500.0), waves_box());
    assert_solved(
        &shared(
            3,
            &solver.clone().strategy(DepthFirst::default()),
            &function,
        ),
        -2.0,
    );
    assert_solved(
        &shared(
            3,
            &solver.clone().strategy(BreadthFirst::default()),
            &function,
        ),
        -2.0,
    );
    assert_solved(
        &shared(
            3,
            &solver.clone().strategy(AlgorithmOne::default()),
            &function,
        ),
        -2.0,
    );
    assert_solved(
        &shared(
            3,
            &solver.tolerance(0.0).relative_tolerance(4e-9),
            &function,
        ),
        -2.0,
    );

    // Three pairs, each with its points at distance 1 from their mean.
    let cloud = Cloud::new([[0.0], [2.0], [10.0], [12.0], [30.0], [32.0]]).unwrap();
    assert_solved(
        &shared(
            3,
            &Solver::new().rule(SecondOrder),
            &KMeans::new(&cloud, 3).unwrap(),
        ),
        1.0,
    );
}

#[test]
fn a_lopsided_tree_gives_every_rank_work() {
    let outcomes = on_ranks(4, |rank| {
        let calls = AtomicU64::new(0);
        // All that is hard lies in one corner, a millionth of the box.
        let bowl = BlackBox::new([0.0..=1000.0, 0.0..=1000.0], |x| {
            calls.fetch_add(1, Ordering::Relaxed);
            (x[0] - 0.3).powi(2) + (x[1] - 0.6).powi(2)
        });
        let solver = Solver::with_curvature(LOOSE).transport(rank);
        (
            solver.minimize(&bowl.unwrap()).unwrap(),
            calls.load(Ordering::Relaxed),
        )
    });
    for (solution, calls) in outcomes {
        assert_solved(&solution, 0.0);
        assert!(calls > 1000, "{calls} of {}", solution.cubes());
    }
}

#[test]
fn the_limit_on_cubes_is_for_all_together() {
    for limit in [0, 1, 3, 100, 20_000] {
        let solution = shared(
            4,
            &Solver::with_curvature(LOOSE).max_cubes(limit),
            &waves_box(),
        );
        assert_valid(&solution, -2.0);
        assert_eq!(solution.status(), Status::CubeLimit);
        assert!(
            (limit * 9 / 10..=limit).contains(&solution.cubes()),
            "{solution}"
        );
    }
}

#[test]
fn any_one_rank_stops_all() {
    for status in [Status::TimeLimit, Status::Cancelled, Status::MemoryLimit] {
        let solution = agreed(on_ranks(3, |rank| {
            let (is_last, solver) = (rank.rank == 2, Solver::with_curvature(1e9).transport(rank));
            let cancellation = Cancellation::new();
            cancellation.cancel();
            let solver = match status {
                _ if !is_last => solver,
                Status::TimeLimit => solver.time_limit(Duration::from_millis(5)),
                Status::Cancelled => solver.cancellation(cancellation),
                _ => solver.memory_limit(1000),
            };
            solver.minimize(&waves_box()).unwrap()
        }));
        assert_valid(&solution, -2.0);
        assert_eq!(solution.status(), status);
    }
    let solution = agreed(on_ranks(3, |rank| {
        let (is_last, solver) = (rank.rank == 2, Solver::with_curvature(1e9).transport(rank));
        let flow = if is_last {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        };
        solver.minimize_with(&waves_box(), |_| flow).unwrap()
    }));
    assert_eq!(solution.status(), Status::Cancelled);
}

#[test]
fn an_error_on_one_rank_stops_all_and_loses_no_cube() {
    on_ranks(3, |rank| {
        let (is_faulty, calls) = (rank.rank == 1, AtomicU64::new(0));
        let function = BlackBox::fallible([-3.0..=3.0, -5.0..=5.0], |x| {
            let fails = is_faulty && calls.fetch_add(1, Ordering::Relaxed) == 500;
            if fails {
                Err("the licence server is down")
            } else {
                Ok(waves(x))
            }
        });
        let function = function.unwrap();
        let mut search = Solver::with_curvature(LOOSE)
            .transport(rank)
            .start(&function)
            .unwrap();
        let error = search.run().unwrap_err();
        assert!(error.to_string().contains("licence server"), "{error}");
        assert_eq!(
            matches!(error.cause(), Error::RankFailed { rank: 1, .. }),
            !is_faulty
        );
        assert_valid(error.solution().unwrap(), -2.0);
        assert_solved(&search.run().unwrap(), -2.0);
    });
}

#[test]
fn a_contradiction_reaches_every_rank() {
    let solution = shared(3, &Solver::with_curvature(1.0), &waves_box());
    assert_eq!(
        (solution.status(), solution.lower_bound()),
        (Status::Contradicted, f64::NEG_INFINITY)
    );
}

#[test]
fn ranks_that_differ_do_not_start() {
    let errors = |program: fn(usize) -> (&'static str, f64)| {
        on_ranks(3, |rank| {
            let (name, tolerance) = program(rank.rank);
            let solver = Solver::new().tolerance(tolerance).transport(rank);
            solver.minimize(&known(name).0).unwrap_err().to_string()
        })
    };
    assert_eq!(
        errors(|rank| (["shekel5", "shekel7"][rank / 2], 0.1)),
        ["ranks 0 and 2 differ in their function"; 3]
    );
    assert_eq!(
        errors(|rank| ("branin", rank as f64)),
        ["ranks 0 and 1 differ in their settings"; 3]
    );
    let invalid = errors(|rank| ("branin", 1.0 - rank as f64));
    assert!(
        invalid
            .iter()
            .all(|error| error.contains("the tolerance is -1.0")),
        "{invalid:?}"
    );
}

#[test]
fn a_checkpoint_opens_on_any_number_of_ranks() {
    let (directory, (problem, minimum)) = (tempdir().unwrap(), known("michalewicz50"));
    let solver = Solver::new().checkpoint(directory.path().join("run"));
    let mut before = shared(1, &solver.clone().max_cubes(100), &problem);
    for ranks in [4, 2, 1, 3] {
        let opened = shared(ranks, &solver.clone().max_cubes(0), &problem);
        assert_eq!(
            (opened.cubes(), opened.lower_bound()),
            (before.cubes(), before.lower_bound())
        );
        before = shared(ranks, &solver.clone().max_cubes(200), &problem);
        assert_valid(&before, minimum);
        assert!(before.cubes() > opened.cubes());
    }
    let loose = shared(2, &solver.clone().tolerance(1e-2), &problem);
    assert_eq!(loose.status(), Status::Converged);
    assert_solved(&shared(3, &solver, &problem), minimum);
}

#[test]
fn a_large_share_reaches_rank_0_whole() {
    let (function, solver) = (waves_box(), Solver::with_curvature(1e9));
    let outcomes = on_ranks(2, |rank| {
        let mut search = solver
            .clone()
            .max_cubes(400_000)
            .transport(rank)
            .start(&function)
            .unwrap();
        search.run().unwrap();
        (saved(&search), search.progress().open_cubes())
    });
    assert!(outcomes[1].0.is_empty());
    let resumed = solver.resume(&function, &outcomes[0].0[..]).unwrap();
    assert_eq!(resumed.progress().open_cubes(), outcomes[0].1);
}

#[test]
fn a_lost_rank_never_gives_convergence_and_the_checkpoint_goes_on() {
    let function = waves_box();
    for fatal_exchange in 3..18 {
        let directory = tempdir().unwrap();
        let solver = |curvature| {
            Solver::with_curvature(curvature)
                .checkpoint(directory.path().join("run"))
                .starting_point([1.0, 1.0])
        };
        on_ranks(3, |mut rank| {
            if rank.rank == 2 {
                rank.fatal_exchange = fatal_exchange;
            }
            let solver = solver(1e9).checkpoint_interval(Duration::ZERO);
            let mut search = solver.transport(rank).start(&function).unwrap();
            for _ in 0..2 {
                let error = search.run().unwrap_err();
                assert!(matches!(error.cause(), Error::Transport(_)), "{error}");
                assert_eq!(error.solution().unwrap().status(), Status::Failed);
                assert_valid(error.solution().unwrap(), -2.0);
            }
            assert!(search.save(Vec::new()).is_err());
        });
        // A lost cube would show as a lost minimiser.
        let solution = solver(9.0)
            .minimizers(1e-3, 100_000)
            .minimize(&function)
            .unwrap();
        assert_solved(&solution, -2.0);
        assert_eq!(solution.minimizers().unwrap().regions().len(), 12);
    }
}

#[test]
fn every_rank_gets_every_minimizer() {
    let solver = Solver::new().minimizers(1e-6, 1000);
    for (name, count) in [("shubert", 18), ("concave_rastrigin3_corner", 8)] {
        let solution = shared(3, &solver, &known(name).0);
        let minimizers = solution.minimizers().unwrap();
        assert_eq!(
            minimizers
                .regions()
                .iter()
                .filter(|region| region.is_unique())
                .count(),
            count
        );
        assert!(minimizers.is_resolved() && minimizers.regions().len() == count);
    }
}
