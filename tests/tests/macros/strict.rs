//! The generated code adds no warnings, however strict the crate.

#![forbid(unsafe_code)]
#![deny(
    missing_docs,
    missing_debug_implementations,
    missing_copy_implementations
)]
#![deny(
    unused,
    unused_results,
    unused_qualifications,
    unreachable_pub,
    trivial_casts
)]
#![deny(
    nonstandard_style,
    rust_2018_idioms,
    let_underscore_drop,
    single_use_lifetimes
)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery, clippy::unwrap_used)]

use qbnb_core::{problem, traceable};

use crate::agreement::assert_agrees;

/// A public helper.
#[traceable]
#[inline]
#[must_use]
pub const fn square(v: f64) -> f64 {
    v * v
}

/// A public problem.
#[problem(domain = [0.0..=1.0; n])]
#[must_use]
pub fn public(x: &[f64], n: usize, weights: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (&v, weight) in x.iter().zip(weights) {
        sum += if *weight > 1.0 {
            square(v) / weight
        } else {
            0.5
        };
    }
    sum
}

#[problem(domain = [0.0..=1.0])]
#[expect(non_snake_case)]
fn only_traced(X: &[f64]) -> f64 {
    X[0].sin()
}

#[problem(domain = [0.0..=1.0])]
fn only_called(x: &[f64]) -> f64 {
    x[0].sin()
}

#[test]
fn still_traces() {
    assert_agrees(public::problem(2, &[1.0, 2.0]), |x| {
        public(x, 2, &[1.0, 2.0])
    });
    assert_agrees(only_traced::problem(), only_called);
}
