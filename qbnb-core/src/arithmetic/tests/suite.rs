//! Containment, tightness and identical bits, for every operation.

use super::arguments::{Arguments, cases, special_intervals, special_points};
use super::lanes::{Operation, Outcome, on_every_set};
use super::oracle::Oracle;
use crate::arithmetic::{Binary, Interval, Unary};

/// The number of steps from one float to another.
fn steps(a: f64, b: f64) -> u64 {
    let rank = |x: f64| x.abs().to_bits() as i64 * if x < 0.0 { -1 } else { 1 };
    rank(a).abs_diff(rank(b))
}

fn encloses(outer: Interval, inner: Interval) -> bool {
    outer.lo() <= inner.lo() && inner.hi() <= outer.hi()
}

fn range(oracle: &mut Oracle, operation: Operation, [a, b]: [Interval; 2]) -> Option<Interval> {
    match operation {
        Operation::Unary(operation) => oracle.unary_range(operation, a),
        Operation::Binary(operation) => oracle.binary_range(operation, a, b),
    }
}

/// How many floats an end may lie beyond the tightest one, where docs/arithmetic.md states a limit.
fn allowance(operation: Operation, [a, b]: [Interval; 2], usual: u64) -> Option<u64> {
    let has_zero_inside = |x: Interval| x.lo() < 0.0 && 0.0 < x.hi();
    match operation {
        Operation::Unary(Unary::Sin | Unary::Cos | Unary::Tan) if a.magnitude() > 2f64.powi(48) => {
            None
        }
        // The reciprocal is taken last, when the power may have left the normal floats.
        Operation::Unary(Unary::Powi(n @ ..0)) => {
            let normal =
                |x: f64| x == 0.0 || x.is_infinite() || libm::pow(x, -f64::from(n)).is_normal();
            (normal(a.lo()) && normal(a.hi())).then_some(usual)
        }
        Operation::Binary(Binary::Div) if has_zero_inside(b) => None,
        Operation::Binary(Binary::Atan2) if a.contains(0.0) && b.contains(0.0) => None,
        Operation::Binary(Binary::Pow) => Some(usual + b.magnitude().min(3000.0) as u64),
        _ => Some(usual),
    }
}

fn arguments(operation: Operation, random_cases: usize) -> Vec<[Interval; 2]> {
    let mut all: Vec<_> = match operation {
        Operation::Unary(_) => special_points()
            .chain(special_intervals(7))
            .map(|x| [x, x])
            .collect(),
        Operation::Binary(_) => {
            let intervals = special_intervals(3);
            let pairs = intervals
                .iter()
                .flat_map(|&a| intervals.iter().map(move |&b| [a, b]));
            let extremes = || special_points().take(24);
            pairs
                .chain(extremes().flat_map(|a| extremes().map(move |b| [a, b])))
                .collect()
        }
    };
    let mut random = Arguments::new(1);
    all.extend((0..random_cases).map(|_| [random.interval(), random.interval()]));
    all
}

