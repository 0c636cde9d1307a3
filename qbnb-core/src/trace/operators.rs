//! Arithmetic operators, for every mix of `Traced`, `f64` and references to them.

use std::iter::{Product, Sum};
use std::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};

use super::refusal::Refusal;
use super::scalar::Traced;
use crate::arithmetic::{Binary, Unary};

/// An `f64` or a `Traced`, behind any number of references.
pub trait Operand: Copy {
    /// The number itself.
    fn traced(self) -> Traced;
}

impl Operand for Traced {
    #[inline]
    fn traced(self) -> Traced {
        self
    }
}

impl Operand for f64 {
    #[inline]
    fn traced(self) -> Traced {
        Traced::constant(self)
    }
}

impl<T: Operand> Operand for &T {
    #[inline]
    fn traced(self) -> Traced {
        (*self).traced()
    }
}

#[inline]
#[track_caller]
fn apply(operation: Binary, plain: fn(f64, f64) -> f64, a: Traced, b: Traced) -> Traced {
    match (a.as_constant(), b.as_constant()) {
        (Some(a), Some(b)) => Traced::constant(plain(a, b)),
        _ => a.binary(operation, b),
    }
}

macro_rules! operator {
    ($Op:ident::$op:ident, $Assign:ident::$assign:ident, |$a:ident, $b:ident| $result:expr) => {
        operator!(@each $Op::$op, |$a, $b| $result;
            Traced, Traced; Traced, &Traced; &Traced, Traced; &Traced, &Traced;
            Traced, f64; Traced, &f64; &Traced, f64; &Traced, &f64;
            f64, Traced; f64, &Traced; &f64, Traced; &f64, &Traced);

        impl<T: Operand> $Assign<T> for Traced {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, other: T) {
                *self = $Op::$op(*self, other.traced());
            }
        }
    };
    (@each $Op:ident::$op:ident, |$a:ident, $b:ident| $result:expr; $($Left:ty, $Right:ty);*) => {$(
        impl $Op<$Right> for $Left {
            type Output = Traced;

            #[inline]
            #[track_caller]
            fn $op(self, other: $Right) -> Traced {
                let ($a, $b) = (self.traced(), other.traced());
                $result
            }
        }
    )*};
}

operator!(Add::add, AddAssign::add_assign, |a, b| apply(
    Binary::Add,
    f64::add,
    a,
    b
));
operator!(Sub::sub, SubAssign::sub_assign, |a, b| apply(
    Binary::Sub,
    f64::sub,
    a,
    b
));
operator!(Mul::mul, MulAssign::mul_assign, |a, b| apply(
    Binary::Mul,
    f64::mul,
    a,
    b
));
operator!(Div::div, DivAssign::div_assign, |a, b| apply(
    Binary::Div,
    f64::div,
    a,
    b
));
operator!(Rem::rem, RemAssign::rem_assign, |a, b| Traced::constant(
    a.value_or(Refusal::Jump) % b.value_or(Refusal::Jump)
));

impl Neg for Traced {
    type Output = Self;

    #[inline]
    #[track_caller]
    fn neg(self) -> Self {
        match self.as_constant() {
            Some(value) => Self::constant(-value),
            None => self.unary(Unary::Neg),
        }
    }
}

impl Neg for &Traced {
    type Output = Traced;

    #[inline]
    #[track_caller]
    fn neg(self) -> Traced {
        -*self
    }
}

macro_rules! reduction {
    ($Trait:ident::$method:ident, $step:ident, $empty:expr) => {
        impl<T: Operand> $Trait<T> for Traced {
            #[track_caller]
            fn $method<I: Iterator<Item = T>>(mut terms: I) -> Self {
                let mut total = terms.next().map_or(Self::constant($empty), T::traced);
                for term in terms {
                    total.$step(term);
                }
                total
            }
        }
    };
}

// The empty sum of `f64` is -0 too.
reduction!(Sum::sum, add_assign, -0.0);
reduction!(Product::product, mul_assign, 1.0);
