//! Exact values, known ranges, and the methods that are not operations of a formula.

use std::f64::consts::{E, FRAC_PI_2, PI};

use super::arguments::{Arguments, interval, special_intervals};
use crate::arithmetic::{
    Arithmetic, Binary, Decimal, InstructionSet, Interval, Kernel, Mask, Unary, Vector, dispatch,
};

const INFINITY: f64 = f64::INFINITY;

fn point(x: f64) -> Interval {
    interval(x, x)
}

#[test]
fn the_usual_points_are_exact() {
    use Unary::*;
    let odd = [
        ExpM1, Ln1p, Sin, Tan, Asin, Atan, Sinh, Tanh, Asinh, Atanh, Cbrt, Sqrt,
    ];
    let cases = (odd.map(|operation| (operation, 0.0, 0.0)).into_iter())
        .chain([Exp, Cos, Cosh].map(|operation| (operation, 0.0, 1.0)))
        .chain([Ln, XLnX, Acos, Acosh].map(|operation| (operation, 1.0, 0.0)))
        .chain([
            (Powi(5), -3.0, -243.0),
            (Powi(-3), 2.0, 0.125),
            (Powi(i32::MIN), -1.0, 1.0),
        ])
        .chain((-200..200).map(|n| (Cbrt, f64::from(n * n * n), f64::from(n))));
    for (operation, x, y) in cases {
        assert_eq!(point(x).unary(operation), point(y), "{operation:?} of {x}");
        assert_eq!(x.unary(operation), y, "{operation:?} of {x}");
        assert_eq!(
            (x as f32).unary(operation),
            y as f32,
            "{operation:?} of {x}"
        );
    }
    assert_eq!(point(1.0) - point(1.0) * point(1.0), point(0.0));
    assert_eq!(point(1.0).pow(Interval::entire()), point(1.0));
    assert_eq!(interval(0.0, INFINITY).pow(point(0.0)), point(1.0));
    assert_eq!(point(0.0).pow(point(1.5)), point(0.0));
    assert_eq!(interval(0.0, 1.0).pow(point(1.5)), interval(0.0, 1.0));
    assert_eq!(point(0.0).atan2(point(2.0)), point(0.0));
}

#[test]
fn known_ranges_are_kept() {
    let line = Interval::entire();
    assert_eq!(line.exp(), interval(0.0, INFINITY));
    assert_eq!(line.exp_m1(), interval(-1.0, INFINITY));
    assert_eq!(line.cosh(), interval(1.0, INFINITY));
    assert_eq!(line.tanh(), interval(-1.0, 1.0));
    assert_eq!(line.sin(), interval(-1.0, 1.0));
    assert_eq!(line.atan2(line), interval(-PI.next_up(), PI.next_up()));
    assert_eq!(line.powi(i32::MAX), line);
    assert_eq!(line * point(0.0), point(0.0));
    assert_eq!(point(FRAC_PI_2).sin().hi(), 1.0);
    assert_eq!(point(PI).cos().lo(), -1.0);
    assert_eq!(interval(0.0, 1.0).x_ln_x(), interval(-1.0 / E, 0.0));
    assert_eq!(interval(-1.0, 1.0).ln(), interval(-INFINITY, 0.0));
    assert_eq!(point(1.0) / interval(-0.0, 2.0), interval(0.5, INFINITY));
    assert_eq!(point(1.0) / interval(-2.0, 0.0), interval(-INFINITY, -0.5));
    assert_eq!(point(1.0) / interval(-2.0, 1.0), line);
    let mut random = Arguments::new(2);
    for _ in 0..10_000 {
        let x = random.interval();
        assert!(
            [x.sin(), x.cos(), x.tanh()]
                .iter()
                .all(|y| y.magnitude() <= 1.0),
            "{x}"
        );
        assert!(x.cosh().lo() >= 1.0 && x.exp_m1().lo() >= -1.0, "{x}");
    }
}

#[test]
fn floats_pass_on_nan() {
    use {Binary::*, Unary::*};
    let unary = [
        Neg,
        Square,
        Recip,
        Sqrt,
        Cbrt,
        Abs,
        Sign,
        Exp,
        ExpM1,
        Ln,
        Ln1p,
        XLnX,
        Sin,
        Cos,
        Tan,
        Asin,
        Acos,
        Atan,
        Sinh,
        Cosh,
        Tanh,
        Asinh,
        Acosh,
        Atanh,
        Powi(0),
        Powi(3),
        Powi(-2),
    ];
    for operation in unary {
        assert!(f64::NAN.unary(operation).is_nan(), "{operation:?}");
    }
    for operation in [Add, Sub, Mul, Div, Min, Max, Pow, Atan2] {
        for x in [0.0, 1.0, -2.0] {
            assert!(f64::NAN.binary(operation, x).is_nan(), "{operation:?}");
            assert!(x.binary(operation, f64::NAN).is_nan(), "{operation:?}");
        }
    }
}