/// Checks one operation, whose ends may lie `usual` floats beyond the tightest ones.
fn check(operation: Operation, usual: u64) {
    // Without the oracle, cases are cheap.
    let many = arguments(operation, (100 * cases()).min(5_000_000));
    for (case, Outcome { enclosure, .. }) in many.iter().zip(on_every_set(operation, &many)) {
        let valid = Interval::new(enclosure.lo(), enclosure.hi()).is_some();
        assert!(valid, "{operation:?} of {case:?} is {enclosure:?}");
    }

    let (mut oracle, cases) = (Oracle::new(), arguments(operation, cases()));
    let mut worst = [0, 0];
    for (&case, outcome) in cases.iter().zip(on_every_set(operation, &cases)) {
        let (found, exact) = (outcome.enclosure, range(&mut oracle, operation, case));
        let context =
            || format!("{operation:?} of {case:?} is {outcome:?}, and should be {exact:?}");
        let allowed = allowance(operation, case, usual);
        if let Some(exact) = exact {
            assert!(encloses(found, exact), "{}", context());
            let excess = steps(found.lo(), exact.lo()).max(steps(found.hi(), exact.hi()));
            assert!(
                allowed.is_none_or(|allowed| excess <= allowed),
                "{}",
                context()
            );
            let keeps_sign =
                (exact.lo() < 0.0 || found.lo() >= 0.0) && (exact.hi() > 0.0 || found.hi() <= 0.0);
            assert!(allowed.is_none() || keeps_sign, "{}", context());
            if allowed == Some(usual) {
                worst[0] = worst[0].max(excess);
            }
            #[cfg(feature = "inari")]
            check_inari(operation, case, found, exact);
        }
        if case.iter().all(|x| x.lo() == x.hi()) {
            match exact {
                None => assert!(outcome.float.is_nan(), "{}", context()),
                Some(exact) => {
                    let error =
                        steps(outcome.float, exact.lo()).min(steps(outcome.float, exact.hi()));
                    let is_power = matches!(operation, Operation::Unary(Unary::Powi(_)));
                    let limit = allowed.unwrap_or(if is_power { u64::MAX } else { usual });
                    let sign_of_zero =
                        operation == Operation::Unary(Unary::Sign) && outcome.float == 0.0;
                    assert!(!outcome.float.is_nan(), "{}", context());
                    assert!(error <= limit || sign_of_zero, "{}", context());
                    if allowed == Some(usual) && !sign_of_zero {
                        worst[1] = worst[1].max(error);
                    }
                }
            }
        }
    }
    println!(
        "{operation:?}: ends within {} floats, values within {}",
        worst[0], worst[1]
    );
}

/// inari's result encloses the exact range, and ours encloses inari's.
#[cfg(feature = "inari")]
fn check_inari(operation: Operation, [a, b]: [Interval; 2], ours: Interval, exact: Interval) {
    let inari = |a: Interval| {
        let result: inari::Interval = operation.apply(a.into(), b.into());
        Interval::new(result.inf(), result.sup()).unwrap()
    };
    let mut theirs = inari(a);
    let context = format!("{operation:?} of {a:?}, {b:?}: ours {ours:?}, inari's {theirs:?}");
    assert!(encloses(theirs, exact), "{context}");
    // inari finds quadrants in f64, so next to a multiple of π/2 its range is not the tightest.
    let is_periodic = matches!(
        operation,
        Operation::Unary(Unary::Sin | Unary::Cos | Unary::Tan)
    );
    if is_periodic && theirs != exact {
        theirs = inari(a.lo().into()).hull(inari(a.hi().into())).meet(exact);
    }
    assert!(encloses(ours, theirs), "{context}");
}

macro_rules! suite {
    ($kind:ident: $($name:ident: $operation:expr, $usual:expr;)*) => {$(
        #[test]
        fn $name() {
            use $kind::*;
            check(Operation::$kind($operation), $usual);
        }
    )*};
}

suite! { Unary:
    neg: Neg, 0;
    square: Square, 0;
    recip: Recip, 0;
    sqrt: Sqrt, 0;
    abs: Abs, 0;
    sign: Sign, 0;
    cbrt: Cbrt, 3;
    exp: Exp, 2;
    exp_m1: ExpM1, 8;
    ln: Ln, 2;
    ln_1p: Ln1p, 8;
    x_ln_x: XLnX, 5;
    sin: Sin, 3;
    cos: Cos, 3;
    tan: Tan, 8;
    asin: Asin, 8;
    acos: Acos, 8;
    atan: Atan, 5;
    sinh: Sinh, 8;
    cosh: Cosh, 3;
    tanh: Tanh, 8;
    asinh: Asinh, 8;
    acosh: Acosh, 5;
    atanh: Atanh, 8;
}

suite! { Binary:
    add: Add, 0;
    sub: Sub, 0;
    mul: Mul, 0;
    div: Div, 0;
    min: Min, 0;
    max: Max, 0;
    meet: Meet, 0;
    pow: Pow, 3;
    atan2: Atan2, 5;
}

#[test]
fn powi() {
    for n in [0, 1, 2, 3, 4, 7, 20, 101, -1, -2, -3, -12] {
        check(
            Operation::Unary(Unary::Powi(n)),
            2 * u64::from(n.unsigned_abs()),
        );
    }
}
