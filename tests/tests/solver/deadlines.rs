//! A stop reaches every phase of a search, and the search goes on from there. No test is timed: each
//! waits until the deadline has long passed, and looks at what was done after that.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use qbnb_core::objective::{Objective, Order};
use qbnb_core::rule::{Auto, Batch, Cube, Inner, Qbnb2, Refined, Rule};
use qbnb_core::{BlackBox, Cancellation, Deadline, Error, Problem, Solver, Status, Traced};

use crate::common::{assert_encloses, bits, catalogued};

/// Throws `switch`, and returns when the current deadline has taken effect.
fn cancel_and_wait(switch: &Cancellation) {
    switch.cancel();
    while Deadline::current().check().is_ok() {
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn after_the_deadline<T>(work: impl FnOnce() -> T) -> T {
    let switch = Cancellation::new();
    Deadline::new(None, Some(switch.clone())).apply(|| {
        cancel_and_wait(&switch);
        work()
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Separation,
    Preparation,
    LocalSearch,
    Bounding,
}

/// A rule that is cancelled when it first comes to a phase.
#[derive(Clone)]
struct Stopped<'a, R> {
    rule: R,
    phase: Phase,
    switch: Cancellation,
    visits: &'a AtomicUsize,
}

impl<R> Stopped<'_, R> {
    fn enter(&self, phase: Phase) {
        if phase == self.phase && self.visits.fetch_add(1, Ordering::Relaxed) == 0 {
            cancel_and_wait(&self.switch);
        }
    }
}

impl<R: Rule<Problem>> Rule<Problem> for Stopped<'_, R> {
    fn wraps() -> Option<Inner<Self, impl Rule<Problem>>> {
        Some(Inner::at(
            |stopped| &stopped.rule,
            |stopped| &mut stopped.rule,
        ))
    }

    fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
        self.rule.bound(problem, cube)
    }

    fn bound_batch(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        self.enter(Phase::Bounding);
        self.rule.bound_batch(problem, batch)
    }

    fn prepare(&mut self, problem: &Problem) -> Result<(), Error> {
        self.enter(Phase::Preparation);
        self.rule.prepare(problem)
    }

    fn improve(&self, problem: &Problem, x: &mut [f64], gain: f64) -> Result<Option<f64>, Error> {
        self.enter(Phase::LocalSearch);
        self.rule.improve(problem, x, gain)
    }

    fn separates(&self) -> bool {
        self.enter(Phase::Separation);
        self.rule.separates()
    }
}

fn stopped_in<R>(
    phase: Phase,
    rule: R,
    visits: &AtomicUsize,
) -> (Solver<Stopped<'_, R>>, Cancellation) {
    let switch = Cancellation::new();
    let rule = Stopped {
        rule,
        phase,
        switch: switch.clone(),
        visits,
    };
    (
        Solver::new().rule(rule).cancellation(switch.clone()),
        switch,
    )
}

/// The mean square distance of x + y to n even steps of [0, 1), plus a well around y = 1/4.
fn long_fit(n: u32) -> (Problem, f64) {
    let problem = Problem::trace([-1.0..=2.0, -1.0..=1.5], |x| {
        let distance = |k| (x[0] + x[1] - f64::from(k) / f64::from(n)).powi(2);
        (0..n).map(distance).sum::<Traced>() / f64::from(n) + (x[1] - 0.25).cosh()
    });
    let variance = (1.0 - f64::from(n).powi(-2)) / 12.0;
    (problem.unwrap(), variance + 1.0)
}

/// A sum whose weights are the powers of 0.999. Its minimum is their sum, at 0.3 on every axis.
fn discounted(n: i32) -> (Problem, f64) {
    let problem = Problem::trace(vec![-1.0..=2.0; n as usize], |x| {
        let add = |sum: Traced, &v: &Traced| 0.999 * sum + (v - 0.3).cosh();
        x.iter().fold(Traced::from(0.0), add)
    });
    let weights = (0..n).fold(0.0, |sum, _| 0.999 * sum + 1.0);
    (problem.unwrap(), weights)
}

#[track_caller]
fn assert_near(solution: &qbnb_core::Solution, minimum: f64) {
    let slack = 1e-12 * minimum.abs();
    assert!(solution.lower_bound() <= minimum + slack, "{solution}");
    assert!(solution.upper_bound() >= minimum - slack, "{solution}");
}

