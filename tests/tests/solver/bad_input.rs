//! Bad input gets a typed error that names the value.

use qbnb_core::objective::Order;
use qbnb_core::{Domain, Error, Problem, Solver, Traced};

use crate::common::{assert_converges, catalogued, in_two};

#[test]
#[allow(clippy::reversed_empty_ranges)]
fn a_bad_range_is_named() {
    for (range, shown) in [
        (2.0..=1.0, "2.0..=1.0"),
        (f64::NAN..=1.0, "NaN..=1.0"),
        (0.0..=f64::INFINITY, "0.0..=inf"),
    ] {
        let error = Domain::new([0.0..=1.0, range]).unwrap_err();
        assert!(
            matches!(error, Error::InvalidRange { axis: 1, .. })
                && error.to_string().contains(shown),
            "{error}"
        );
    }
    assert!(matches!(Domain::new([]), Err(Error::EmptyDomain)));
    assert!(matches!(
        Domain::new(std::iter::repeat(0.0..=1.0)),
        Err(Error::TooLarge { .. })
    ));
}

#[test]
fn fixed_variables_are_fine() {
    assert_converges(&in_two([2.0..=2.0, -3.0..=3.0], |x, y| y * y - x * y), -1.0);
    assert_converges(
        &in_two([2.0..=2.0, 0.0..=0.0], |x, y| x * y.sqrt() + x),
        2.0,
    );
}

#[test]
fn a_bad_setting_is_named() {
    for (solver, shown) in [
        (Solver::new().tolerance(-1e-3), "tolerance is -0.001"),
        (Solver::new().tolerance(f64::NAN), "tolerance is NaN"),
        (
            Solver::new().relative_tolerance(-1.0),
            "relative tolerance is -1.0",
        ),
        (Solver::new().threads(0), "threads is 0"),
        (
            Solver::new().starting_point([0.0]),
            "expected 2 coordinates, found 1",
        ),
        (
            Solver::new().starting_point([0.0, 99.0]),
            "value 99.0 of variable 1",
        ),
        (
            Solver::new().starting_point([f64::NAN, 1.0]),
            "value NaN of variable 0",
        ),
    ] {
        let error = solver.minimize(&catalogued("branin")).unwrap_err();
        assert!(
            error.to_string().contains(shown) && error.solution().is_none(),
            "{error}"
        );
    }
}

#[test]
fn a_wrong_dimension_is_an_error() {
    let problem = catalogued("branin");
    let is_mismatch = |error| matches!(error, Error::DimensionMismatch { expected: 2, .. });
    assert!(is_mismatch(problem.value(&[1.0]).unwrap_err()));
    assert!(is_mismatch(problem.gradient(&[1.0; 3]).unwrap_err()));
    assert!(is_mismatch(problem.hessian::<f64>(&[]).unwrap_err()));
    assert!(is_mismatch(problem.third_derivatives(&[1.0]).unwrap_err()));
    assert!(is_mismatch(
        problem.lipschitz_on(Order::First, &[]).unwrap_err()
    ));
    assert!(is_mismatch(problem.with_domain([0.0..=1.0]).unwrap_err()));
}

#[test]
fn derivatives_too_large_to_build_are_refused_and_not_needed() {
    let n = 20_000;
    let dense = Problem::trace(vec![-1.0..=2.0; n], |x| x.iter().sum::<Traced>().powi(2)).unwrap();
    assert!(matches!(
        dense.hessian(&vec![0.0; n]),
        Err(Error::TooLarge { .. })
    ));
    assert!(matches!(
        dense.lipschitz(Order::Second),
        Err(Error::TooLarge { .. })
    ));
    assert_converges(&dense, 0.0);
}
