//! Lipschitz constants against closed forms.

use std::f64::consts::TAU;

use qbnb_core::arithmetic::Interval;
use qbnb_core::objective::Order;

use crate::common::{catalogued, in_one, in_two};

#[track_caller]
fn assert_within(constant: f64, supremum: f64, factor: f64) {
    assert!(
        supremum * (1.0 - 1e-15) <= constant && constant <= supremum * factor,
        "{constant} for {supremum}"
    );
}

#[test]
fn each_entry_counts_once_for_each_ordering_of_its_axes() {
    // For xy² on [1, 2] × [1, 3]: g = (y², 2xy), H = [0, 2y; 2y, 2x], and T is 2 in three places.
    let problem = in_two([1.0..=2.0, 1.0..=3.0], |x, y| x * y * y);
    assert_within(problem.lipschitz(Order::First).unwrap(), 15.0, 1.0 + 1e-14);
    assert_within(
        problem.lipschitz(Order::Second).unwrap(),
        88.0_f64.sqrt(),
        1.0 + 1e-14,
    );
    assert_within(
        problem.lipschitz(Order::Third).unwrap(),
        12.0_f64.sqrt(),
        1.0 + 1e-14,
    );
    let corner = [Interval::from(1.0); 2];
    assert_within(
        problem.lipschitz_on(Order::First, &corner).unwrap(),
        5.0_f64.sqrt(),
        1.0 + 1e-14,
    );
}

#[test]
fn rastrigin_has_the_constants_of_section_6_2() {
    let problem = catalogued("rastrigin");
    let root_two = 2.0_f64.sqrt();
    assert_within(
        problem.lipschitz(Order::First).unwrap(),
        root_two * (10.0 * TAU + 10.24),
        1.0 + 1e-12,
    );
    assert_within(
        problem.lipschitz(Order::Second).unwrap(),
        root_two * (10.0 * TAU * TAU + 2.0),
        1.0 + 1e-12,
    );
    assert_within(
        problem.lipschitz(Order::Third).unwrap(),
        root_two * 10.0 * TAU.powi(3),
        1.0 + 1e-12,
    );
}

#[test]
fn refinement_comes_close_to_norms_found_by_multistart() {
    for (name, hessian, third) in [
        ("camelback", 619.17, 948.43),
        ("hartman3", 214.22, 2495.8),
        ("shekel5", 400.0, 2403.3),
    ] {
        let problem = catalogued(name);
        assert_within(
            problem.refined_lipschitz(Order::Second).unwrap(),
            hessian,
            1.1,
        );
        assert_within(problem.refined_lipschitz(Order::Third).unwrap(), third, 1.5);
    }
}

#[test]
fn a_constant_that_does_not_exist_is_infinite() {
    let (kink, cusp) = (
        in_one(-1.0..=1.0, |x| 3.0 * x.abs()),
        in_one(0.0..=1.0, |x| x.sqrt()),
    );
    assert_eq!(kink.lipschitz(Order::First).unwrap(), 3.0);
    assert_eq!(
        kink.refined_lipschitz(Order::Second).unwrap(),
        f64::INFINITY
    );
    assert_eq!(cusp.lipschitz(Order::First).unwrap(), f64::INFINITY);
}