#[test]
fn a_build_that_is_broken_off_leaves_nothing_behind() {
    let (problem, at) = (long_fit(20_000).0, [0.5_f64, 0.25]);
    let is_broken_off = |work: &dyn Fn() -> Result<(), Error>| {
        assert!(matches!(after_the_deadline(work), Err(Error::Interrupted)));
        work().unwrap();
    };
    is_broken_off(&|| problem.value(&at).map(drop));
    is_broken_off(&|| problem.gradient(&at).map(drop));
    is_broken_off(&|| problem.hessian(&at).map(drop));
    is_broken_off(&|| problem.third_derivatives(&at).map(drop));
    let hessian = problem.hessian(&at).unwrap();
    assert!((hessian[(0, 1)] - 2.0).abs() < 1e-9 && (hessian[(1, 1)] - 3.0).abs() < 1e-9);

    let refined = after_the_deadline(|| catalogued("shekel5").refined_lipschitz(Order::Second));
    assert!(matches!(refined, Err(Error::Interrupted)));
}

#[test]
fn a_search_stops_in_each_phase_and_goes_on_from_there() {
    use Phase::{Bounding, LocalSearch, Preparation, Separation};
    let cases: [fn() -> (Problem, f64); 2] = [|| long_fit(20_000), || discounted(3000)];
    for case in cases {
        for phase in [Separation, Preparation, LocalSearch, Bounding] {
            let ((problem, minimum), visits) = (case(), AtomicUsize::new(0));
            let (solver, switch) = stopped_in(phase, Auto, &visits);
            let mut search = solver.start(&problem).unwrap();
            let stopped = search.run().unwrap();
            assert_eq!(stopped.status(), Status::Cancelled, "{phase:?}");
            assert!(stopped.cubes() <= 1 && problem.domain().contains(stopped.point()));
            assert_near(&stopped, minimum);

            let mut saved = Vec::new();
            search.save(&mut saved).unwrap();
            switch.reset();
            let limited = Solver::new().max_cubes(100_000);
            let mut resumed = limited.resume(&problem, &saved[..]).unwrap();
            for solution in [resumed.run().unwrap(), search.run().unwrap()] {
                assert_eq!(solution.status(), Status::Converged, "{phase:?}");
                assert_near(&solution, minimum);
            }
        }
    }
}

#[test]
fn a_rule_that_was_not_prepared_in_time_is_prepared_by_the_next_run() {
    let (problem, visits) = (catalogued("hartman3"), AtomicUsize::new(0));
    let (solver, switch) = stopped_in(Phase::Preparation, Qbnb2::new(Refined), &visits);
    let mut search = solver.start(&problem).unwrap();
    assert_eq!(search.run().unwrap().cubes(), 0);
    switch.reset();
    let unbroken = Solver::new().rule(Qbnb2::new(Refined)).minimize(&problem);
    assert_eq!(bits(&search.run().unwrap()), bits(&unbroken.unwrap()));
}

#[test]
fn a_slow_function_is_not_called_again_after_the_deadline() {
    let (switch, calls) = (Cancellation::new(), AtomicUsize::new(0));
    let function = BlackBox::new([0.0..=6.0, 1.0..=2.0], |x| {
        let call = calls.fetch_add(1, Ordering::Relaxed) + 1;
        if call <= 60 {
            std::thread::sleep(Duration::from_millis(2));
        }
        if call == 60 {
            cancel_and_wait(&switch);
        }
        x[0].sin() + x[1]
    });
    let (function, solver) = (function.unwrap(), Solver::with_curvature(50.0).threads(1));
    let solver = solver.tolerance(1e-4).cancellation(switch.clone());
    let mut search = solver.start(&function).unwrap();
    let stopped = search.run().unwrap();
    assert_eq!(stopped.status(), Status::Cancelled);
    assert_eq!(calls.load(Ordering::Relaxed), 60);
    switch.reset();
    let finished = search.run().unwrap();
    assert_eq!(finished.status(), Status::Converged);
    assert!(stopped.lower_bound() <= 0.0 && finished.lower_bound() <= 0.0);
}

#[test]
fn a_closure_that_uses_a_problem_of_its_own_is_not_interrupted_in_it() {
    let (switch, inner) = (Cancellation::new(), long_fit(20_000).0);
    let function = BlackBox::new([0.0..=1.0, 0.0..=1.0], |x| {
        cancel_and_wait(&switch);
        inner.gradient(x).unwrap()[0]
    });
    let solver = Solver::with_curvature(1.0).cancellation(switch.clone());
    let solution = solver.memory_limit(1 << 10).minimize(&function.unwrap());
    assert_eq!(solution.unwrap().status(), Status::Cancelled);
}

