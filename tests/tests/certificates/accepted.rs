//! True certificates verify, and inari agrees with the lanes.

use std::ops::RangeInclusive;

use qbnb_core::certificate::Certificate;
use qbnb_core::objective::Order;
use qbnb_core::rule::{AffineBound, Auto, Then};
use qbnb_core::{Problem, Solver, Status, Traced};
use qbnb_problems::{Group, catalogue};

use crate::{assert_holds, certify, named};

#[test]
fn every_problem_of_the_corpus_verifies() {
    for entry in catalogue()
        .iter()
        .filter(|entry| entry.is_in(Group::Corpus))
    {
        let problem = entry.problem().unwrap();
        let certificate = certify(Solver::new(), &problem);
        assert!(certificate.upper_bound() - certificate.lower_bound() <= 1e-8);
        assert_holds(&certificate, &problem, entry.name());
    }
}

#[test]
fn a_sum_of_a_thousand_parts_verifies() {
    let problem = named("styblinski_tang1000");
    assert_holds(&certify(Solver::new(), &problem), &problem, "the sum");
}

#[test]
fn a_sum_whose_weights_are_long_products_verifies() {
    let add = |sum: Traced, &v: &Traced| 0.97 * sum + (v * v - 1.0).powi(2) - v;
    let problem = Problem::trace(vec![-1.0..=2.0; 100], |x| x.iter().fold(0.0.into(), add));
    let problem = problem.unwrap();
    assert_holds(&certify(Solver::new(), &problem), &problem, "the sum");
}

#[test]
fn awkward_problems_verify() {
    type Case = (
        &'static str,
        Vec<RangeInclusive<f64>>,
        fn(&[Traced]) -> Traced,
        f64,
    );
    let e = std::f64::consts::E;
    #[rustfmt::skip]
    let cases: [Case; 21] = [
        ("constant", vec![0.0..=1.0; 2], |_| 3.0.into(), 3.0),
        ("kink on a split", vec![0.0..=4.0], |x| (x[0] - 1.0).abs() + 0.5 * x[0], 0.5),
        ("kinked valley", vec![-2.0..=2.0; 2], |x| (x[0] - x[1]).abs() + 0.25 * (x[0] + x[1] - 1.0).abs() + 0.1 * x[1], 0.05),
        ("maximum", vec![-2.0..=2.0], |x| x[0].powi(2).max(1.0 - x[0]), 1.5 - 1.25_f64.sqrt()),
        ("cusp", vec![-1.0..=2.0], |x| x[0].abs().sqrt() - 0.1 * x[0], 0.0),
        ("cube root", vec![-1.0..=2.0], |x| x[0].cbrt().powi(2) + 0.5 * x[0], 0.0),
        ("face", vec![1.0..=2.0, -3.0..=3.0], |x| x[0] * x[0] + (x[1] - x[0]).powi(2) - x[1], -0.25),
        ("corner", vec![-1.0..=2.0; 2], |x| x[0] * x[1] - x[0] * x[0] - x[1] * x[1], -7.0),
        ("x ln x", vec![0.0..=1.0], |x| x[0] * x[0].ln(), -1.0 / e),
        ("fractional power", vec![0.0..=2.0], |x| x[0].powf(1.5) - x[0], -4.0 / 27.0),
        ("x to the x", vec![0.0..=2.0], |x| x[0].powf(x[0]), (-1.0 / e).exp()),
        ("removable", vec![-1.0..=2.0], |x| -x[0].sin() / x[0] + x[0].abs(), -1.0),
        ("pair potential", vec![0.0..=3.0], |x| x[0].powi(-12) - 2.0 * x[0].powi(-6), -1.0),
        ("wide enclosure", vec![0.0..=3.0], |x| (x[0] * x[0] - 2.0 * x[0] + 1.5).ln(), 0.5_f64.ln()),
        ("half undefined", vec![-4.0..=4.0], |x| x[0] - x[0].sqrt(), -0.25),
        ("a disc", vec![-2.0..=2.0; 2], |x| x[0] - (1.0 - x[0] * x[0] - x[1] * x[1]).sqrt(), -(2.0_f64.sqrt())),
        ("erased logarithm", vec![-3.0..=3.0], |x| 0.0 * x[0].ln() + (x[0] * x[0] - 4.0).powi(2) + x[0] * 0.0, 0.0),
        ("fixed at a cusp", vec![0.0..=0.0, -2.0..=3.0], |x| (x[0].sqrt() + 1.0) * (x[1] * x[1] - x[1]), -0.25),
        ("fixed point", vec![2.0..=2.0; 2], |x| x[0].ln() * x[1], 4.0_f64.ln()),
        ("angle", vec![-1.0..=1.0, 0.5..=2.0], |x| (x[1].atan2(x[0]) - 2.0).powi(2) + (x[1] - 1.0).powi(2) + x[1], 0.75),
        ("separable", vec![0.0..=4.0; 4], |x| 2.0 * (x[0].cos() + x[2] * x[2].ln()) - x[1].sin() / 4.0 + 1.0, -1.25 - 2.0 / e),
    ];
    for (name, domain, function, minimum) in cases {
        let problem = Problem::trace(domain, function).unwrap();
        let certificate = certify(Solver::new().max_cubes(100_000), &problem);
        let (lower, upper) = (certificate.lower_bound(), certificate.upper_bound());
        assert!(upper - lower <= 1e-8, "{name}: {certificate:?}");
        assert!(
            lower - 1e-14 <= minimum && minimum <= upper + 1e-14,
            "{name}: {certificate:?}"
        );
        assert_holds(&certificate, &problem, name);
    }
}

