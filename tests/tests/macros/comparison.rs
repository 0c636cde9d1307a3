//! `problem` compares the formula with the function: what that catches, and what it lets be.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use nalgebra::{DMatrix, DVector};
use qbnb_core::num_traits::Float;
use qbnb_core::{Error, Problem, Traced, problem};

use crate::agreement::assert_value;

/// A smooth stand-in for `abs`. Rust prefers it on a `&f64`, and `Traced` does not have it.
mod smooth {
    pub trait Smooth {
        fn abs(&self) -> f64;
    }

    impl Smooth for f64 {
        fn abs(&self) -> f64 {
            self.hypot(1.0)
        }
    }
}

#[track_caller]
fn assert_caught(result: Result<Problem, Error>) {
    assert!(
        matches!(result, Err(Error::FormulaDiffers { .. })),
        "{result:?}"
    );
}

#[test]
fn the_error_has_the_point_and_both_values() {
    use smooth::Smooth;
    #[problem(domain = [-2.0..=2.0])]
    fn length(x: &[f64; 1]) -> f64 {
        x.iter().map(|v| v.abs()).sum()
    }
    let error = length::problem().unwrap_err();
    let Error::FormulaDiffers {
        point,
        formula,
        function,
        ..
    } = &error
    else {
        panic!("{error}");
    };
    assert_eq!((*formula, *function), (point[0].abs(), point[0].hypot(1.0)));
    for words in [format!("{point:?}"), format!("{formula:?}"), "trait".into()] {
        assert!(error.to_string().contains(&words), "{error}");
    }
}

#[test]
fn code_that_looks_at_how_a_number_is_stored_is_caught() {
    const ORIGIN: &[f64; 1] = &[0.0];
    fn is_double<T: 'static>(value: T) -> bool {
        (&value as &dyn std::any::Any).is::<f64>()
    }
    fn address<T>(value: &T, _: T) -> usize {
        std::ptr::from_ref(value).addr()
    }
    type Single = (f32, f64);
    #[problem(domain = [-1.0..=1.0])]
    fn reflects(x: &[f64; 1], how: &str, origin: &[f64; 1]) -> f64 {
        let single: Single = (0.1, x[0]);
        let holds = match how {
            "size" => size_of_val(x) == 8,
            "name" => std::any::type_name_of_val(&x[0]) == "f64",
            "any" => is_double(x[0]),
            "text" => format!("{}", x[0]).starts_with('-'),
            "address" => address(origin, *x) == origin.as_ptr().addr(),
            _ => return single.0 as f64 + x[0],
        };
        if holds { x[0] } else { x[0] + 1.0 }
    }
    for how in ["size", "name", "any", "text", "address", "single"] {
        assert_caught(reflects::problem(how, ORIGIN));
    }
}

/// 1 for `f64`, and more for `Traced`.
fn width<T>(_: T) -> usize {
    size_of::<T>() / 8
}

#[test]
fn the_comparison_covers_owned_borrowed_and_generic_signatures() {
    #[derive(Clone)]
    struct Cloned(Vec<f64>);
    struct Unique(f64);
    #[problem(domain = [1.0..=2.0; N])]
    fn data<const N: usize>(x: [f64; N], a: Cloned, b: &Unique, (c, _): (f64, u8)) -> f64 {
        x[0] * width(x[0]) as f64 + a.0[0] + b.0 + c
    }
    #[problem(domain = [1.0..=2.0])]
    fn written(x: &DVector<f64>, log: &mut Vec<f64>, cells: &mut [f64]) -> f64 {
        cells[0] += log.pop().unwrap();
        x[0] * width(x[0]) as f64 + cells[0]
    }
    #[problem(domain = [1.0..=2.0; N])]
    fn generic<T: Float, const N: usize>(x: &[T; N], shifts: &[T]) -> T {
        x[0].powi(width(x[0]) as i32) + shifts[0]
    }
    #[problem(domain = [1.0..=2.0])]
    fn bounded(x: &[f64; 1], shift: impl Fn() -> f64 + Clone + std::panic::RefUnwindSafe) -> f64 {
        x[0] * width(x[0]) as f64 + shift()
    }
    assert_caught(data::problem::<2>(
        Cloned(vec![1.0]),
        &Unique(1.0),
        (1.0, 0),
    ));
    assert_caught(bounded::problem(|| 1.0));
    assert_caught(written::problem(&mut vec![1.0], &mut [0.0]));
    assert_caught(generic::problem::<1>(&[1.0]));
}