#[test]
fn runs_that_are_too_short_for_one_piece_of_work_get_through_it_in_the_end() {
    #[derive(Clone)]
    struct SlowToPrepare;

    impl Rule<Problem> for SlowToPrepare {
        fn bound(&self, problem: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
            Auto.bound(problem, cube)
        }

        fn prepare(&mut self, _: &Problem) -> Result<(), Error> {
            std::thread::sleep(Duration::from_millis(70));
            Deadline::current().check()
        }
    }

    let solver = Solver::new().time_limit(Duration::from_millis(10));
    let problem = catalogued("branin");
    let mut search = solver.rule(SlowToPrepare).start(&problem).unwrap();
    assert!((0..200).any(|_| search.run().unwrap().cubes() > 0));
}

#[test]
fn a_stop_before_any_point_has_a_value_gives_infinite_bounds() {
    struct NeverDone(Problem);

    impl Objective for NeverDone {
        fn domain(&self) -> &qbnb_core::Domain {
            self.0.domain()
        }

        fn evaluate(&self, _: &[f64]) -> Result<f64, Error> {
            loop {
                Deadline::current().check()?;
                std::thread::sleep(Duration::from_millis(5));
            }
        }
    }

    let solver = Solver::with_curvature(1.0).time_limit(Duration::from_millis(1));
    let solution = solver.minimize(&NeverDone(catalogued("branin"))).unwrap();
    assert_eq!(solution.status(), Status::TimeLimit);
    assert_eq!(solution.lower_bound(), f64::NEG_INFINITY);
    assert_eq!(solution.upper_bound(), f64::INFINITY);
    assert!(solution.to_string().contains("[-inf, inf]"), "{solution}");
}

#[test]
fn the_parts_of_a_discounted_sum_do_not_grow_with_it() {
    let size = |n| -> usize {
        let parts = discounted(n).0.parts().unwrap();
        format!("{parts:?}")
            .split("operations: ")
            .skip(1)
            .map(leading_number)
            .sum()
    };
    assert!(size(4000) < 5 * size(1000), "{} {}", size(4000), size(1000));
    let (problem, minimum) = discounted(8000);
    let solution = Solver::new().minimize(&problem).unwrap();
    assert_eq!(solution.status(), Status::Converged);
    assert_near(&solution, minimum);
}

fn leading_number(text: &str) -> usize {
    text.split(',').next().unwrap().parse().unwrap()
}

/// Σ (cosh(aₖ·x - bₖ) - 1) over many rows, which vanishes at x = (1/2, …).
fn dense_rows(rows: usize, n: usize) -> Problem {
    let entry = |k: usize, j: usize| (((k * 13 + j * 29) as f64).powi(2) * 0.61).cos();
    Problem::trace(vec![-0.5..=2.0; n], |x| {
        let row = |k| (0..n).map(|j| (x[j] - 0.5) * entry(k, j)).sum::<Traced>();
        (0..rows).map(|k| row(k).cosh() - 1.0).sum::<Traced>() + 0.1 * x[0] * x[1]
            - 0.1 * x[1] * x[0]
    })
    .unwrap()
}

#[test]
fn the_default_rule_goes_without_derivatives_that_do_not_fit() {
    let solve = |problem: &Problem, limit: usize| {
        let solver = Solver::new().memory_limit(limit).max_cubes(15);
        let solution = solver.minimize(problem).unwrap();
        assert_eq!(solution.status(), Status::CubeLimit);
        assert_encloses(&solution, 0.0);
        (bits(&solution), problem.built_bytes())
    };
    // The gradient has about 50 terms for each row, and the Hessian 600.
    let problem = dense_rows(500, 24);
    let (first_order, gradient_bytes) = solve(&problem, 1 << 20);
    let (_, all_bytes) = solve(&problem, 1 << 30);
    assert!(0 < gradient_bytes && 4 * gradient_bytes < all_bytes);
    // The Hessian that another search has built changes nothing.
    assert_eq!(solve(&problem, 1 << 20).0, first_order);

    assert_eq!(solve(&dense_rows(5000, 24), 1 << 20).1, 0);
    let needs_hessian = Solver::new()
        .rule(Qbnb2::new(Refined))
        .memory_limit(1 << 20);
    let refusal = needs_hessian.minimize(&problem).unwrap_err();
    assert!(refusal.to_string().contains("memory limit"), "{refusal}");
}
