//! The rule (30) in its three forms, on functions whose minima are known in closed form.

use qbnb_core::conditional::{self, Conditional, Family, Infimum};
use qbnb_core::objective::Objective;
use qbnb_core::rule::{Auto, ConstrainedQbnb2, Guarantee, Lipschitz, OnDomain, Qbnb2};
use qbnb_core::{Error, Problem, Solver, Status, problem};
use qbnb_problems::cloud::{KMeans, Registration};

use crate::instances::{assert_encloses, best_clustering, best_registration, random};

/// A bowl around (a, 0) whose floor is at `floor`.
#[problem(domain = [-1.0..=1.0; 2])]
fn bowl(&[x, y]: &[f64; 2], a: f64, floor: f64) -> f64 {
    3.0 * (x - a).powi(2) + y * y + floor
}

fn bowls(list: &[(f64, f64)]) -> Family<(f64, f64)> {
    Family::new(list.iter().copied(), |&(a, floor)| bowl::problem(a, floor)).unwrap()
}

#[test]
fn the_uniform_rule_finds_the_lowest_bowl_and_names_it() {
    let family = bowls(&[(-0.6, 0.2), (0.7, 0.199), (0.0, 0.3)]);
    // The Hessian is diag(6, 2), and the constant its Frobenius norm.
    assert!((family.curvature().unwrap() - 40_f64.sqrt()).abs() < 1e-9);
    let solution = Solver::new()
        .rule(conditional::qbnb2())
        .minimize_conditional(&family)
        .unwrap();
    assert_eq!(
        (solution.status(), *solution.inner()),
        (Status::Converged, (0.7, 0.199))
    );
    assert_encloses(&solution, 0.199, 1.0);
    assert!(format!("{solution:.2}").contains("minimum in [0.19, 0.20]"));
}

#[test]
fn a_minimizer_on_a_face_is_found_by_the_constrained_forms() {
    // The second bowl is cut off at x = 1, where it is 3 × 0.25 - 0.6.
    let family = bowls(&[(-0.6, 0.2), (1.5, -0.6)]);
    for solution in [
        Solver::new()
            .rule(conditional::constrained_qbnb2())
            .minimize_conditional(&family),
        Solver::new()
            .rule(Infimum::new(ConstrainedQbnb2::new(OnDomain)))
            .minimize_conditional(&family),
        Solver::new()
            .rule(Infimum::new(Auto))
            .minimize_conditional(&family),
        Solver::new()
            .rule(Infimum::new(Lipschitz::new(OnDomain)))
            .tolerance(1e-2)
            .minimize_conditional(&family),
    ] {
        let solution = solution.unwrap();
        assert_eq!(
            (solution.status(), *solution.inner()),
            (Status::Converged, (1.5, -0.6))
        );
        assert_encloses(&solution, 0.15, 1.0);
    }
}

#[problem(domain = [-2.0..=2.0])]
fn half_defined(&[x]: &[f64; 1], side: f64) -> f64 {
    (side * x - 1.0).sqrt() + (x - side).powi(2) + side
}

#[test]
fn the_default_rule_proves_a_family_whose_members_are_defined_in_different_places() {
    let family = Family::new([1.0, -1.0], |&side| half_defined::problem(side)).unwrap();
    let solution = Solver::new()
        .rule(Infimum::new(Auto))
        .tolerance(1e-4)
        .minimize_conditional(&family)
        .unwrap();
    assert_eq!(
        (solution.status(), solution.guarantee()),
        (Status::Converged, Guarantee::Proved)
    );
    assert!(solution.lower_bound() <= -1.0 && -1.0 <= solution.upper_bound());
    assert_eq!(*solution.inner(), -1.0);
    assert!(family.evaluate(&[0.0]).unwrap().is_nan());
    // No constant holds for a square root near zero.
    assert!(
        Solver::new()
            .rule(conditional::qbnb2())
            .minimize(&family)
            .is_err()
    );
}

#[test]
fn a_family_needs_members_on_one_domain() {
    assert!(Family::new([0.0; 0], |&a| bowl::problem(a, 0.0)).is_err());
    let error = Family::new([1.0, 2.0], |&end| {
        bowl::problem(0.0, 0.0)?.with_domain([0.0..=end, 0.0..=1.0])
    })
    .unwrap_err();
    assert!(matches!(error, Error::UnequalDomains { member: 1, .. }));
}

#[test]
fn the_general_rule_solves_the_problems_on_clouds_too() {
    let (source, target) = (random(1, 5, 2), random(2, 5, 2));
    let solver = Solver::new()
        .rule(conditional::constrained_qbnb2())
        .tolerance(1e-6);
    for (solution, minimum) in [
        (
            solver.minimize(&KMeans::new(&source, 2).unwrap()),
            best_clustering(&source, 2),
        ),
        (
            solver.minimize(&Registration::closest_point(&source, &target).unwrap()),
            best_registration(&source, &target, false),
        ),
        (
            solver.minimize(&Registration::bijective(&source, &target).unwrap()),
            best_registration(&source, &target, true),
        ),
    ] {
        let solution = solution.unwrap();
        assert_eq!(solution.status(), Status::Converged);
        assert_encloses(&solution, minimum, 1.0);
    }
}

#[test]
fn a_short_edge_does_not_keep_a_family_from_a_bound() {
    let member =
        |&a: &f64| Problem::trace([0.0..=100.0, 0.0..=1e-4], |x| (x[0] - a).powi(2) + x[1] + a);
    let family = Family::new([3.0, 4.0], member).unwrap();
    let solver = Solver::new().rule(Infimum::new(ConstrainedQbnb2::new(2.0)));
    let solution = solver.max_cubes(10_000).minimize(&family).unwrap();
    assert_eq!(solution.status(), Status::Converged);
    assert_encloses(&solution, 3.0, 1.0);
}

#[test]
fn the_assumptions_of_the_inner_rule_are_checked_on_the_members() {
    // The bowl is least at 0.2, and the slope falls to -1 on a face, where qBnB(2) is blind.
    let member = |&is_slope: &bool| {
        Problem::trace([0.0..=1.0], |x| match is_slope {
            true => 9.0 - 10.0 * x[0],
            false => (x[0] - 0.2).powi(2),
        })
    };
    let family = Family::new([false, true], member).unwrap();
    let solver = Solver::new().rule(Infimum::new(Qbnb2::new(2.0)));
    let solution = solver.minimize(&family).unwrap();
    assert_eq!(solution.status(), Status::Contradicted);
    assert!(solution.lower_bound() <= -1.0);
}
