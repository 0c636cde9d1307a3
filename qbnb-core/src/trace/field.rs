//! The traits that nalgebra asks of a real scalar, so that norms and rotations can be traced.

use std::ops::Mul;

use approx::{AbsDiffEq, RelativeEq, UlpsEq};
use nalgebra::allocator::Allocator;
use nalgebra::{
    ComplexField, DefaultAllocator, Dim, Field, Matrix, OMatrix, RealField, SimdValue, Storage,
};
use simba::scalar::SubsetOf;

use super::numeric::{constants, inherent};
use super::refusal::Refusal;
use super::scalar::Traced;

impl SimdValue for Traced {
    const LANES: usize = 1;
    type Element = Self;
    type SimdBool = bool;

    fn splat(value: Self) -> Self {
        value
    }

    fn extract(&self, _: usize) -> Self {
        *self
    }

    #[expect(unsafe_code, reason = "the trait declares it so; the body is safe")]
    unsafe fn extract_unchecked(&self, _: usize) -> Self {
        *self
    }

    fn replace(&mut self, _: usize, value: Self) {
        *self = value;
    }

    #[expect(unsafe_code, reason = "the trait declares it so; the body is safe")]
    unsafe fn replace_unchecked(&mut self, _: usize, value: Self) {
        *self = value;
    }

    fn select(self, condition: bool, other: Self) -> Self {
        if condition { self } else { other }
    }
}

impl Field for Traced {}

macro_rules! subsets {
    ($($Subset:ty: |$x:ident| $narrow:expr;)*) => {$(
        impl SubsetOf<Traced> for $Subset {
            fn to_superset(&self) -> Traced {
                Traced::from(*self)
            }

            #[track_caller]
            fn from_superset_unchecked($x: &Traced) -> Self {
                $narrow
            }

            fn is_in_subset(_: &Traced) -> bool {
                true
            }
        }
    )*};
}

subsets! {
    Traced: |x| *x;
    f64: |x| x.value_or(Refusal::Conversion);
    f32: |x| x.value_or(Refusal::Conversion) as f32;
}

/// Approximate comparisons, which like exact ones are for constants only.
macro_rules! approximate {
    ($name:ident($($tolerance:ident),*; $($ulps:ident)?)) => {
        #[track_caller]
        fn $name(&self, other: &Self $(, $tolerance: Self)* $(, $ulps: u32)?) -> bool {
            self.value_or(Refusal::Branch).$name(
                &other.value_or(Refusal::Branch)
                $(, $tolerance.value_or(Refusal::Branch))*
                $(, $ulps)?
            )
        }
    };
}

impl AbsDiffEq for Traced {
    type Epsilon = Self;
    constants!(AbsDiffEq: default_epsilon);
    approximate!(abs_diff_eq(epsilon;));
}

impl RelativeEq for Traced {
    constants!(RelativeEq: default_max_relative);
    approximate!(relative_eq(epsilon, max_relative;));
}

impl UlpsEq for Traced {
    approximate!(ulps_eq(epsilon; max_ulps));

    fn default_max_ulps() -> u32 {
        f64::default_max_ulps()
    }
}

/// Trait methods that are short formulas in `self`.
macro_rules! formulas {
    ($($name:ident($x:pat_param $(, $other:ident)?) => $formula:expr;)*) => {$(
        #[track_caller]
        fn $name(self $(, $other: Self)?) -> Self {
            let $x = self;
            $formula
        }
    )*};
}

impl ComplexField for Traced {
    type RealField = Self;

    inherent!(
        abs, recip, sqrt, cbrt, exp, exp_m1, exp2, ln, ln_1p, log2, log10, sin, cos, tan, asin, acos,
        atan, sinh, cosh, tanh, asinh, acosh, atanh, signum, floor, ceil, round, trunc, fract => () -> Self
    );
    inherent!(log, hypot, powf => (other: Self) -> Self);
    inherent!(mul_add => (a: Self, b: Self) -> Self);
    inherent!(powi => (exponent: i32) -> Self);
    inherent!(sin_cos => () -> (Self, Self));
    formulas! {
        real(x) => x;
        imaginary(_) => Self::constant(0.0);
        conjugate(x) => x;
        modulus(x) => x.abs();
        modulus_squared(x) => x * x;
        norm1(x) => x.abs();
        argument(x) => Self::constant(x.value_or(Refusal::Sign).argument());
        scale(x, factor) => x * factor;
        unscale(x, factor) => x / factor;
        powc(x, exponent) => x.powf(exponent);
    }

    fn from_real(real: Self) -> Self {
        real
    }

    #[track_caller]
    fn is_finite(&self) -> bool {
        Self::is_finite(*self)
    }

    #[track_caller]
    fn try_sqrt(self) -> Option<Self> {
        (self >= 0.0).then(|| self.sqrt())
    }
}

impl RealField for Traced {
    constants!(RealField:
        pi, two_pi, frac_pi_2, frac_pi_3, frac_pi_4, frac_pi_6, frac_pi_8, frac_1_pi, frac_2_pi,
        frac_2_sqrt_pi, e, log2_e, log10_e, ln_2, ln_10
    );
    inherent!(atan2, min, max, copysign => (other: Self) -> Self);
    inherent!(clamp => (min: Self, max: Self) -> Self);

    #[track_caller]
    fn is_sign_positive(&self) -> bool {
        Self::is_sign_positive(*self)
    }

    #[track_caller]
    fn is_sign_negative(&self) -> bool {
        Self::is_sign_negative(*self)
    }

    fn min_value() -> Option<Self> {
        Some(Self::constant(f64::MIN))
    }

    fn max_value() -> Option<Self> {
        Some(Self::constant(f64::MAX))
    }
}

macro_rules! scaling {
    ($($Matrix:ty),*) => {$(
        impl<R: Dim, C: Dim, S: Storage<Traced, R, C>> Mul<$Matrix> for Traced
        where
            DefaultAllocator: Allocator<R, C>,
        {
            type Output = OMatrix<Traced, R, C>;

            fn mul(self, matrix: $Matrix) -> Self::Output {
                matrix.map(|entry| self * entry)
            }
        }
    )*};
}
scaling!(Matrix<Traced, R, C, S>, &Matrix<Traced, R, C, S>);
