//! `sum` and `product` with a type that follows from the terms, so that none need be named.

use std::iter::{Product, Sum};

use nalgebra::{Dim, Matrix, RawStorage};

use crate::trace::scalar::Traced;

pub trait Term {
    type Total;
}

impl<T: Term> Term for &T {
    type Total = T::Total;
}

impl Term for f64 {
    type Total = Traced;
}

impl<T: Term> Term for Option<T> {
    type Total = Option<T::Total>;
}

impl<T, R, C, S> Term for Matrix<T, R, C, S> {
    type Total = Self;
}

macro_rules! closed {
    ($($Type:ty),*) => {$(
        impl Term for $Type {
            type Total = Self;
        }
    )*};
}
closed!(
    Traced,
    nalgebra::Complex<Traced>,
    f32,
    i8,
    i16,
    i32,
    i64,
    isize,
    u8,
    u16,
    u32,
    u64,
    usize
);

pub trait IteratorTotal: Iterator<Item: Term> + Sized {
    #[track_caller]
    fn qbnb_sum(self) -> <Self::Item as Term>::Total
    where
        <Self::Item as Term>::Total: Sum<Self::Item>,
    {
        Sum::sum(self)
    }

    #[track_caller]
    fn qbnb_product(self) -> <Self::Item as Term>::Total
    where
        <Self::Item as Term>::Total: Product<Self::Item>,
    {
        Product::product(self)
    }
}

impl<I: Iterator<Item: Term>> IteratorTotal for I {}

pub trait MatrixTotal {
    fn qbnb_sum(&self) -> Traced;
    fn qbnb_product(&self) -> Traced;
}

impl<R: Dim, C: Dim, S: RawStorage<Traced, R, C>> MatrixTotal for Matrix<Traced, R, C, S> {
    fn qbnb_sum(&self) -> Traced {
        self.sum()
    }

    fn qbnb_product(&self) -> Traced {
        self.product()
    }
}
