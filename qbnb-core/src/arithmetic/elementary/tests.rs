//! The kernels' error bounds, before directed rounding can hide a bound that is too small.

use astro_float::{BigFloat, RoundingMode};

use super::estimate::{Estimate, U};
use super::exponential::Scaled;
use super::{angle, exponential, logarithm, power, trigonometric};
use crate::arithmetic::tests::arguments::{Arguments, cases};
use crate::arithmetic::tests::oracle::{Oracle, big};
use crate::arithmetic::{Binary, Unary};

/// Checks `kernel` wherever it takes the arguments, against the `exact` value.
fn check(
    name: &str,
    kernel: impl Fn(f64, f64) -> Option<Scaled<f64>>,
    exact: impl Fn(&mut Oracle, &BigFloat, &BigFloat) -> BigFloat,
) {
    let (mut oracle, mut random) = (Oracle::new(), Arguments::new(6));
    let minus = |a: BigFloat, b: f64| a.sub(&big(b), 1024, RoundingMode::ToEven);
    for _ in 0..3 * cases() {
        let (x, y) = (random.float(), random.float());
        // Bounds that underflow are the business of the main suite.
        let moderate = |x: f64| (1e-30..1e30).contains(&x.abs());
        let Some(Scaled { mantissa, exponent }) =
            kernel(x, y).filter(|_| moderate(x) && moderate(y))
        else {
            continue;
        };
        let mut value = exact(&mut oracle, &big(x), &big(y));
        value.set_exponent(value.exponent().unwrap() - exponent as i32);
        let distance = minus(minus(value, mantissa.head), mantissa.tail).abs();
        let bound = mantissa.error - U * mantissa.tail.abs();
        assert!(
            distance <= big(bound),
            "{name} at {x:e}, {y:e}: {distance} exceeds {bound:e}"
        );
    }
}

fn unscaled(mantissa: Estimate<f64>) -> Scaled<f64> {
    Scaled {
        mantissa,
        exponent: 0.0,
    }
}

fn check_unary(operation: Unary, domain: std::ops::Range<f64>, kernel: fn(f64) -> Scaled<f64>) {
    let kernel = |x, _| domain.contains(&x).then(|| kernel(x));
    check(&format!("{operation:?}"), kernel, |oracle, x, _| {
        oracle.unary(operation, x)
    });
}

fn check_binary(operation: Binary, kernel: fn(f64, f64) -> Option<Scaled<f64>>) {
    check(&format!("{operation:?}"), kernel, |oracle, x, y| {
        oracle.binary(operation, x, y).unwrap()
    });
}

#[test]
fn exponentials_are_within_their_bounds() {
    check_unary(Unary::Exp, -746.0..711.0, exponential::exp);
    check_unary(Unary::ExpM1, -40.0..711.0, exponential::exp_m1);
}

#[test]
fn logarithms_are_within_their_bounds() {
    check_unary(Unary::Ln, 0.0..f64::MAX, |x| unscaled(logarithm::ln(x)));
    check_unary(Unary::Ln1p, U - 1.0..f64::MAX, |x| {
        unscaled(logarithm::ln_1p(x))
    });
}

#[test]
fn sines_are_within_their_bounds() {
    use trigonometric::{LARGEST_ANGLE, Reduced};
    let angles = -LARGEST_ANGLE..LARGEST_ANGLE;
    check_unary(Unary::Sin, angles.clone(), |x| {
        unscaled(Reduced::new(x).sine())
    });
    check_unary(Unary::Cos, angles, |x| {
        unscaled(Reduced::new(x).turned(1.0).sine())
    });
}

#[test]
fn angles_are_within_their_bounds() {
    check_binary(Binary::Atan2, |y, x| {
        (y > 0.0).then(|| unscaled(angle::angle(y, x)))
    });
}

#[test]
fn powers_are_within_their_bounds() {
    check_binary(Binary::Pow, |x, y| {
        ((y * x.ln()).abs() < 700.0).then(|| power::pow(x, y))
    });
}
