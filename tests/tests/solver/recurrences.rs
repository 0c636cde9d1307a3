//! Fits of differential equations, along which intervals grow exponentially.
//!
//! Their minima are from Newton's method in 50 digits.

use qbnb_core::objective::Objective;
use qbnb_core::{Problem, Solver, Status, Traced};

use crate::common::{assert_encloses, catalogued};

type State = [Traced; 2];

const EPIDEMIC_MINIMUM: f64 = 3_871.720_919_830_768_7;

/// One step of the classical Runge-Kutta method.
fn runge_kutta(y: State, h: f64, rate: impl Fn(State) -> State) -> State {
    let along = |k: State, h: f64| [y[0] + h * k[0], y[1] + h * k[1]];
    let a = rate(y);
    let b = rate(along(a, h / 2.0));
    let c = rate(along(b, h / 2.0));
    let d = rate(along(c, h));
    along(
        [0, 1].map(|i| a[i] + 2.0 * b[i] + 2.0 * c[i] + d[i]),
        h / 6.0,
    )
}

#[track_caller]
fn assert_six_digits(problem: &Problem, minimum: f64, max_cubes: u64) {
    let solver = Solver::new().relative_tolerance(1e-6).max_cubes(max_cubes);
    let solution = solver.minimize(problem).unwrap();
    assert_eq!(solution.status(), Status::Converged, "{solution}");
    assert_encloses(&solution, minimum);
}

#[test]
fn an_epidemic_is_fitted_however_it_is_written() {
    assert_six_digits(&catalogued("epidemic"), EPIDEMIC_MINIMUM, 3000);

    // The rates in the other order, factored otherwise, and on another box.
    let cases = [8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4];
    let respelled = Problem::trace([0.1..=1.7, 0.3..=4.1], |p| {
        let rate = |[s, i]: State| {
            let force = s * (p[1] / 763.0);
            [-(force * i), (force - p[0]) * i]
        };
        let mut y = [760.0, 3.0].map(Traced::from);
        let residuals = cases.map(|seen| {
            y = runge_kutta(runge_kutta(y, 0.5, rate), 0.5, rate);
            f64::from(seen) - y[1]
        });
        residuals.into_iter().map(|r| r * r).sum()
    });
    assert_six_digits(&respelled.unwrap(), EPIDEMIC_MINIMUM, 3000);
}

#[test]
fn an_oscillation_is_fitted() {
    // Lotka and Volterra's model for the rates (1, 0.5, 0.75), read to one decimal.
    let prey = [2.7, 2.9, 2.0, 1.1, 0.7, 0.6, 0.7, 0.9, 1.3, 1.9, 2.7, 3.0];
    let predators = [1.4, 2.4, 3.5, 3.5, 2.8, 2.0, 1.5, 1.1, 0.9, 1.0, 1.3, 2.2];
    let problem = Problem::trace([0.2..=2.0, 0.1..=1.0, 0.2..=2.0], |p| {
        let rate = |[u, v]: State| [p[0] * u - p[1] * u * v, p[1] * u * v - p[2] * v];
        let mut y = [2.0, 1.0].map(Traced::from);
        let misfits = prey.into_iter().zip(predators).map(|(u, v)| {
            y = (0..3).fold(y, |y, _| runge_kutta(y, 0.25, rate));
            (y[0] - u).powi(2) + (y[1] - v).powi(2)
        });
        misfits.sum()
    });
    assert_six_digits(&problem.unwrap(), 0.013_518_760_189_399_381, 10_000);
}

#[test]
fn rounding_errors_do_not_pile_up_in_the_upper_bound() {
    let problem = catalogued("epidemic");
    let point = [1.700_361_235_533_615_5, 0.446_911_342_622_181_85];
    let by_intervals = problem.enclose(&point.map(Into::into)).unwrap().0;
    let confirmed = problem.confirm(&point, f64::NAN).unwrap();
    assert!(confirmed.contains(EPIDEMIC_MINIMUM));
    assert!(
        100.0 * confirmed.width() < by_intervals.width(),
        "{confirmed}"
    );
}

#[test]
fn a_short_recurrence_has_a_tight_upper_bound_too() {
    // The logistic map settles at 0.6, to twelve digits. Intervals lose them all at a point.
    let settled = |x: Traced| (0..40).fold(x, |x, _| 2.5 * x * (1.0 - x));
    let problem = Problem::trace([0.3..=0.4], |x| settled(x[0]) + x[0]).unwrap();
    let solution = Solver::new().max_cubes(3000).minimize(&problem).unwrap();
    assert!((solution.upper_bound() - 0.9).abs() < 1e-9, "{solution}");
    assert_eq!(solution.status(), Status::Converged, "{solution}");
}
