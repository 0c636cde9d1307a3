//! A result says what it rests on and what it leaves out, and gives up only where it has to.

use std::f64::consts::LN_2;
use std::ops::ControlFlow;

use qbnb_core::objective::Objective;
use qbnb_core::rule::{Auto, ConstrainedQbnb2, Cube, Guarantee, Lipschitz, Rule, Then};
use qbnb_core::{Error, Problem, Solution, Solver, Status, Traced};

use crate::common::{assert_converges, assert_encloses, catalogued, in_one, in_two, solve};

/// Claims that no cube has a value below its sample's, which is false.
#[derive(Clone)]
struct Optimist;

impl<O: Objective> Rule<O> for Optimist {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.value(objective)
    }
}

#[test]
fn a_rule_that_states_no_guarantee_is_what_the_result_rests_on() {
    let problem = catalogued("branin");
    let mut search = Solver::new().rule(Optimist).start(&problem).unwrap();
    let solution = search.run().unwrap();
    assert_eq!(solution.guarantee(), Guarantee::VALID_RULE);
    assert!(solution.to_string().contains("true if the rule is valid"));

    let mut saved = Vec::new();
    search.save(&mut saved).unwrap();
    let resumed = Solver::new().resume(&problem, &saved[..]).unwrap().run();
    assert_eq!(resumed.unwrap().guarantee(), Guarantee::VALID_RULE);

    let both = Then(Auto, Then(ConstrainedQbnb2::new(1.0), Optimist));
    assert_eq!(
        Rule::<Problem>::guarantee(&both).to_string(),
        "true if the rule is valid and the stated constant is valid"
    );
}

fn fit(
    ranges: &[std::ops::RangeInclusive<f64>],
    data: &[(f64, f64)],
    model: fn(&[Traced], f64) -> Traced,
) -> Solution {
    let squares = |p: &[Traced]| data.iter().map(|&(x, y)| (model(p, x) - y).powi(2)).sum();
    solve(&Problem::trace(ranges.to_vec(), squares).unwrap())
}

#[track_caller]
fn assert_fitted(solution: &Solution, expected: &[f64], share: f64) {
    assert_eq!(solution.status(), Status::Converged);
    for (found, expected) in solution.point().iter().zip(expected) {
        assert!((found / expected - 1.0).abs() < share, "{solution}");
    }
}

#[test]
fn a_fit_to_tiny_readings_is_polished_and_the_tolerance_is_called_too_large() {
    let sizes = [100.0, 500.0, 1000.0, 5000.0, 10000.0];
    let readings = [1.61e-5, 2.88e-6, 1.38e-6, 2.27e-7, 1.21e-7];
    let data: Vec<_> = sizes.into_iter().zip(readings).collect();
    let models: [fn(&[Traced], f64) -> Traced; 2] = [
        |p, x| p[0] * Traced::from(x).powf(p[1]),
        |p, x| (p[1] * x.ln()).exp() * p[0],
    ];
    for model in models {
        for ranges in [[0.0..=1.0, -3.0..=0.0], [-20.0..=70.0, -4.0..=0.5]] {
            let solution = fit(&ranges, &data, model);
            assert_fitted(&solution, &[0.002213, -1.069], 1e-3);
            assert!((solution.upper_bound() / 4.136_034_757_326e-16 - 1.0).abs() < 1e-9);
            let text = solution.to_string();
            assert!(text.contains("the tolerance, 1e-8, is larger"), "{text}");
        }
    }
    for problem in [catalogued("branin"), in_one(0.0..=1.0, |x| x)] {
        assert!(!solve(&problem).to_string().contains("tolerance"));
    }
}

#[test]
fn exact_readings_of_any_size_give_back_their_parameters() {
    for size in [1e-3, 1e-6, 1e-9, 1e-13] {
        let sample = |f: &dyn Fn(f64) -> f64| (1..=9).map(|k| (k.into(), f(k.into()))).collect();
        let data: Vec<_> = sample(&|t| size * (3.0 * (-0.4 * t).exp() + 0.5));
        let decay = fit(&[0.0..=1.0, 0.05..=2.0, -1.0..=2.0], &data, |p, t| {
            p[0] * (-p[1] * t).exp() + p[2]
        });
        assert_fitted(&decay, &[3.0 * size, 0.4, 0.5 * size], 1e-5);

        let data: Vec<_> = sample(&|s| size * s / (2.5 + s));
        let rate = fit(&[0.0..=10.0, 0.01..=100.0], &data, |p, s| {
            p[0] * s / (p[1] + s)
        });
        assert_fitted(&rate, &[size, 2.5], 1e-5);
    }
}