#[test]
fn data_are_used_and_changed_once() {
    struct Unique(f64);
    #[problem(domain = [0.0..=9.0])]
    fn drains(x: &[f64; 1], stack: &mut Vec<f64>, mut steps: std::ops::Range<u8>) -> f64 {
        x[0] * stack.pop().unwrap() + f64::from(steps.next().unwrap())
    }
    #[problem(domain = [0.0..=9.0])]
    fn consumes(x: &[f64; 1], factor: Unique, spent: &mut Unique) -> f64 {
        spent.0 += 1.0;
        x[0] * factor.0
    }
    #[problem(domain = [0.0..=9.0])]
    fn calls(x: &[f64; 1], mut next: impl FnMut() -> f64) -> f64 {
        x[0] * next()
    }
    #[problem(domain = [0.0..=9.0])]
    fn shares(x: &[f64; 1], next: &dyn Fn() -> f64, count: &Cell<f64>) -> f64 {
        x[0] * next() + count.replace(count.get() + 1.0)
    }

    let (mut stack, mut spent, count) = (vec![3.0, 5.0], Unique(0.0), Cell::new(0.0));
    let next = || count.replace(count.get() + 1.0) + 1.0;
    assert_value(drains::problem(&mut stack, 1..4), &[2.0], 11.0);
    assert_value(consumes::problem(Unique(4.0), &mut spent), &[2.0], 8.0);
    assert_value(calls::problem(next), &[2.0], 2.0);
    assert_value(shares::problem(&next, &count), &[2.0], 6.0);
    assert_eq!((stack, spent.0, count.get()), (vec![3.0], 1.0, 3.0));
}

#[test]
fn a_body_that_is_seen_to_have_effects_runs_once() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    thread_local!(static LOCAL_CALLS: Cell<usize> = const { Cell::new(0) });
    #[problem(domain = [0.0..=9.0])]
    fn atomic(x: &[f64; 1]) -> f64 {
        CALLS.fetch_add(1, Ordering::Relaxed);
        x[0]
    }
    #[problem(domain = [0.0..=9.0])]
    fn local(x: &[f64; 1]) -> f64 {
        LOCAL_CALLS.set(LOCAL_CALLS.get() + 1);
        x[0]
    }
    assert_value(atomic::problem(), &[2.0], 2.0);
    assert_value(local::problem(), &[2.0], 2.0);
    assert_eq!((CALLS.load(Ordering::Relaxed), LOCAL_CALLS.get()), (1, 1));
}

#[test]
fn a_function_with_hidden_state_is_traced_as_it_first_runs() {
    struct Source(Mutex<Box<dyn Iterator<Item = f64>>>);
    impl Source {
        fn draw(&self) -> f64 {
            let next = self.0.lock().unwrap().next();
            next.unwrap_or_else(|| std::panic::resume_unwind(Box::new("no more")))
        }
    }
    #[problem(domain = [0.0..=9.0])]
    fn noisy(x: &[f64; 1], source: &Source) -> f64 {
        x[0] * source.draw()
    }
    let streams: [Box<dyn Iterator<Item = f64>>; 4] = [
        Box::new((3..).map(f64::from)),
        Box::new([3.0, 4.0].into_iter().cycle()),
        Box::new([3.0].into_iter().chain(std::iter::repeat(4.0))),
        Box::new([3.0].into_iter()),
    ];
    for stream in streams {
        assert_value(noisy::problem(&Source(Mutex::new(stream))), &[2.0], 6.0);
    }
}

