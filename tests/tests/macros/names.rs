//! A name leads to the function that Rust calls, also where it hides a marked one.

use qbnb_core::num_traits::Float;
use qbnb_core::{Error, Problem, problem, traceable};

use self::marked::*;
use crate::agreement::{assert_minimum, assert_value};

#[allow(dead_code)]
mod marked {
    use qbnb_core::num_traits::Float;
    use qbnb_core::traceable;

    #[traceable]
    pub fn cost(v: f64) -> f64 {
        v * v + 7.0
    }
    #[traceable]
    pub fn weighted(v: f64, weight: f64) -> f64 {
        v + weight
    }
    #[traceable]
    pub fn ends(v: &[f64]) -> (f64, f64) {
        (v[0], v[0])
    }
    #[traceable]
    pub fn grow(v: &mut [f64]) {
        v[0] += 100.0;
    }
    #[traceable]
    pub fn imported(v: f64) -> f64 {
        v + 100.0
    }
    #[traceable]
    pub fn remarked(v: f64) -> f64 {
        v + 100.0
    }
    #[traceable]
    pub fn unmarked(v: f64) -> f64 {
        v + 100.0
    }
    #[traceable]
    pub fn head<const N: usize>(v: &[f64; N]) -> f64 {
        v[0]
    }
    #[traceable]
    pub fn visible<T: Float, const N: usize>(v: &[T; N], _: f64) -> T {
        v[N - 1]
    }
    #[traceable]
    pub fn apply(f: impl Fn(f64) -> f64, v: f64) -> f64 {
        f(v)
    }
}

fn cost<T: Float>(v: T) -> T {
    (v - T::one()).abs()
}

fn weighted<T: Float>(v: T, weight: f64) -> T {
    v * T::from(weight).unwrap()
}

fn ends<T: Float>(v: &[T]) -> (T, T) {
    (v[0], v[v.len() - 1])
}

fn grow<T: Float>(v: &mut [T]) {
    v[0] = v[0] + T::one();
}

#[traceable]
fn remarked(v: f64) -> f64 {
    -v
}

fn unmarked(v: f64) -> f64 {
    2.0 * v
}

fn head<T: Float, const N: usize>(v: &[T; N]) -> T {
    -v[0]
}

fn apply<T: Float>(f: impl Fn(T) -> T, v: T) -> T {
    f(f(v))
}

#[test]
fn a_generic_helper_hides_one_from_a_glob() {
    #[problem(domain = [0.0..=3.0])]
    fn hidden(x: &[f64; 1]) -> f64 {
        cost(x[0])
    }
    assert_minimum(hidden::problem(), 0.0);
}

#[test]
fn it_does_so_with_any_signature_and_as_a_value() {
    #[problem(domain = [0.0..=9.0; 2])]
    fn hidden(x: &[f64; 2], how: &str) -> f64 {
        let mut copy = *x;
        grow(&mut copy);
        match how {
            "mixed" => weighted(x[0], 4.0),
            "tuple" => ends(x).1,
            "in place" => copy[0],
            "path" => self::cost(x[0]),
            "value" => x.iter().copied().map(cost).sum(),
            "marked" => self::remarked(x[0]),
            _ => visible(x, x[0]) + marked::cost(x[0]),
        }
    }
    for (how, expected) in [
        ("mixed", 12.0),
        ("tuple", 5.0),
        ("in place", 4.0),
        ("path", 2.0),
        ("value", 6.0),
        ("marked", -3.0),
        ("not hidden", 21.0),
    ] {
        assert_value(hidden::problem(how), &[3.0, 5.0], expected);
    }
}

#[test]
fn an_inner_block_or_an_import_hides_one_too() {
    #[traceable]
    fn local(v: f64) -> f64 {
        v + 100.0
    }
    {
        fn local<T: Float>(v: T) -> T {
            v + v
        }
        #[problem(domain = [0.0..=9.0])]
        fn hidden(x: &[f64; 1]) -> f64 {
            use self::cost as imported;
            local(x[0]) + imported(x[0])
        }
        assert_value(hidden::problem(), &[3.0], 8.0);
    }
}

#[test]
fn a_hiding_helper_that_cannot_be_traced_is_refused() {
    #[problem(domain = [0.0..=1.0])]
    fn plain(x: &[f64; 1]) -> f64 {
        unmarked(x[0])
    }
    #[problem(domain = [0.0..=1.0])]
    fn generic(x: &[f64; 1]) -> f64 {
        head(x)
    }
    #[problem(domain = [0.0..=1.0])]
    fn higher_order(x: &[f64; 1]) -> f64 {
        apply(|v| v * 3.0, x[0])
    }
    let assert_hidden = |result: Result<Problem, Error>| {
        let error = result.unwrap_err();
        let is_here =
            matches!(error, Error::Untraceable { location, .. } if location.file() == file!());
        assert!(
            is_here && error.to_string().contains("rename it"),
            "{error}"
        );
    };
    assert_hidden(plain::problem());
    assert_hidden(generic::problem());
    assert_hidden(higher_order::problem());
}

#[test]
fn generic_helpers_that_nothing_hides_are_traced() {
    #[traceable]
    fn series<F, I>(term: &mut F, at: I, weights: impl AsRef<[f64]>, scale: impl Into<f64>) -> f64
    where
        F: FnMut(f64) -> f64 + Clone,
        I: IntoIterator<Item = f64>,
    {
        let scale: f64 = scale.into();
        at.into_iter().map(term).sum::<f64>() * weights.as_ref()[0] * scale
    }
    #[problem(domain = [1.0..=9.0; 2])]
    fn linked(x: &[f64; 2]) -> f64 {
        series(
            &mut {
                let first = x[0];
                move |v| v * first
            },
            *x,
            [2.0],
            x[1],
        ) + marked::apply(|v| v * 3.0, x[0])
    }
    assert_value(linked::problem(), &[2.0, 3.0], 66.0);
}