#[test]
fn tiny_readings_are_fitted_although_the_centre_of_the_box_is_on_a_plateau() {
    type Model = fn(&[Traced], f64) -> Traced;
    let decay: Model = |p, t| p[0] * (-p[1] * t).exp();
    let logistic: Model = |p, t| p[0] / (1.0 + (-p[1] * (t - p[2])).exp());
    let peak: Model = |p, t| p[0] * (-((t - p[1]) / p[2]).powi(2)).exp();
    let check = |model: Model, ranges: &[_], truth: &[f64], first: f64, step: f64| {
        let reading = |k: u8| {
            let t = first + step * f64::from(k);
            let curve = Problem::trace(ranges.to_vec(), |p| model(p, t)).unwrap();
            let error = 1e-4 * f64::from(k * k).sin();
            (t, curve.value(truth).unwrap() * (1.0 + error))
        };
        let data: Vec<_> = (0..13).map(reading).collect();
        assert_fitted(&fit(ranges, &data, model), truth, 1e-3);
    };
    for first in [0.0, 1.0] {
        check(decay, &[0.0..=10.0, 0.0..=100.0], &[1e-5, 0.5], first, 1.0);
    }
    check(
        logistic,
        &[0.0..=1.0, 0.0..=10.0, 0.0..=100.0],
        &[1e-5, 0.8, 6.0],
        0.0,
        1.0,
    );
    check(
        peak,
        &[0.0..=1.0, 0.0..=2000.0, 1.0..=100.0],
        &[1e-5, 532.0, 12.0],
        500.0,
        5.0,
    );
}

#[test]
fn a_coarse_tolerance_still_ends_at_a_local_minimizer() {
    for name in ["kowalik", "hartman6", "colville", "michalewicz5", "bard"] {
        let problem = catalogued(name);
        let solution = Solver::new().tolerance(1e3).minimize(&problem).unwrap();
        let gradient = problem.gradient(solution.point()).unwrap();
        let axes = solution.point().iter().zip(problem.domain().edges());
        for ((&x, edge), slope) in axes.zip(&gradient) {
            let is_held = x == edge.lo() && *slope > 0.0 || x == edge.hi() && *slope < 0.0;
            assert!(is_held || slope.abs() < 1e-5, "{name}: {slope}");
        }
    }
}