#[test]
fn floats_may_differ_from_the_reals() {
    #[problem(domain = [low..=high])]
    fn awkward(&[x]: &[f64; 1], how: &str, low: f64, high: f64) -> f64 {
        match how {
            "absorbed" => (x + 1e17) - 1e17,
            "cancelled" => 1e-30 * x * x * x * 1e30 - x.powi(3),
            "swallowed" => x.sqrt().max(0.5),
            "overflow" => (x * 1e300).hypot(1.0).recip() + (x * 1e200).acosh(),
            "underflow" => 1e-320 * x * x * 1e300,
            "negative zero" => (-0.0 * x).atan2(-1.0),
            "steep" => (x * 1e15).tan(),
            _ => (0..200).fold(x, |v, _| 3.9 * v * (1.0 - v)),
        }
    }
    for how in [
        "absorbed",
        "cancelled",
        "swallowed",
        "overflow",
        "underflow",
        "negative zero",
        "steep",
        "chaotic",
    ] {
        for (low, high) in [(0.1, 0.9), (-3.0, 3.0), (0.0, 0.0), (f64::MIN, f64::MAX)] {
            assert!(awkward::problem(how, low, high).is_ok(), "{how} from {low}");
        }
    }
}

#[test]
fn sums_may_be_taken_in_another_order() {
    #[problem(domain = [-1.0..=1.0; 12])]
    fn product(x: &[f64], a: &DMatrix<f64>) -> f64 {
        let m = DMatrix::from_fn(12, 12, |i, j| x[i] - x[j]);
        (a * &m * a.transpose()).trace()
    }
    #[problem(domain = [-1.0..=1.0])]
    fn hashed(x: &[f64; 1]) -> f64 {
        let terms = HashMap::from([(0, 1e16), (1, 1.0), (2, -1e16)]);
        terms.values().map(|c| c * x[0]).sum::<f64>() + terms.values().sum::<f64>()
    }
    let a = DMatrix::from_fn(12, 12, |i, j| ((i * 12 + j) as f64).sin());
    assert!(product::problem(&a).is_ok());
    assert!((0..200).all(|_| hashed::problem().is_ok()));
}

#[test]
fn the_function_is_not_called_where_its_clamp_would_panic() {
    thread_local!(static UNWOUND: Cell<bool> = const { Cell::new(false) });
    struct Witness;
    impl Drop for Witness {
        fn drop(&mut self) {
            UNWOUND.set(UNWOUND.get() || std::thread::panicking());
        }
    }
    #[problem(domain = [0.0..=1.0; 2])]
    fn limited(&[a, b]: &[f64; 2]) -> f64 {
        let _witness = Witness;
        a.clamp(b, 0.5)
    }
    assert_value(limited::problem(), &[0.125, 0.25], 0.25);
    assert!(!UNWOUND.get());
}

#[test]
fn a_function_that_cannot_run_on_f64_is_only_traced() {
    trait Recorded: Float {}
    impl Recorded for Traced {}
    #[problem(domain = [0.0..=9.0])]
    fn traced_only<T: Recorded>(x: &[T; 1]) -> T {
        x[0] * x[0]
    }
    assert_value(traced_only::problem(), &[3.0], 9.0);
}

#[test]
fn an_alias_of_f32_is_compared_at_its_own_precision() {
    type Real = f32;
    #[problem(domain = [0.0..=9.0])]
    fn rounded(x: &[Real; 1]) -> Real {
        x[0] * x[0] + 1e4
    }
    #[problem(domain = [0.0..=9.0])]
    fn other_constant(x: &[Real; 1]) -> Real {
        x[0] + (1e8 + 1.0 - 1e8)
    }
    assert_value(rounded::problem(), &[3.0], 10_009.0);
    assert_caught(other_constant::problem());
}
