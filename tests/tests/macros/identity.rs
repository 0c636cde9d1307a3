//! References that are the same, or lie in one another, still do so inside a helper.

use std::ptr;

use qbnb_core::num_traits::Float;
use qbnb_core::{problem, traceable};

use crate::agreement::{assert_minimum, assert_value};

/// The first two are equal, but are not the same.
const CHARGES: [[f64; 1]; 3] = [[1.0], [1.0], [3.0]];

#[traceable]
fn product(a: &[f64; 1], b: &[f64; 1], scale: f64) -> f64 {
    if ptr::eq(a, b) {
        0.0
    } else {
        scale * a[0] * b[0]
    }
}

fn generic_product<T: Float>(a: &[T; 1], b: &[T; 1], scale: T) -> T {
    if a.as_ptr() == b.as_ptr() {
        T::zero()
    } else {
        scale * a[0] * b[0]
    }
}

struct Field;

impl Field {
    fn product<T: Float>(&self, scale: T, a: &[T; 1], b: &[T; 1]) -> T {
        generic_product(a, b, scale)
    }
}

#[problem(domain = [2.0..=3.0])]
fn energy(&[scale]: &[f64; 1], charges: &[[f64; 1]], how: &str) -> f64 {
    let (fields, mut total) = ([Field], 0.0);
    for a in charges {
        for b in charges {
            total += match how {
                "marked" => product(a, b, scale),
                "generic" => generic_product(a, b, scale),
                _ => fields[0].product(scale, a, b),
            };
        }
    }
    total
}

#[test]
fn a_helper_sees_that_two_arguments_are_the_same() {
    for how in ["marked", "generic", "method"] {
        assert_minimum(
            energy::problem(&CHARGES, how),
            2.0 * 2.0 * (1.0 + 3.0 + 3.0),
        );
    }
}

#[traceable]
fn add_others(total: &mut f64, one: &[f64; 1], all: &[[f64; 1]], scale: f64) {
    for other in all.iter().filter(|&other| !ptr::eq(one, other)) {
        *total += scale * other[0];
    }
}

#[traceable]
fn row_of(rows: &Vec<(usize, Vec<f64>)>, entry: &f64, scale: f64) -> f64 {
    for (label, row) in rows {
        if row.iter().any(|other| ptr::eq(entry, other)) {
            return scale * *label as f64;
        }
    }
    0.0
}

#[traceable]
fn is_tail(tail: &[f64], whole: &[f64], scale: f64) -> f64 {
    if ptr::eq(tail, &whole[1..]) {
        scale
    } else {
        0.0
    }
}

#[test]
fn a_helper_sees_that_one_argument_lies_in_another() {
    #[problem(domain = [1.0..=9.0])]
    fn item(x: &[f64; 1], charges: &[[f64; 1]]) -> f64 {
        let mut total = 0.0;
        add_others(&mut total, &charges[1], charges, x[0]);
        total
    }
    #[problem(domain = [1.0..=9.0])]
    fn nested(x: &[f64; 1]) -> f64 {
        let rows = vec![(3, vec![0.5; 2]), (7, vec![0.5; 2])];
        row_of(&rows, &rows[1].1[1], x[0])
    }
    #[problem(domain = [1.0..=9.0])]
    fn slices(x: &[f64; 1], data: &[f64]) -> f64 {
        is_tail(&data[1..], data, x[0]) + 10.0 * is_tail(&data[..2], data, x[0])
    }
    assert_value(item::problem(&CHARGES), &[2.0], 8.0);
    assert_value(nested::problem(), &[2.0], 14.0);
    assert_value(slices::problem(&[1.0; 3]), &[2.0], 2.0);
}

#[test]
fn closures_nested_functions_and_plain_functions_see_it_too() {
    fn are_same(a: &f64, b: &f64) -> bool {
        ptr::eq(a, b)
    }
    #[problem(domain = [1.0..=9.0; 2])]
    fn count(x: &[f64; 2], data: &[f64]) -> f64 {
        fn nested(a: &f64, b: &f64) -> f64 {
            if ptr::eq(a, b) { *a } else { 0.0 }
        }
        let closure = |a: &f64, b: &f64| if ptr::eq(a, b) { *a } else { 0.0 };
        let (t, mixed) = (&data[0], [x[0], 1.0]);
        let plain = if are_same(&mixed[1], &mixed[1]) {
            100.0
        } else {
            0.0
        };
        nested(t, t) + nested(&x[0], &x[1]) + 10.0 * closure(t, t) + closure(&x[0], &x[1]) + plain
    }
    assert_value(count::problem(&[3.0]), &[2.0, 2.0], 133.0);
}
