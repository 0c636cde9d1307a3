//! `Problem::trace` and the tracing scalar, without the macro.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Barrier;
use std::thread;

use num_traits::ToPrimitive;
use qbnb_core::{Error, Problem, Traced};

use crate::agreement::assert_agrees;

fn trace(function: impl FnOnce(Traced) -> Traced) -> Result<Problem, Error> {
    Problem::trace([1.0..=2.0], |x| function(x[0]))
}

#[test]
fn constants_are_plain_floats_and_need_no_trace() {
    let third = Traced::constant(1.0) / 3.0;
    assert_eq!(
        third.log10().hypot(2.0).to_bits(),
        (1.0_f64 / 3.0).log10().hypot(2.0).to_bits()
    );
    assert_eq!(format!("{third:.2}"), "0.33");
    assert!(third < 0.5 && third.floor() == 0.0 && (third / 0.0).is_infinite());
}

#[test]
fn traces_nest() {
    let outer = trace(|x| {
        let before = x.sin();
        assert_agrees(trace(|y| y.exp() + 1.0), |y| y[0].exp() + 1.0);
        assert!(trace(|y| y.floor()).is_err());
        before * x
    });
    assert_agrees(outer, |x| x[0].sin() * x[0]);
}

#[test]
fn threads_trace_at_once() {
    let barrier = Barrier::new(4);
    thread::scope(|scope| {
        for k in 1..=4 {
            let barrier = &barrier;
            scope.spawn(move || {
                let problem = trace(|x| {
                    let power = x.powi(k);
                    barrier.wait();
                    power + x
                });
                assert_agrees(problem, |x| x[0].powi(k) + x[0]);
            });
        }
    });
}

#[test]
fn a_value_belongs_to_its_own_trace() {
    let is_foreign = |result| matches!(result, Err::<Problem, _>(Error::ForeignValue { .. }));
    let mut escaped = Traced::default();
    trace(|x| {
        escaped = x;
        x
    })
    .unwrap();

    assert!(is_foreign(trace(|_| escaped)));
    assert!(is_foreign(trace(|x| x + escaped)));
    let computed_outside = escaped.sin();
    assert!(is_foreign(trace(|x| x.min(computed_outside))));
    assert!(is_foreign(trace(|x| thread::spawn(move || x * 2.0)
        .join()
        .unwrap())));
    trace(|x| {
        assert!(is_foreign(trace(|y| x * y)));
        x
    })
    .unwrap();
}

#[test]
#[should_panic(expected = "depends on the point")]
fn an_escaped_value_cannot_be_read() {
    let mut escaped = Traced::default();
    trace(|x| {
        escaped = x;
        x
    })
    .unwrap();
    let _ = escaped.to_f64();
}

#[test]
fn catching_a_refusal_does_not_hide_it() {
    let result = trace(|x| {
        let is_large = catch_unwind(AssertUnwindSafe(|| x > 1.5)).unwrap_or(false);
        if is_large { x } else { -x }
    });
    assert!(matches!(result, Err(Error::Untraceable { .. })));
}

#[test]
#[ignore = "fills a graph to its limit, which takes a gigabyte"]
fn an_endless_formula_is_refused() {
    let result = trace(|mut x| {
        loop {
            x = x.sin();
        }
    });
    assert!(matches!(result, Err(Error::TooLarge { .. })));
}
