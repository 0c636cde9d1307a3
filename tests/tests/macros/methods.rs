//! The methods and operators of `f64`.

use qbnb_core::{Error, Solver, problem};

use crate::agreement::{TIMES, assert_minimum};

#[problem(domain = [0.5..=2.0; 2])]
fn exponentials(&[a, b]: &[f64; 2]) -> f64 {
    a.exp()
        + a.exp2() * b.exp_m1()
        + a.ln() * b.ln_1p()
        + 3.0 * a.log2()
        + 5.0 * a.log10()
        + a.log(3.0)
        + 7.0_f64.log(b + 1.0)
        + a.log(b + 1.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn trigonometry(&[a, b]: &[f64; 2]) -> f64 {
    let (s, c) = a.sin_cos();
    s + 2.0 * c
        + (a / 2.0).tan()
        + (a / 3.0).asin()
        + (b / 3.0).acos()
        + b.atan()
        + a.atan2(-b)
        + 1.0_f64.atan2(b)
        + a.to_degrees()
        + b.to_radians()
}

#[problem(domain = [0.5..=2.0; 2])]
fn hyperbolics(&[a, b]: &[f64; 2]) -> f64 {
    a.sinh() + b.cosh() * a.tanh() + b.asinh() + (a + 1.0).acosh() + (b / 3.0).atanh()
}

#[problem(domain = [0.5..=2.0; 2])]
fn powers(&[a, b]: &[f64; 2]) -> f64 {
    a.sqrt()
        + (-b).cbrt()
        + a.recip()
        + a.powi(-3)
        + a.powi(0)
        + (-a).powf(3.0)
        + (-b).powf(-2.0)
        + a.powf(0.5)
        + a.powf(1.7)
        + a.powf(b)
        + b.powf(0.0)
        + (-a / 4.0).powf(1e10)
        + (-a / 4.0).powf(1e10 + 1.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn kinks(&[a, b]: &[f64; 2]) -> f64 {
    (a - 1.0).abs()
        + a.min(b)
        + 2.0 * a.max(1.0)
        + a.hypot(0.3)
        + a.clamp(0.8, 1.2)
        + b.clamp(f64::NEG_INFINITY, 1.0)
        + 1.0_f64.clamp(a - 2.0, b)
        + a.max(-f64::INFINITY)
        + (a - b).copysign(-2.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn fused(&[a, b]: &[f64; 2]) -> f64 {
    a.mul_add(b, 1.0) + 2.0_f64.mul_add(3.0, a) + 2.0_f64.mul_add(b, a) + a.midpoint(b)
}

#[problem(domain = [0.5..=2.0; 2])]
fn paths(x: &[f64; 2]) -> f64 {
    f64::sin(x[0])
        + f64::max(0.7, x[1])
        + f64::powi(x[0], 3)
        + f64::powf(2.0, x[1])
        + <f64>::hypot(x[0], 1.0)
        + f64::from(x[0])
        + f64::sqrt(2.0)
        + x[1] as f64
}

#[problem(domain = [0.5..=2.0; 2])]
fn references(x: &[f64; 2], data: &[f64]) -> f64 {
    let (v, t) = (&x[0], &data[1]);
    let mut sum = v * t
        + t * v
        + -v
        + v / &x[1]
        + *t / v
        + t.powf(*v)
        + v.powf(*t)
        + t.max(*v)
        + t.mul_add(*v, *t);
    sum += t;
    sum -= v;
    sum *= &2.0;
    sum
}

#[problem(domain = [0.5..=2.0; 2])]
fn inferred_arguments(x: &[f64; 2], data: &[f64]) -> f64 {
    let n = 2_u8;
    let k = 1.5;
    x[0].powf(n.into())
        + x[0].powi(n.into())
        + x[1].powi(n as _)
        + x[1].min(data.iter().sum())
        + data[0].max(x.iter().sum())
        + x[0].powf(k)
        + x[1].powf(1.0 / 3.0)
}

#[problem(domain = [0.5..=2.0; 2])]
fn operator_traits(x: &[f64; 2]) -> f64 {
    use std::ops::{Add, Mul, Neg};
    x[0].mul(2.0).add(x[1]).neg()
        + x.iter().copied().fold(0.0, Add::add)
        + x.iter().copied().fold(1.0, f64::mul)
        + x[0].clone()
}

agree! {
    exponentials();
    trigonometry();
    hyperbolics();
    powers();
    kinks();
    fused();
    paths();
    references(&TIMES);
    inferred_arguments(&TIMES);
    operator_traits();
}

#[test]
fn the_formula_is_over_the_reals_where_floats_differ() {
    use std::f64::consts::{FRAC_PI_2, PI};
    #[problem(domain = [-2.0..=2.0])]
    fn edge(&[x]: &[f64; 1], how: &str) -> f64 {
        match how {
            "dropped NaN" => x.sqrt().max(0.0),
            "zeroth power" => x.ln().powi(0),
            "pole" => x.recip().atan(),
            "logarithm" => x.ln().exp(),
            "cut" => (-x).atan2(-1.0),
            "origin" => x.atan2(x),
            "power" => x.powf(x),
            _ => (x.sqrt(), x).1,
        }
    }
    for (how, x, in_rust, in_formula) in [
        ("dropped NaN", -1.0, 0.0, None),
        ("zeroth power", -1.0, 1.0, None),
        ("pole", 0.0, FRAC_PI_2, None),
        ("logarithm", 0.0, 0.0, None),
        ("cut", 0.0, -PI, Some(PI)),
        ("origin", 0.0, 0.0, None),
        ("power", -1.0, -1.0, None),
        ("power", 0.0, 1.0, None),
        ("unused", -1.0, -1.0, Some(-1.0)),
    ] {
        assert_eq!(edge(&[x], how), in_rust, "{how}");
        let at_x = edge::problem(how).unwrap().with_domain([x..=x]);
        match in_formula {
            Some(value) => assert_minimum(at_x, value),
            None => {
                let error = Solver::new().minimize(&at_x.unwrap()).unwrap_err();
                assert!(matches!(error.into(), Error::NoDefinedPoint), "{how}");
            }
        }
    }
}
