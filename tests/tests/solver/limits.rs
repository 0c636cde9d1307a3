//! Every stop has valid bounds, and says why it came.

use std::ops::ControlFlow;
use std::time::Duration;

use qbnb_core::strategy::BreadthFirst;
use qbnb_core::{Cancellation, Solver, Status};

use crate::common::{assert_encloses, bits, catalogued, in_one, in_two};

const KOWALIK: f64 = 3.075_056_038_492_378e-4;

#[test]
fn the_cube_limit_is_never_passed() {
    for (name, minimum) in [
        ("kowalik", KOWALIK),
        ("styblinski_tang5", -195.830_828_518_857_1),
    ] {
        for limit in [0, 1, 2, 7, 50] {
            let solution = Solver::new()
                .max_cubes(limit)
                .minimize(&catalogued(name))
                .unwrap();
            assert_eq!(solution.status(), Status::CubeLimit);
            assert!(
                solution.cubes() <= limit && solution.cubes() + 2 > limit,
                "{solution}"
            );
            assert_encloses(&solution, minimum);
        }
    }
}

#[test]
fn a_search_that_runs_on_after_each_stop_ends_as_an_unbroken_one() {
    let problem = catalogued("kowalik");
    let mut search = Solver::new().max_cubes(701).start(&problem).unwrap();
    let last = std::iter::repeat_with(|| search.run().unwrap())
        .inspect(|solution| assert_encloses(solution, KOWALIK))
        .find(|solution| solution.status() != Status::CubeLimit);
    assert_eq!(
        bits(&last.unwrap()),
        bits(&Solver::new().minimize(&problem).unwrap())
    );
}

#[test]
fn time_limits_cancellation_and_observers_stop_with_valid_bounds() {
    let problem = catalogued("kowalik");
    let timed = Solver::new()
        .time_limit(Duration::ZERO)
        .minimize(&problem)
        .unwrap();
    assert_eq!(timed.status(), Status::TimeLimit);
    assert_encloses(&timed, KOWALIK);

    let cancellation = Cancellation::new();
    let cancel_later = |progress: &qbnb_core::Progress<'_>| {
        assert!(progress.lower_bound() <= KOWALIK && KOWALIK <= progress.upper_bound());
        if progress.cubes() > 500 {
            cancellation.cancel();
        }
        ControlFlow::Continue(())
    };
    let cancelled = Solver::new()
        .cancellation(cancellation.clone())
        .minimize_with(&problem, cancel_later)
        .unwrap();
    let observed = Solver::new()
        .minimize_with(&problem, |_| ControlFlow::Break(()))
        .unwrap();
    assert!(cancelled.cubes() > 500 && observed.cubes() == 1);
    for solution in [cancelled, observed] {
        assert_eq!(solution.status(), Status::Cancelled);
        assert_encloses(&solution, KOWALIK);
    }
}

#[test]
fn short_of_memory_the_default_goes_deeper_where_breadth_first_stops() {
    let (problem, limit) = (catalogued("kowalik"), 24 << 10);
    let mut most_open = 0;
    let deeper = Solver::new()
        .memory_limit(limit)
        .minimize_with(&problem, |progress| {
            most_open = most_open.max(progress.open_cubes());
            ControlFlow::Continue(())
        });
    let deeper = deeper.unwrap();
    assert_eq!(deeper.status(), Status::Converged);
    // The edges alone take 16 bytes for each of four variables.
    assert!(most_open * 64 <= limit);
    let stopped = Solver::new()
        .memory_limit(limit)
        .strategy(BreadthFirst::default())
        .minimize(&problem)
        .unwrap();
    assert_eq!(stopped.status(), Status::MemoryLimit);
    for solution in [deeper, stopped] {
        assert_encloses(&solution, KOWALIK);
    }
}

#[test]
fn a_relative_tolerance_holds_for_the_whole_of_a_sum_whose_parts_cancel() {
    // Each well has depth 1e6, and the constant leaves a minimum of 1.
    let well = |x: qbnb_core::Traced| 1e6 * (x.powi(4) - 2.0 * x * x);
    let problem = in_two([-2.0..=3.0, -2.5..=2.0], |x, y| {
        well(x) + well(y) + 2_000_001.0
    });
    let solution = Solver::new()
        .tolerance(0.0)
        .relative_tolerance(1e-4)
        .minimize(&problem)
        .unwrap();
    assert!(
        solution.status() == Status::Converged && solution.gap() <= 1.0001e-4,
        "{solution}"
    );
    assert_encloses(&solution, 1.0);
}

#[test]
fn a_starting_point_gives_the_first_upper_bound() {
    let needle = in_one(0.0..=1.0, |x| {
        x * x - x * x.abs() - (-1e12 * (x - 0.71).powi(2)).exp()
    });
    let solution = Solver::new()
        .starting_point([0.71])
        .max_cubes(0)
        .minimize(&needle)
        .unwrap();
    assert!(solution.upper_bound() < -0.999, "{solution}");
}

#[test]
fn a_solution_prints_its_bounds_rounded_outward() {
    let solution = Solver::new()
        .minimize(&in_one(1.0..=2.0, |x| x / 3.0))
        .unwrap();
    assert_eq!(
        format!("{solution:.4}"),
        "converged after 1 cube\nminimum in [0.3333, 0.3334], proved under rounding\nat [1.0]"
    );
}
