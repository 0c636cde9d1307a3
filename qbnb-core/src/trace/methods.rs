//! The methods of `f64`, written exactly in the operations of the graph.
//!
//! Constants alone are left to `f64`. A constant inside a formula, such as ln 2 in `log2`, is a
//! node and not a rounded float, so that the formula is the real function.

use std::cmp::Ordering;
use std::num::FpCategory;

use super::recording;
use super::refusal::Refusal;
use super::scalar::Traced;
use crate::arithmetic::{Binary, Unary};

/// Methods that record `$formula`, unless all their operands are constants.
macro_rules! recorded {
    ($($name:ident($x:ident $(, $other:ident)*) => $formula:expr;)*) => {$(
        #[doc = concat!("As [`f64::", stringify!($name), "`].")]
        #[inline]
        #[must_use]
        #[track_caller]
        pub fn $name(self $(, $other: impl Into<Self>)*) -> Self {
            let $x = self;
            $(let $other: Self = $other.into();)*
            if let (Some($x), $(Some($other),)*) = ($x.as_constant(), $($other.as_constant(),)*) {
                return Self::constant($x.$name($($other),*));
            }
            $formula
        }
    )*};
}

/// Methods that only constants have.
macro_rules! constant_only {
    ($refusal:ident: $($name:ident($($other:ident)?) -> $Output:ty),*) => {$(
        #[doc = concat!("As [`f64::", stringify!($name), "`] for a constant. A formula is refused.")]
        #[must_use]
        #[track_caller]
        pub fn $name(self $(, $other: impl Into<Self>)?) -> $Output {
            self.value_or(Refusal::$refusal).$name($($other.into().value_or(Refusal::$refusal))?).into()
        }
    )*};
}

impl Traced {
    recorded! {
        abs(x) => x.unary(Unary::Abs);
        recip(x) => x.unary(Unary::Recip);
        sqrt(x) => x.unary(Unary::Sqrt);
        cbrt(x) => x.unary(Unary::Cbrt);
        exp(x) => x.unary(Unary::Exp);
        exp_m1(x) => x.unary(Unary::ExpM1);
        exp2(x) => (x * exact_ln(2.0)).exp();
        ln(x) => x.unary(Unary::Ln);
        ln_1p(x) => x.unary(Unary::Ln1p);
        log(x, base) => exact_ln(x) / exact_ln(base);
        log2(x) => x.log(2.0);
        log10(x) => x.log(10.0);
        sin(x) => x.unary(Unary::Sin);
        cos(x) => x.unary(Unary::Cos);
        tan(x) => x.unary(Unary::Tan);
        asin(x) => x.unary(Unary::Asin);
        acos(x) => x.unary(Unary::Acos);
        atan(x) => x.unary(Unary::Atan);
        atan2(y, other) => y.binary(Binary::Atan2, other);
        sinh(x) => x.unary(Unary::Sinh);
        cosh(x) => x.unary(Unary::Cosh);
        tanh(x) => x.unary(Unary::Tanh);
        asinh(x) => x.unary(Unary::Asinh);
        acosh(x) => x.unary(Unary::Acosh);
        atanh(x) => x.unary(Unary::Atanh);
        to_degrees(x) => x * 180.0 / exact_pi();
        to_radians(x) => x * exact_pi() / 180.0;
        hypot(x, other) => (x.unary(Unary::Square) + other.unary(Unary::Square)).sqrt();
        mul_add(x, a, b) => x.binary(Binary::Mul, a) + b;
        midpoint(x, other) => (x + other) * 0.5;
        powf(x, exponent) => power(x, exponent);
        min(x, other) => extremum(Binary::Min, f64::INFINITY, x, other);
        max(x, other) => extremum(Binary::Max, f64::NEG_INFINITY, x, other);
        clamp(x, min, max) => clamped(x, min, max);
        copysign(x, sign) => x.abs() * sign.signum();
    }

    constant_only!(Sign: signum() -> Self);
    constant_only!(Conversion: to_bits() -> u64);
    constant_only!(Jump:
        floor() -> Self, ceil() -> Self, round() -> Self, round_ties_even() -> Self,
        trunc() -> Self, fract() -> Self, next_up() -> Self, next_down() -> Self,
        div_euclid(divisor) -> Self, rem_euclid(divisor) -> Self
    );
    constant_only!(Branch:
        is_nan() -> bool, is_finite() -> bool, is_infinite() -> bool, is_normal() -> bool,
        is_subnormal() -> bool, is_sign_positive() -> bool, is_sign_negative() -> bool,
        classify() -> FpCategory
    );

    /// As [`f64::powi`].
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn powi(self, exponent: i32) -> Self {
        match self.as_constant() {
            Some(value) => Self::constant(value.powi(exponent)),
            None => self.unary(Unary::Powi(exponent)),
        }
    }

    /// As [`f64::sin_cos`].
    #[must_use]
    #[track_caller]
    pub fn sin_cos(self) -> (Self, Self) {
        (self.sin(), self.cos())
    }

    /// As [`f64::total_cmp`] for constants. A formula is refused.
    #[must_use]
    #[track_caller]
    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.value_or(Refusal::Branch)
            .total_cmp(&other.value_or(Refusal::Branch))
    }
}

#[track_caller]
fn exact_ln(x: impl Into<Traced>) -> Traced {
    x.into().unary(Unary::Ln)
}

fn exact_pi() -> Traced {
    Traced::constant(-1.0).unary(Unary::Acos)
}

/// `Pow` needs a base that is not negative, but a whole exponent allows any base.
#[track_caller]
fn power(base: Traced, exponent: Traced) -> Traced {
    match exponent.as_constant() {
        Some(0.5) => base.sqrt(),
        Some(n) if f64::from(n as i32) == n => base.powi(n as i32),
        Some(n) if n % 2.0 == 0.0 => base.abs().binary(Binary::Pow, exponent),
        // An odd float is below 2^53, so n - 1 is exact.
        Some(n) if n % 1.0 == 0.0 => base * power(base, Traced::constant(n - 1.0)),
        _ => base.binary(Binary::Pow, exponent),
    }
}

/// The infinity that starts a running minimum or maximum never wins, so it is not recorded.
#[track_caller]
fn extremum(operation: Binary, neutral: f64, a: Traced, b: Traced) -> Traced {
    if a.as_constant() == Some(neutral) {
        b
    } else if b.as_constant() == Some(neutral) {
        a
    } else {
        a.binary(operation, b)
    }
}

#[track_caller]
fn clamped(x: Traced, min: Traced, max: Traced) -> Traced {
    if let (Some(min), Some(max)) = (min.as_constant(), max.as_constant()) {
        // `f64::clamp` panics here too. NaN bounds are reported below, as constants.
        assert!(
            min.partial_cmp(&max) != Some(Ordering::Greater),
            "clamp: {min} > {max}"
        );
    } else {
        recording::note_clamp([min.0, max.0]);
    }
    let raised = extremum(Binary::Max, f64::NEG_INFINITY, x, min);
    extremum(Binary::Min, f64::INFINITY, raised, max)
}
