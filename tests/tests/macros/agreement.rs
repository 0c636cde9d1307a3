//! Compares a traced function with the compiled one.

use qbnb_core::{Error, Problem, Solver};
use rand_mt::Mt64;

pub const TIMES: [f64; 4] = [0.5, 1.0, 2.0, 3.0];
pub const READINGS: [f64; 4] = [2.0, 1.1, 0.4, 0.3];
pub const PAIRS: [(f64, f64); 3] = [(0.5, 2.0), (1.5, 1.0), (2.5, 0.25)];

/// Checks that `problem` has the values of `native` at seeded points of its domain.
#[track_caller]
pub fn assert_agrees(problem: Result<Problem, Error>, native: impl Fn(&[f64]) -> f64) {
    let problem = problem.unwrap_or_else(|error| panic!("{error}"));
    let mut random = Mt64::new(1);
    for _ in 0..20 {
        let mut fraction = || random.next_u64() as f64 / u64::MAX as f64;
        let edges = problem.domain().edges().iter();
        let point: Vec<_> = edges
            .map(|edge| edge.lo() + fraction() * (edge.hi() - edge.lo()))
            .collect();
        let (traced, expected) = (problem.value(&point).unwrap(), native(&point));
        assert!(
            (traced - expected).abs() <= 1e-11 * (1.0 + expected.abs()),
            "traced {traced}, compiled {expected}, at {point:?}"
        );
    }
}

/// Checks that `problem` has exactly the value `expected` at `point`.
#[track_caller]
pub fn assert_value(problem: Result<Problem, Error>, point: &[f64], expected: f64) {
    let problem = problem.unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(problem.value(point).unwrap(), expected);
}

/// Checks that the search proves the minimum of `problem` to be `expected`.
#[track_caller]
pub fn assert_minimum(problem: Result<Problem, Error>, expected: f64) {
    let problem = problem.unwrap_or_else(|error| panic!("{error}"));
    let solution = Solver::new().minimize(&problem).unwrap();
    let (lower, upper) = (solution.lower_bound(), solution.upper_bound());
    assert!(lower <= expected && expected <= upper, "{solution}");
    assert!(upper - lower <= 1e-6, "{solution}");
}

/// One test for each function, which is called with the given data.
macro_rules! agree {
    ($($name:ident($($data:expr),*);)*) => {
        mod agrees {
            #[allow(unused_imports)]
            use super::*;
            $(#[test]
            fn $name() {
                $crate::agreement::assert_agrees(super::$name::problem($($data),*), |x| {
                    super::$name(x.try_into().unwrap() $(, $data)*)
                });
            })*
        }
    };
}
