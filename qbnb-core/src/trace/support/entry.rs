//! The body of a generated `problem` function.

use std::ops::RangeInclusive;

use nalgebra::{DVector, SVector, Scalar};

use crate::domain::Domain;
use crate::error::Error;
use crate::objective::Problem;
use crate::trace::recording;
use crate::trace::scalar::Traced;

#[diagnostic::on_unimplemented(
    message = "the first parameter of a `#[problem]` function must be the point",
    label = "write `&[f64; N]` or `&[f64]` here"
)]
pub trait Point<S = Traced> {
    /// The type that holds the coordinates, which the parameter takes or borrows.
    type Owner;

    fn gather(coordinates: Vec<S>) -> Result<Self::Owner, Error>;
}

impl<S: Scalar + Copy, const N: usize> Point<S> for [S; N] {
    type Owner = Self;

    fn gather(coordinates: Vec<S>) -> Result<Self, Error> {
        Error::check_dimension(N, coordinates.len())?;
        Ok(std::array::from_fn(|axis| coordinates[axis]))
    }
}

impl<S: Scalar + Copy, const N: usize> Point<S> for SVector<S, N> {
    type Owner = Self;

    fn gather(coordinates: Vec<S>) -> Result<Self, Error> {
        <[S; N]>::gather(coordinates).map(Self::from)
    }
}

macro_rules! any_length {
    ($($Type:ty => $Owner:ty),*) => {$(
        impl<S: Scalar + Copy> Point<S> for $Type {
            type Owner = $Owner;

            fn gather(coordinates: Vec<S>) -> Result<$Owner, Error> {
                Ok(coordinates.into())
            }
        }
    )*};
}
any_length!([S] => Vec<S>, Vec<S> => Self, DVector<S> => Self);

#[diagnostic::on_unimplemented(
    message = "the domain must be made of inclusive ranges of `f64`, not of `{Self}`",
    label = "write ranges such as `-1.0..=1.0`"
)]
pub trait Edge {
    fn range(self) -> RangeInclusive<f64>;
}

#[diagnostic::do_not_recommend]
impl Edge for RangeInclusive<f64> {
    fn range(self) -> Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl Edge for &RangeInclusive<f64> {
    fn range(self) -> RangeInclusive<f64> {
        self.clone()
    }
}

/// Evaluates the `domain` argument, which is the user's code and may panic.
pub fn ranges<I: IntoIterator<Item: Edge>>(edges: impl FnOnce() -> I) -> Result<Domain, Error> {
    recording::catch(|| Domain::new(edges().into_iter().map(Edge::range)))
}

#[track_caller]
pub fn build<P: Point + ?Sized>(
    domain: Domain,
    function: impl FnOnce(P::Owner) -> Traced,
) -> Result<Problem, Error> {
    Problem::trace_on(domain, |coordinates| P::gather(coordinates).map(function))
}
