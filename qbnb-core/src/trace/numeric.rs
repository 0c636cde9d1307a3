//! The traits of num-traits, so that generic code runs on `Traced`.

use std::num::FpCategory;

use num_traits::{
    Bounded, Float, FloatConst, FromPrimitive, Inv, MulAdd, Num, NumCast, One, Pow, Signed,
    ToPrimitive, Zero,
};

use super::refusal::Refusal;
use super::scalar::Traced;

/// Trait methods that are the inherent methods of the same name.
macro_rules! inherent {
    ($($name:ident),* => $signature:tt -> $Output:ty) => {
        $(inherent!(@one $name $signature -> $Output);)*
    };
    (@one $name:ident($($argument:ident: $Type:ty),*) -> $Output:ty) => {
        #[inline]
        #[track_caller]
        fn $name(self $(, $argument: $Type)*) -> $Output {
            Traced::$name(self $(, $argument)*)
        }
    };
}
pub(super) use inherent;

/// Trait functions that return the constant which `f64` returns.
macro_rules! constants {
    ($Trait:ident: $($name:ident),*) => {$(
        fn $name() -> Self {
            Self::constant(<f64 as $Trait>::$name())
        }
    )*};
}
pub(super) use constants;

impl Float for Traced {
    constants!(Float: nan, infinity, neg_infinity, neg_zero, min_value, min_positive_value, max_value, epsilon);
    inherent!(
        abs, recip, sqrt, cbrt, exp, exp_m1, exp2, ln, ln_1p, log2, log10, sin, cos, tan, asin, acos,
        atan, sinh, cosh, tanh, asinh, acosh, atanh, to_degrees, to_radians, signum, floor, ceil,
        round, trunc, fract => () -> Self
    );
    inherent!(log, atan2, hypot, powf, min, max, copysign => (other: Self) -> Self);
    inherent!(mul_add, clamp => (a: Self, b: Self) -> Self);
    inherent!(powi => (exponent: i32) -> Self);
    inherent!(sin_cos => () -> (Self, Self));
    inherent!(classify => () -> FpCategory);
    inherent!(is_nan, is_finite, is_infinite, is_normal, is_sign_positive, is_sign_negative => () -> bool);

    #[track_caller]
    fn abs_sub(self, other: Self) -> Self {
        match (self.as_constant(), other.as_constant()) {
            (Some(a), Some(b)) => Self::constant(Float::abs_sub(a, b)),
            _ => (self - other).max(0.0),
        }
    }

    #[track_caller]
    fn integer_decode(self) -> (u64, i16, i8) {
        self.value_or(Refusal::Conversion).integer_decode()
    }
}

impl FloatConst for Traced {
    constants!(FloatConst:
        E, FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4,
        FRAC_PI_6, FRAC_PI_8, LN_10, LN_2, LOG10_E, LOG2_E, PI, SQRT_2, TAU, LOG10_2, LOG2_10
    );
}

impl Bounded for Traced {
    constants!(Bounded: min_value, max_value);
}

impl Zero for Traced {
    constants!(Zero: zero);

    #[track_caller]
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
}

impl One for Traced {
    constants!(One: one);
}

impl Num for Traced {
    type FromStrRadixErr = <f64 as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(Self::constant)
    }
}

impl Signed for Traced {
    #[track_caller]
    fn abs(&self) -> Self {
        Self::abs(*self)
    }

    #[track_caller]
    fn abs_sub(&self, other: &Self) -> Self {
        Float::abs_sub(*self, *other)
    }

    #[track_caller]
    fn signum(&self) -> Self {
        Self::signum(*self)
    }

    #[track_caller]
    fn is_positive(&self) -> bool {
        Self::is_sign_positive(*self)
    }

    #[track_caller]
    fn is_negative(&self) -> bool {
        Self::is_sign_negative(*self)
    }
}

impl Inv for Traced {
    type Output = Self;

    #[track_caller]
    fn inv(self) -> Self {
        self.recip()
    }
}

impl MulAdd for Traced {
    type Output = Self;
    inherent!(mul_add => (a: Self, b: Self) -> Self);
}

impl<T: Into<Traced>> Pow<T> for Traced {
    type Output = Self;

    #[track_caller]
    fn pow(self, exponent: T) -> Self {
        self.powf(exponent)
    }
}

macro_rules! primitives {
    ($($to:ident, $from:ident: $Type:ty;)*) => {
        impl ToPrimitive for Traced {$(
            #[track_caller]
            fn $to(&self) -> Option<$Type> {
                self.value_or(Refusal::Conversion).$to()
            }
        )*}

        impl FromPrimitive for Traced {$(
            fn $from(value: $Type) -> Option<Self> {
                f64::$from(value).map(Self::constant)
            }
        )*}
    };
}

primitives! {
    to_i64, from_i64: i64;
    to_u64, from_u64: u64;
    to_i128, from_i128: i128;
    to_u128, from_u128: u128;
    to_f64, from_f64: f64;
}

impl NumCast for Traced {
    #[track_caller]
    fn from<T: ToPrimitive>(value: T) -> Option<Self> {
        value.to_f64().map(Self::constant)
    }
}