#[test]
fn every_stop_of_a_search_has_a_certificate() {
    for name in ["hartman3", "michalewicz5"] {
        let problem = named(name);
        let mut search = Solver::new()
            .record(true)
            .max_cubes(20)
            .start(&problem)
            .unwrap();
        let mut stops = 0;
        while search.run().unwrap().status() == Status::CubeLimit {
            assert_holds(&search.certificate().unwrap(), &problem, name);
            stops += 1;
        }
        assert!(stops > 1, "{name}");
    }
}

#[test]
fn other_settings_verify() {
    let problem = named("camelback");
    let solver = Solver::new;
    for solver in [
        solver().tolerance(0.0),
        solver().tolerance(0.0).relative_tolerance(0.1),
        solver().tolerance(0.1).minimizers(1e-6, 1000),
    ] {
        assert_holds(&certify(solver, &problem), &problem, "camelback");
    }
}

#[test]
fn a_true_claim_with_a_reason_that_falls_short_is_repaired() {
    // x² - x has the minimum -0.25, but its interval value on [0, 1] is [-1, 1].
    let problem = Problem::trace([0.0..=1.0], |x| x[0] * x[0] - x[0]).unwrap();
    let text = certify(Solver::new(), &problem).to_string();
    let heading: Vec<_> = text.lines().take(3).collect();
    let claim = |bound: f64| {
        let rest = format!("minimum {bound} 0\npoint 0\npart {bound} 0\nclose value\nend");
        let text = format!("{}\n{rest}", heading.join("\n"));
        text.parse::<Certificate>().unwrap().verify(&problem)
    };
    assert_eq!(claim(-1.0).unwrap().repaired(), 0);
    assert_eq!(claim(-0.25).unwrap().repaired(), 1);
    assert!(claim((-0.25_f64).next_up()).is_err());
}

#[test]
fn lipschitz_constants_agree_with_inaris() {
    for entry in catalogue()
        .iter()
        .filter(|entry| entry.is_in(Group::DixonSzego))
    {
        let problem = entry.problem().unwrap();
        for order in [Order::First, Order::Second, Order::Third] {
            let ours = problem.lipschitz(order).unwrap();
            let inaris = problem
                .inari_lipschitz_on(order, problem.domain().edges())
                .unwrap();
            let excess = (ours - inaris) / inaris;
            assert!(
                excess.abs() < 1e-12,
                "{} {order:?}: {ours} and {inaris}",
                entry.name()
            );
        }
    }
}

#[test]
fn inari_finds_the_constants_of_a_cubic_and_a_kink() {
    let constants = |function: fn(&[Traced]) -> Traced| {
        let problem = Problem::trace([0.0..=1.0, -1.0..=1.0], function).unwrap();
        [Order::First, Order::Second, Order::Third].map(|order| {
            problem
                .inari_lipschitz_on(order, problem.domain().edges())
                .unwrap()
        })
    };
    // x²y has the derivatives (2xy, x²), (2y, 2x, 2x, 0), and three third ones that are 2.
    for (found, square) in constants(|x| x[0] * x[0] * x[1])
        .into_iter()
        .zip([5.0, 12.0, 12.0])
    {
        assert!((found * found - square).abs() < 1e-14, "{found}");
    }
    assert_eq!(
        constants(|x| x[1].abs()),
        [1.0, f64::INFINITY, f64::INFINITY]
    );
}

#[test]
fn a_fit_of_a_recurrence_verifies() {
    let problem = named("epidemic");
    let certificate = certify(Solver::new().relative_tolerance(1e-6), &problem);
    assert!(certificate.lower_bound() > 3871.71);
    assert_holds(&certificate, &problem, "epidemic");
}

#[test]
fn so_does_one_with_more_states_than_condensing_keeps() {
    // A ring of thirty cells, of which each is turned against its neighbour.
    let problem = Problem::trace([0.0..=1.0], |x| {
        let mut cells: Vec<_> = (0..30)
            .map(|k| (x[0] * f64::from(k) / 30.0).cos())
            .collect();
        for k in (0..900).map(|step| step % 30) {
            let (a, b) = (cells[k], cells[(k + 1) % 30]);
            (cells[k], cells[(k + 1) % 30]) = (0.6 * a - 0.8 * b, 0.8 * a + 0.6 * b);
        }
        cells[0] + (x[0] - 0.5).powi(2)
    });
    let (problem, rule) = (problem.unwrap(), Then(AffineBound, Auto));
    let solver = Solver::new().record(true).max_cubes(40).rule(rule);
    let mut search = solver.start(&problem).unwrap();
    search.run().unwrap();
    assert_holds(&search.certificate().unwrap(), &problem, "the ring");
}
