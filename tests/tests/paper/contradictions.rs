//! A false assumption is reported, and a true one never is.

use qbnb_core::arithmetic::InstructionSet;
use qbnb_core::rule::{
    AlphaBb, Cube, Lipschitz, LipschitzGradient, Qbnb2, Qbnb3, Qbnb23, Refined, Rule, Then,
};
use qbnb_core::strategy::BreadthFirst;
use qbnb_core::{BlackBox, Contradiction, Error, Problem, Solution, Solver, Status, problem};

use crate::{assert_solved, named};

fn solve(rule: impl Rule<Problem>, problem: &Problem) -> Solution {
    Solver::new()
        .rule(rule)
        .max_cubes(100_000)
        .minimize(problem)
        .unwrap()
}

/// The suprema of its gradient and of its eigenvalues are 101, 396.8 and -392.8.
fn lopsided_rastrigin() -> Problem {
    named("rastrigin")
        .with_domain([-4.1..=6.2, -3.3..=5.0])
        .unwrap()
}

/// Asserts that the stated constant was refuted, by evidence that the true one explains.
#[track_caller]
fn assert_refuted(solution: &Solution, truth: f64) {
    assert_eq!(
        (solution.status(), solution.lower_bound()),
        (Status::Contradicted, f64::NEG_INFINITY)
    );
    let Some(Contradiction::Constant {
        stated, observed, ..
    }) = solution.contradiction()
    else {
        panic!("{solution}");
    };
    assert!(stated < observed && *observed <= truth, "{solution}");
}

#[test]
fn a_constant_that_is_too_small_is_refuted() {
    let rastrigin = lopsided_rastrigin();
    assert_refuted(&solve(Lipschitz::new(50.0), &rastrigin), 101.0);
    assert_refuted(&solve(LipschitzGradient::new(200.0), &rastrigin), 392.8);
    for l2 in [100.0, 380.0] {
        assert_refuted(&solve(Qbnb2::new(l2), &rastrigin), 396.8);
        assert_refuted(
            &Solver::with_curvature(l2).minimize(&rastrigin).unwrap(),
            396.8,
        );
    }
    assert_refuted(&solve(Qbnb23::new(400.0, 10.0), &rastrigin), 2481.0);
    for solution in [
        solve(Lipschitz::new(1.0), &rastrigin),
        solve(LipschitzGradient::new(1.0), &rastrigin),
        solve(Qbnb2::new(1.0), &rastrigin),
        solve(Qbnb2::new(0.0), &rastrigin),
        solve(Qbnb3::new(10.0), &rastrigin),
        solve(AlphaBb::new(10.0), &rastrigin),
    ] {
        assert_eq!(solution.status(), Status::Contradicted, "{solution}");
    }
}

#[test]
fn the_evidence_is_the_same_on_every_instruction_set() {
    let rastrigin = lopsided_rastrigin();
    let (expected, widest) = (
        solve(Qbnb2::new(380.0), &rastrigin),
        InstructionSet::current(),
    );
    for set in InstructionSet::available() {
        set.select().unwrap();
        let solution = solve(Qbnb2::new(380.0), &rastrigin);
        assert_refuted(&solution, 396.8);
        assert_eq!(solution.to_string(), expected.to_string(), "{set}");
    }
    widest.select().unwrap();
}

#[test]
fn a_minimizer_on_a_face_is_found_out() {
    // Each has a local minimum inside, on which a rule that ignores the faces would settle.
    #[problem(domain = [-1.0..=1.6, -1.0..=1.3])]
    fn cliff(&[x, y]: &[f64; 2], corner: f64) -> f64 {
        x * x + y * y - (1.0 - corner) * x.powi(5) / 2.0 - corner * (x * y).powi(3)
    }
    for problem in [cliff::problem(0.0).unwrap(), cliff::problem(1.0).unwrap()] {
        for solution in [
            solve(Qbnb2::new(Refined), &problem),
            solve(Qbnb3::new(Refined), &problem),
            solve(Qbnb23::new(Refined, Refined), &problem),
        ] {
            assert_eq!(solution.status(), Status::Contradicted, "{solution}");
        }
    }
}

#[test]
fn an_exact_constant_survives_rounding_and_noise() {
    type Function = fn(f64, f64) -> f64;
    let cases: [(Function, f64); 5] = [
        (|x, y| x * x + y * y, 0.0),
        (|x, y| x * x + y * y + 1e9, 1e-6),
        (|x, y| (x + 1.0).powi(2) - 2.0 * x - 1.0 + y * y, 1e-14),
        (|x, y| f64::from((x * x + y * y + 1.0) as f32), 1e-5),
        // Only an upper bound on the curvature is claimed, and a minimum of parabolas has one.
        (|x, y| (x * x).min((x - 0.5).powi(2) + 0.1) + y * y, 1e-10),
    ];
    for (function, tolerance) in cases {
        for (lo, hi) in [(-1.0, 1.0), (-0.7, 1.9)] {
            let black_box = BlackBox::new([lo..=hi, lo..=hi], |x| function(x[0], x[1])).unwrap();
            let solver = Solver::with_curvature(2.0)
                .tolerance(tolerance)
                .max_cubes(5000);
            for solution in [
                solver.minimize(&black_box).unwrap(),
                solver
                    .rule(Qbnb2::new(2.0))
                    .strategy(BreadthFirst::default())
                    .minimize(&black_box)
                    .unwrap(),
            ] {
                assert_ne!(solution.status(), Status::Contradicted, "{solution}");
            }
        }
    }
}

#[test]
fn a_line_far_from_the_origin_has_no_curvature() {
    for (lo, hi, slope) in [
        (1000.0, 1000.1, 1.0),
        (273.15, 274.0, 1.0),
        (1e3, 1001.0, 0.3),
    ] {
        let line = BlackBox::new([lo..=hi], move |x| slope * x[0] - slope * lo).unwrap();
        let solution = Solver::with_curvature(0.0).minimize(&line).unwrap();
        assert_eq!(solution.status(), Status::Converged, "{solution}");
        assert_eq!(solution.upper_bound(), 0.0);
    }
}

#[test]
fn another_rules_memo_raises_no_alarm() {
    #[derive(Clone)]
    struct Scribble;

    impl Rule<Problem> for Scribble {
        fn bound(&self, _: &Problem, cube: &mut Cube<'_>) -> Result<f64, Error> {
            cube.set_memo(-1e6);
            Ok(f64::NEG_INFINITY)
        }
    }

    assert_solved(
        &solve(Then(Qbnb2::new(30.0), Scribble), &named("branin")),
        0.397_887_357_729_738_2,
    );
}
