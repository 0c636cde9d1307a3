//! What only shows when a function is traced comes back as a typed error.

use qbnb_core::num_traits::Float;
use qbnb_core::{Error, Problem, problem, traceable};

/// Checks that `result` is a refusal that says `words` and points at a line with `marker` on it.
#[track_caller]
fn assert_refused(result: Result<Problem, Error>, words: &str, marker: &str) {
    let error = result.unwrap_err();
    let (Error::Untraceable { location, .. } | Error::NonFiniteConstant { location, .. }) = &error
    else {
        panic!("{error}");
    };
    assert!(error.to_string().contains(words), "{error}");
    assert_eq!(location.file(), file!(), "{error}");
    let line = include_str!("refusals.rs")
        .lines()
        .nth(location.line() as usize - 1)
        .unwrap();
    assert!(line.contains(marker), "{error} points at `{line}`");
}

fn plain(v: f64) -> f64 {
    v
}
fn plain_slice(v: &[f64]) -> f64 {
    v[0]
}
fn ramp<T: Float>(v: T) -> T {
    if v > T::zero() { v } else { T::zero() }
}
#[traceable]
fn huber(r: f64) -> f64 {
    if r.abs() <= 1.0 {
        r * r
    } else {
        2.0 * r.abs() - 1.0
    }
}

#[problem(domain = [0.0..=1.0])]
fn misuse(x: &[f64; 1], how: &str) -> f64 {
    let mut v = 0.0;
    v += x[0];
    match how {
        "while" => {
            while v > 0.0 {
                v -= 1.0;
            }
            v
        }
        "loop" => loop {
            if 1e-9 >= v {
                break v;
            }
            v /= 2.0;
        },
        "unequal" => {
            while v != 0.0 {
                v -= 1.0;
            }
            v
        }
        "nan" => {
            if v.is_nan() {
                0.0
            } else {
                v
            }
        }
        "floor" => v.floor(),
        "remainder" => v % 1.0,
        "sign" => 1.0_f64.copysign(x[0]),
        "index" => [1.0, 2.0][v as usize],
        "narrow" => f64::from(v as f32),
        "plain" => plain(v),
        "slice" => plain_slice(&[v]),
        "generic" => ramp(x[0]),
        "helper" => huber(x[0]),
        "sort" => {
            let mut all = [v, 1.0];
            all.sort_by(|a, b| a.total_cmp(b));
            all[0]
        }
        _ => v,
    }
}

#[test]
fn a_value_is_never_read_from_the_point() {
    for (how, words, marker) in [
        ("while", "`min`, `max`", "v > 0.0"),
        ("loop", "compares", ">= v"),
        ("unequal", "compares", "v != 0.0"),
        ("nan", "tests", "is_nan"),
        ("floor", "rounds", "floor"),
        ("remainder", "remainder", "% 1.0"),
        ("sign", "sign", "copysign"),
        ("index", "casts", "as usize"),
        ("narrow", "casts", "as f32"),
        ("plain", "traceable", "plain(v)"),
        ("slice", "traceable", "plain_slice"),
        ("generic", "compares", "T::zero()"),
        ("helper", "compares", "r.abs() <="),
        ("sort", "compares", "total_cmp"),
    ] {
        assert_refused(misuse::problem(how), words, marker);
    }
    assert_eq!(misuse::problem("").unwrap().value(&[0.25]).unwrap(), 0.25);
}

#[problem(domain = [0.0..=1.0])]
fn with_constant(x: &[f64; 1], how: &str, c: f64) -> f64 {
    match how {
        "product" => c * x[0],
        "min" => x[0].min(c),
        "max" => c.max(x[0]),
        "clamp" => x[0].clamp(0.0, c),
        "power" => x[0].powf(c),
        "hypot" => x[0].hypot(c),
        "sign" => x[0].copysign(c),
        _ => c,
    }
}

#[test]
fn nan_data_is_refused_wherever_it_meets_the_point() {
    for (how, marker) in [
        ("product", "c * x"),
        ("min", ".min("),
        ("max", ".max("),
        ("clamp", ".clamp("),
        ("power", ".powf("),
        ("hypot", ".hypot("),
        ("sign", ".copysign("),
        ("result", "fn with_constant"),
    ] {
        assert_refused(with_constant::problem(how, f64::NAN), "NaN", marker);
    }
}

#[test]
fn an_infinity_is_refused_unless_it_is_neutral() {
    let infinity = f64::INFINITY;
    for (how, c) in [
        ("product", infinity),
        ("min", -infinity),
        ("max", infinity),
        ("power", infinity),
        ("result", infinity),
    ] {
        let error = with_constant::problem(how, c).unwrap_err();
        assert!(
            matches!(error, Error::NonFiniteConstant { value, .. } if value == c),
            "{how}"
        );
    }
    for (how, c) in [("min", infinity), ("max", -infinity), ("clamp", infinity)] {
        assert_eq!(
            with_constant::problem(how, c)
                .unwrap()
                .value(&[0.5])
                .unwrap(),
            0.5
        );
    }
}

#[test]
fn a_panic_becomes_an_error() {
    #[problem(domain = [0.0..=data[0]])]
    fn fragile(x: &[f64], data: &[f64]) -> f64 {
        assert!(data.len() < 3, "too much data");
        x[data.len() - 1]
    }
    for (data, words) in [
        (&[][..], "out of bounds"),
        (&[1.0; 2], "out of bounds"),
        (&[1.0; 3], "too much data"),
    ] {
        let error = fragile::problem(data).unwrap_err();
        assert!(
            matches!(&error, Error::Panicked { message, .. } if message.contains(words)),
            "{error}"
        );
    }
    assert!(fragile::problem(&[1.0]).is_ok());
}

#[test]
fn a_bad_domain_is_named() {
    #[problem(domain = [low..=1.0; n])]
    fn pair(x: &[f64; 2], low: f64, n: usize) -> f64 {
        x[0]
    }
    let error = |low, n| pair::problem(low, n).unwrap_err();
    assert!(matches!(
        error(0.0, 3),
        Error::DimensionMismatch {
            expected: 2,
            found: 3,
            ..
        }
    ));
    assert!(matches!(error(0.0, 0), Error::EmptyDomain));
    assert!(matches!(error(0.0, usize::MAX), Error::TooLarge { .. }));
    for low in [2.0, f64::NAN, f64::NEG_INFINITY] {
        assert!(matches!(error(low, 2), Error::InvalidRange { axis: 0, .. }));
    }
}