#[test]
fn a_closed_gap_is_convergence_however_the_search_stops() {
    for name in ["branin", "hartman3", "michalewicz5", "styblinski_tang5"] {
        let problem = catalogued(name);
        let is_closed = |solution: &Solution| solution.gap() <= 1e-8;
        let (mut stepped, mut steps) = (Solver::new().start(&problem).unwrap(), 0);
        while stepped.step().unwrap().is_none() {
            steps += 1;
            let mut left = steps;
            let observed = Solver::new().minimize_with(&problem, |_| {
                left -= 1;
                if left == 0 {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            let limited = Solver::new().max_cubes(stepped.progress().cubes());
            let stops = [
                stepped.solution().unwrap(),
                observed.unwrap(),
                limited.minimize(&problem).unwrap(),
            ];
            for solution in stops {
                let is_converged = solution.status() == Status::Converged;
                assert_eq!(is_converged, is_closed(&solution), "{name}: {solution}");
            }
        }
        assert!(steps > 0 && is_closed(&stepped.solution().unwrap()));
    }
}

#[test]
fn a_sample_that_overflows_does_not_hide_the_minimizer() {
    let least = 2.0 - 2.0 * LN_2;
    for end in [2e9, 7e12, 1e100, f64::MAX / 4.0] {
        assert_converges(&in_one(0.0..=end, |x| x.exp() - 2.0 * x), least);
        assert_converges(&in_one(-end..=3.0, |x| x + x + (-x).exp()), least);
        assert_converges(&in_one(-end..=2.0 * end, |x| (x - 1e5).cosh()), 1.0);
    }
    let off_centre = in_one(0.0..=2e12, |x| (x - 3e8).cosh() + (x - 3e8).powi(2));
    assert_converges(&off_centre, 1.0);
    let coupled = in_two([0.0..=2e9, -3e9..=1.0], |x, y| {
        (x - y).exp() - 2.0 * (x - y) + y * y
    });
    assert_converges(&coupled, least);

    // Here ∞ - ∞ leaves no lower bound, but the minimiser is still found.
    for (problem, minimum) in [
        (in_one(0.0..=2e9, |x| (2.0 * x).exp() - 4.0 * x.exp()), -4.0),
        (
            in_one(0.0..=2e4, |x| {
                (2.0 * (x - 3e3)).cosh() - 3.0 * (x - 3e3).cosh()
            }),
            -2.0,
        ),
    ] {
        let solution = solve(&problem);
        assert!(solution.upper_bound() < minimum + 1e-9, "{solution}");
        assert_encloses(&solution, minimum);
    }
}

#[test]
fn a_rule_in_floats_draws_no_bound_from_a_value_that_overflows() {
    // The slope is at most 2 and the curvature 1/4. Past 709 the floats overflow, but the values fall.
    let problem = in_one(0.0..=1000.0, |x| (x.exp() + 1.0).ln() - 2.0 * x);
    let solver = || Solver::new().max_cubes(20_000);
    for solution in [
        solver().rule(Lipschitz::new(2.0)).minimize(&problem),
        solver()
            .rule(ConstrainedQbnb2::new(0.25))
            .minimize(&problem),
    ] {
        assert_encloses(&solution.unwrap(), -1000.0);
    }
}

#[test]
fn a_solution_names_a_point_at_which_the_function_is_undefined() {
    type Case = (Problem, fn(&[f64]) -> bool);
    let square = || [-1.0..=1.0, -1.0..=2.0];
    let long_fit = Problem::trace(vec![0.0..=4.0; 3], |p| {
        let residual = |t: f64| p[2] * (p[0] - p[1] * t + 2.0).ln() - (3.0 - t).ln();
        (0..1000)
            .map(|k| residual(f64::from(k) / 1000.0).powi(2))
            .sum()
    });
    let many_differences = Problem::trace(vec![0.0..=1.0; 12], |x| {
        let root = (x.chunks(2).map(|x| x[0] - x[1]).sum::<Traced>() + 5.9).sqrt();
        (root - 2.4).powi(2)
    });
    let cases: [Case; 9] = [
        (long_fit.unwrap(), |p| p[0] + 2.0 <= 0.999 * p[1]),
        (many_differences.unwrap(), |x| {
            x.chunks(2).map(|x| x[0] - x[1]).sum::<f64>() < -5.9
        }),
        (in_one(-1.0..=1.0, |x| x.sqrt() + x), |x| x[0] < 0.0),
        (in_one(-1e-9..=5.0, |x| x + x.powf(0.5)), |x| x[0] < 0.0),
        (in_one(0.0..=1.0, |x| x * x.ln()), |x| x[0] == 0.0),
        (
            in_one(0.0..=1.0, |x| x + (x - 0.3).powi(-2).min(Traced::from(1.0))),
            |x| x[0] == 0.3,
        ),
        (
            in_two(square(), |x, y| x * x + (1.9 - y).sqrt().exp()),
            |x| x[1] > 1.9,
        ),
        (in_two(square(), |x, y| (2.9 + x - y).sqrt() + x + y), |x| {
            x[1] - x[0] > 2.9
        }),
        (
            in_two(square(), |x, y| {
                5.0 * x + ((x - 0.7).powi(2) + (y - 0.2).powi(2) - 1e-8).sqrt()
            }),
            |x| (x[0] - 0.7).hypot(x[1] - 0.2) < 1e-4,
        ),
    ];
    for (problem, is_undefined) in cases {
        let solution = Solver::new().max_cubes(500).minimize(&problem).unwrap();
        assert!(
            solution.undefined_point().is_some_and(is_undefined),
            "{solution}"
        );
        assert!(solution.to_string().contains("undefined at"));
    }
    let touching = in_two(square(), |x, y| (x * x - 2.0 * x * y + y * y + 0.1).sqrt());
    assert_eq!(solve(&touching).undefined_point(), None);
}
