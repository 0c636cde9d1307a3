//! Copies of arrays, tuples and matrices with `f64` changed to `Traced`, or back.

use std::collections::VecDeque;

use nalgebra::allocator::Allocator;
use nalgebra::{Complex, DefaultAllocator, Dim, Matrix, OMatrix, Point, Storage};

use super::search::Wanted;
use crate::trace::operators::Operand;
use crate::trace::refusal::Refusal;
use crate::trace::scalar::Traced;

/// `f64` or `Traced`.
pub trait Real: Operand + nalgebra::Scalar {
    #[track_caller]
    fn from_traced(number: Traced) -> Self;
}

impl Real for Traced {
    #[inline]
    fn from_traced(number: Traced) -> Self {
        number
    }
}

impl Real for f64 {
    #[inline]
    fn from_traced(number: Traced) -> Self {
        number.value_or(Refusal::PlainFunction)
    }
}

/// A type that is made of numbers.
pub trait Numbers {
    /// The same type with `S` for its reals.
    type With<S: Real>: 'static;

    /// More than that of any part that [`find`](Self::find) looks at.
    const DEPTH: usize = 0;

    #[track_caller]
    fn recast<S: Real>(&self) -> Self::With<S>;

    /// The part of this value's copy that stands for a wanted part of the value.
    fn find<'a, S: Real, W: 'static>(&self, _: &'a Self::With<S>, _: Wanted) -> Option<&'a [W]> {
        None
    }
}

/// A type whose reals, if it has any, are all `S`.
pub trait Holds<S> {}

impl<T: Holds<S> + ?Sized, S> Holds<S> for &T {}

macro_rules! reals {
    ($($Type:ty),*) => {$(
        impl Holds<$Type> for $Type {}

        impl Numbers for $Type {
            type With<S: Real> = S;

            #[inline]
            fn recast<S: Real>(&self) -> S {
                S::from_traced(self.traced())
            }
        }
    )*};
}
reals!(f64, Traced);

/// A type that `as f64` accepts.
pub trait Primitive {
    fn real(self) -> Traced;
}

/// `value as f64`, for a value that may already be traced.
pub fn real(value: impl Primitive) -> Traced {
    value.real()
}

macro_rules! primitives {
    ($($Type:ty),*) => {$(
        impl Primitive for $Type {
            fn real(self) -> Traced {
                Traced::from(self)
            }
        }
    )*};
}
primitives!(Traced, f64, f32, bool);

/// A type with no reals in it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold values that depend on the point",
    note = "the point is the first parameter, `&[f64; N]` or `&[f64]`, and the data come after it"
)]
pub trait Discrete: Copy + 'static {}

// One implementation for all, so that it applies to a literal whose integer type is not yet known.
impl<T: Discrete> Numbers for T {
    type With<S: Real> = Self;

    fn recast<S: Real>(&self) -> Self {
        *self
    }
}

macro_rules! discrete {
    ($($Type:ty),*) => {$(
        impl<S> Holds<S> for $Type {}

        impl Discrete for $Type {}
    )*};
}
discrete!(bool, char);

macro_rules! integers {
    ($($Type:ty),*) => {$(
        discrete!($Type);

        impl Primitive for $Type {
            fn real(self) -> Traced {
                Traced::constant(self as f64)
            }
        }
    )*};
}
integers!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);

macro_rules! sequences {
    ($($Sequence:ty => $Copy:ident, |$items:ident, $copy:ident, $wanted:ident| $find:expr;)*) => {$(
        impl<T: Holds<S>, S> Holds<S> for $Sequence {}

        impl<T: Numbers> Numbers for $Sequence {
            type With<S: Real> = $Copy<T::With<S>>;
            const DEPTH: usize = T::DEPTH + 1;

            fn recast<S: Real>(&self) -> Self::With<S> {
                let mut copy = Vec::with_capacity(self.len());
                // A loop and not a closure, which would hide the caller's line.
                for item in self {
                    copy.push(item.recast());
                }
                copy.into()
            }

            fn find<'a, S: Real, W: 'static>(
                &self,
                $copy: &'a Self::With<S>,
                $wanted: Wanted,
            ) -> Option<&'a [W]> {
                let $items = self;
                $find
            }
        }
    )*};
}

