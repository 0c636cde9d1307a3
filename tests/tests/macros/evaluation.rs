//! The copy runs what the function runs, in the same order and on the same places.

use std::cell::Cell;

use nalgebra::Vector2;
use qbnb_core::num_traits::Float;
use qbnb_core::{problem, traceable};

use crate::agreement::{assert_minimum, assert_value};

#[test]
fn a_compound_assignment_of_reals_takes_its_right_side_first() {
    #[problem(domain = [1.0..=3.0])]
    fn tally(x: &[f64; 1], codes: &[usize]) -> f64 {
        let (mut codes, mut cells) = (codes.iter(), [0.0; 3]);
        cells[*codes.next().unwrap()] -= x[0] * *codes.next().unwrap() as f64;
        cells[1] + 10.0 * cells[2]
    }
    // The factor is 2 and the cell is 1.
    assert_minimum(tally::problem(&[2, 1]), -6.0);
}

#[traceable]
fn scale_next(cells: &mut [f64], by: f64) {
    let mut at = 0;
    cells[at] *= {
        at += 1;
        by
    };
}

#[test]
fn other_compound_assignments_keep_their_order() {
    #[problem(domain = [1.0..=9.0])]
    fn second_cell(x: &[f64; 1], how: &str) -> f64 {
        let (mut cells, calls) = ([6.0; 2], Cell::new(0));
        let next = || calls.replace(calls.get() + 1);
        let mut vectors = [Vector2::new(x[0], 0.0); 2];
        let borrowed = [&x[0]; 2];
        match how {
            "quotient" => cells[next()] /= [x[0], 1.0][next()],
            "constant" => cells[next()] += [1.0, 2.0][next()],
            "method" => *cells.iter_mut().nth(next()).unwrap() -= x[next()],
            "variable" => {
                let mut step = x[0];
                cells[{
                    step = 0.0;
                    1
                }] += step;
                cells[0] += step;
            }
            "helper" => scale_next(&mut cells, x[0]),
            // These two are calls of `add_assign`, which take the place first.
            "reference" => cells[1 - next()] += borrowed[next()],
            _ => vectors[1 - next()] *= x[1 - next()],
        }
        cells[1] + vectors[1].x
    }
    for (how, expected) in [
        ("quotient", 2.0 + 3.0),
        ("constant", 7.0 + 3.0),
        ("method", 3.0 + 3.0),
        ("variable", 9.0 + 3.0),
        ("helper", 18.0 + 3.0),
        ("reference", 9.0 + 3.0),
        ("vector", 6.0 + 9.0),
    ] {
        assert_value(second_cell::problem(how), &[3.0], expected);
    }
}

#[test]
fn the_right_side_may_move_the_reference_that_the_left_goes_through() {
    #[problem(domain = [1.0..=9.0])]
    fn moved(&[x]: &[f64; 1]) -> f64 {
        let (mut first, mut second) = ((x,), (x,));
        let mut cursor = &mut first;
        cursor.0 *= 2.0;
        cursor.0 += {
            cursor = &mut second;
            x
        };
        cursor.0
    }
    assert_value(moved::problem(), &[3.0], 6.0);
}

#[test]
fn code_under_a_false_cfg_is_not_run() {
    #[traceable]
    fn add(total: &mut f64, v: f64) {
        *total += v;
    }
    struct Line<T> {
        slope: T,
        offset: T,
    }
    impl<T: Float> Line<T> {
        fn raise(&mut self, by: T) {
            self.offset = self.offset + by;
        }
    }
    #[problem(domain = [0.0..=9.0])]
    fn configured(&[x]: &[f64; 1]) -> f64 {
        let mut total = 0.0;
        #[cfg(false)]
        add(&mut total, 100.0 * x);
        {
            #[cfg(false)]
            let mut total = 0.0;
            #[cfg(true)]
            add(&mut total, x);
        }
        let mut line = Line {
            #[cfg(false)]
            slope: 100.0 * x,
            ..Line {
                slope: x,
                offset: x,
            }
        };
        #[cfg(false)]
        line.raise(100.0 * x);
        line.raise(1.0);
        total + line.slope * line.offset
    }
    assert_value(configured::problem(), &[2.0], 8.0);
}

#[test]
fn a_method_with_the_name_of_one_of_f64_changes_its_receiver() {
    #[derive(Clone, Copy)]
    struct Peak<T>(T);
    impl<T: Float> Peak<T> {
        fn max(&mut self, value: T) {
            self.0 = self.0.max(value);
        }
    }
    #[problem(domain = [0.0..=9.0; 2])]
    fn highest(x: &[f64; 2]) -> f64 {
        let mut peak = Peak(x[0]);
        peak.max(x[1]);
        peak.0
    }
    assert_value(highest::problem(), &[1.0, 4.0], 4.0);
}

#[test]
fn a_closure_passed_by_value_takes_a_copy_of_its_state() {
    #[problem(domain = [0.0..=9.0; 2])]
    fn twice(x: &[f64; 2]) -> f64 {
        let mut count = 0;
        #[allow(unused_mut)]
        let mut weigh = move |v: f64| {
            count += 1;
            v * f64::from(count)
        };
        x.iter().copied().map(weigh).sum::<f64>() + x.iter().copied().map(weigh).sum::<f64>()
    }
    assert_value(twice::problem(), &[1.0, 3.0], 14.0);
}

#[test]
fn arguments_are_evaluated_from_left_to_right() {
    #[traceable]
    fn digits(a: &f64, out: &mut [f64], b: &f64, n: usize, f: impl Fn(f64) -> f64) {
        out[0] = f(100.0 * a + 10.0 * b + n as f64);
    }
    #[problem(domain = [0.0..=9.0])]
    fn ordered(x: &[f64; 1], data: &[f64]) -> f64 {
        let (mut data, mut out) = (data.iter(), [0.0]);
        digits(
            data.next().unwrap(),
            &mut out,
            data.next().unwrap(),
            data.len(),
            |v| v * x[0],
        );
        out[0]
    }
    assert_value(ordered::problem(&[3.0, 2.0, 0.0]), &[2.0], 642.0);
}