#[test]
fn floats_have_the_limits_at_infinity() {
    use Unary::*;
    let unbounded = [
        Sqrt,
        Cbrt,
        Exp,
        ExpM1,
        Ln,
        Ln1p,
        XLnX,
        Sinh,
        Cosh,
        Asinh,
        Acosh,
        Powi(3),
    ];
    for operation in unbounded {
        assert_eq!(INFINITY.unary(operation), INFINITY, "{operation:?}");
    }
    for (operation, limit) in [(Exp, 0.0), (ExpM1, -1.0), (Tanh, -1.0), (Atan, -FRAC_PI_2)] {
        assert_eq!((-INFINITY).unary(operation), limit, "{operation:?}");
    }
    assert!(INFINITY.unary(Sin).is_nan());
}

#[test]
fn cheap_products_equal_the_general_one() {
    let mut random = Arguments::new(3);
    for _ in 0..10_000 {
        let (x, factor) = (random.interval(), random.interval());
        if factor.lo() > 0.0 && factor.hi() < INFINITY {
            assert_eq!(x.scale_positive(factor), x * factor);
        }
        assert_eq!(x.scale(factor.midpoint()), point(factor.midpoint()) * x);
    }
}

#[test]
fn midpoints_are_finite_and_inside() {
    let mut random = Arguments::new(4);
    for x in (0..10_000)
        .map(|_| random.interval())
        .chain(special_intervals(8))
    {
        assert!(x.midpoint().is_finite() && x.contains(x.midpoint()), "{x}");
        if x.magnitude().is_finite() {
            assert_eq!(x.midpoint(), x.lo().midpoint(x.hi()));
        }
    }
    assert_eq!(Interval::<f64>::entire().midpoint(), 0.0);
    assert_eq!(interval(-1e-30, 1.0).width(), 1f64.next_up());
}

#[test]
fn invalid_ends_are_refused() {
    for (lo, hi) in [
        (1.0, 0.0),
        (f64::NAN, 0.0),
        (INFINITY, INFINITY),
        (-INFINITY, -INFINITY),
    ] {
        assert_eq!(Interval::new(lo, hi), None);
    }
    assert_eq!(Interval::from(f64::NAN), Interval::entire());
    assert_eq!(Interval::from(-INFINITY), Interval::entire());
}

#[test]
fn printing_rounds_outward() {
    // The float 0.1 is 0.1000000000000000055..., and 1e23 is 99999999999999991611392.
    assert_eq!(point(0.1).to_string(), "[0.1, 0.10000000000000001]");
    assert_eq!(point(-0.1).to_string(), "[-0.10000000000000001, -0.1]");
    assert_eq!(
        point(1e23).to_string(),
        "[9.9999999999999991e22, 9.9999999999999992e22]"
    );
    assert_eq!(interval(-0.0, 100.0).to_string(), "[0, 100]");
    assert_eq!(
        interval(5e-324, INFINITY).to_string(),
        "[4.9406564584124654e-324, inf]"
    );
    assert_eq!(format!("{:.2}", interval(-9.999, -1e-9)), "[-10.00, 0.00]");
    assert_eq!(format!("{:.0}", interval(99.5, 99.5)), "[99, 100]");
    assert_eq!(format!("{:>6.1}", Decimal::down(-0.25)), "  -0.3");
    // Seventeen digits are finer than floats, so each decimal is within a step of its float.
    let mut random = Arguments::new(5);
    for x in (0..300).map(|_| random.float()) {
        let read = |decimal: Decimal| decimal.to_string().parse::<f64>().unwrap();
        assert!(
            (x.next_down()..=x).contains(&read(Decimal::down(x))),
            "{x:e}"
        );
        assert!((x..=x.next_up()).contains(&read(Decimal::up(x))), "{x:e}");
    }
}

/// Checks masks on the lanes 0, 1, 2, ... and returns the number of lanes.
struct Masks;

impl Kernel for Masks {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self) -> usize {
        let x = V::load(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let every = u8::MAX >> (8 - V::LEN);
        for lane in 0..V::LEN {
            let only = x.eq_lanes(V::splat(lane as f64));
            assert_eq!(
                (only.bits(), (!only).bits()),
                (1 << lane, every ^ (1 << lane))
            );
            assert!(only.any() && only.all() == (V::LEN == 1));
            assert!((only | !only).all() && !(only & !only).any());
        }
        V::LEN
    }
}

#[test]
fn each_instruction_set_runs_on_its_own_lanes() {
    use InstructionSet::*;
    for (set, lanes) in [(Plain, 1), (Neon, 2), (Avx2, 4), (Avx512, 8)] {
        let available = InstructionSet::available().contains(&set);
        assert_eq!(set.run(Masks), if available { lanes } else { 1 });
        assert_eq!(set.select().is_ok(), available);
        assert_eq!(InstructionSet::current() == set, available);
    }
    assert_eq!(dispatch(Masks), InstructionSet::available()[0].run(Masks));
}