sequences! {
    [T] => Vec, |items, copy, wanted| wanted.among::<T, S, W>(items, copy);
    Vec<T> => Vec, |items, copy, wanted| wanted.among::<T, S, W>(items, copy);
    VecDeque<T> => VecDeque, |items, copy, wanted| {
        items.iter().zip(copy).find_map(|(item, copy)| wanted.within::<T, S, W>(item, copy))
    };
}

impl<T: Holds<S>, S, const N: usize> Holds<S> for [T; N] {}

impl<T: Numbers, const N: usize> Numbers for [T; N] {
    type With<S: Real> = [T::With<S>; N];
    const DEPTH: usize = T::DEPTH + 1;

    fn recast<S: Real>(&self) -> Self::With<S> {
        let copy = self.as_slice().recast().try_into();
        copy.unwrap_or_else(|_| unreachable!("a copy has the length of its original"))
    }

    fn find<'a, S: Real, W: 'static>(
        &self,
        copy: &'a Self::With<S>,
        wanted: Wanted,
    ) -> Option<&'a [W]> {
        wanted.among::<T, S, W>(self, copy)
    }
}

impl<T: Holds<S>, S> Holds<S> for Option<T> {}

impl<T: Numbers> Numbers for Option<T> {
    type With<S: Real> = Option<T::With<S>>;
    const DEPTH: usize = T::DEPTH + 1;

    fn recast<S: Real>(&self) -> Self::With<S> {
        Some(self.as_ref()?.recast())
    }

    fn find<'a, S: Real, W: 'static>(
        &self,
        copy: &'a Self::With<S>,
        wanted: Wanted,
    ) -> Option<&'a [W]> {
        wanted.within::<T, S, W>(self.as_ref()?, copy.as_ref()?)
    }
}

macro_rules! tuples {
    ($(($($Part:ident $index:tt),*))*) => {$(
        impl<S, $($Part: Holds<S>),*> Holds<S> for ($($Part,)*) {}

        impl<$($Part: Numbers),*> Numbers for ($($Part,)*) {
            type With<S: Real> = ($($Part::With<S>,)*);
            const DEPTH: usize = 1 $(+ $Part::DEPTH)*;

            fn recast<S: Real>(&self) -> Self::With<S> {
                ($(self.$index.recast(),)*)
            }

            fn find<'a, S: Real, W: 'static>(
                &self,
                copy: &'a Self::With<S>,
                wanted: Wanted,
            ) -> Option<&'a [W]> {
                None$(.or_else(|| wanted.within::<$Part, S, W>(&self.$index, &copy.$index)))*
            }
        }
    )*};
}

tuples! {
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
}

impl<T, R, C, Buffer> Holds<T> for Matrix<T, R, C, Buffer> {}

impl<T: Real, R: Dim, C: Dim, Buffer: Storage<T, R, C>> Numbers for Matrix<T, R, C, Buffer>
where
    DefaultAllocator: Allocator<R, C>,
{
    type With<S: Real> = OMatrix<S, R, C>;

    fn recast<S: Real>(&self) -> Self::With<S> {
        self.map(|entry| S::from_traced(entry.traced()))
    }
}

impl<T: Real, const N: usize> Holds<T> for Point<T, N> {}

impl<T: Real, const N: usize> Numbers for Point<T, N> {
    type With<S: Real> = Point<S, N>;

    fn recast<S: Real>(&self) -> Self::With<S> {
        self.coords.recast::<S>().into()
    }
}

impl<T> Holds<T> for Complex<T> {}

impl<T: Numbers> Numbers for Complex<T> {
    type With<S: Real> = Complex<T::With<S>>;

    fn recast<S: Real>(&self) -> Self::With<S> {
        Complex::new(self.re.recast(), self.im.recast())
    }
}
