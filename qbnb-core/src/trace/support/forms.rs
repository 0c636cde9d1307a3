//! The traced and the plain form of a function, which are compared if its data allow that.
//!
//! The plain form runs on clones of the data. That is unnoticed only if they share no state with
//! the originals, and `RefUnwindSafe` is how a type says that it has no `Cell` or unknown closure.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::panic::RefUnwindSafe;

use super::entry::{Point, build};
use crate::domain::Domain;
use crate::error::Error;
use crate::objective::Problem;
use crate::trace::rounding::Rounding;
use crate::trace::scalar::Traced;
use crate::trace::{comparison, recording};

/// A function of a point of type `P` and of `Data`, and the plain function of a `Q` that it copies.
pub struct Forms<P: ?Sized, Q: ?Sized, Data, Twin, Plain> {
    data: Option<Data>,
    twin: Twin,
    plain: Plain,
    points: PhantomData<fn(&P, &Q)>,
}

impl<P: Point + ?Sized, Q: ?Sized, Data, Twin, Plain> Forms<P, Q, Data, Twin, Plain> {
    pub fn new<Real>(data: Data, twin: Twin, plain: Plain) -> Self
    where
        Twin: Fn(P::Owner, Data) -> Traced,
        Plain: Fn(&Q, Data) -> Real,
    {
        Self {
            data: Some(data),
            twin,
            plain,
            points: PhantomData,
        }
    }
}

/// What the plain function computes in: `f64`, or an `f32` that an alias hides from the macro.
pub trait PlainReal: Into<f64> {
    const ROUNDING: Rounding;

    fn nearest(value: f64) -> Self;
}

impl PlainReal for f64 {
    const ROUNDING: Rounding = Rounding::DOUBLE;

    fn nearest(value: f64) -> Self {
        value
    }
}

impl PlainReal for f32 {
    const ROUNDING: Rounding = Rounding::SINGLE;

    fn nearest(value: f64) -> Self {
        // This error is one step, which the comparison allows for each coordinate.
        value as f32
    }
}

/// The compiler prefers this to [`Uncompared`], as it takes `self` by value.
pub trait Compared {
    #[track_caller]
    fn qbnb_build(self, domain: Domain) -> Result<Problem, Error>;
}

impl<P, Q, Real: PlainReal, Data, Twin, Plain> Compared for Forms<P, Q, Data, Twin, Plain>
where
    P: Point + ?Sized,
    Q: Point<Real, Owner: Borrow<Q>> + ?Sized,
    Data: Clone + RefUnwindSafe,
    Twin: Fn(P::Owner, Data) -> Traced,
    Plain: Fn(&Q, Data) -> Real,
{
    fn qbnb_build(self, domain: Domain) -> Result<Problem, Error> {
        let data = self.data.expect("the macro builds once");
        // The trace gets the originals, which it may change through a `&mut`.
        let spare = recording::catch(|| Ok(data.clone()));
        let twin = |point, data| P::gather(point).map(|point| (self.twin)(point, data));
        let record = recording::record(domain.dimension(), |point| twin(point, data))?;
        if let Ok(spare) = spare {
            let plain = |point: &[f64]| {
                let call = |point: Q::Owner| (self.plain)(point.borrow(), spare.clone()).into();
                let coordinates = point.iter().map(|&x| Real::nearest(x)).collect();
                Q::gather(coordinates).map_or(f64::NAN, call)
            };
            let again =
                || recording::record(domain.dimension(), |point| twin(point, spare.clone()));
            comparison::compare(&record, &domain, Real::ROUNDING, &plain, &again)?;
        }
        Problem::from_graph(record.graph, record.root, domain)
    }
}

pub trait Uncompared {
    #[track_caller]
    fn qbnb_build(&mut self, domain: Domain) -> Result<Problem, Error>;
}

impl<P: Point + ?Sized, Q: ?Sized, Data, Twin, Plain> Uncompared for Forms<P, Q, Data, Twin, Plain>
where
    Twin: Fn(P::Owner, Data) -> Traced,
{
    fn qbnb_build(&mut self, domain: Domain) -> Result<Problem, Error> {
        let data = self.data.take().expect("the macro builds once");
        build::<P>(domain, |point| (self.twin)(point, data))
    }
}

/// Data behind a `&mut`. A clone has its own copy to write to.
pub enum Exclusive<'a, T: ?Sized> {
    Original(&'a mut T),
    Copy(Box<T>),
}

impl<T: ?Sized> Exclusive<'_, T> {
    pub fn get(&mut self) -> &mut T {
        match self {
            Self::Original(original) => original,
            Self::Copy(copy) => copy,
        }
    }
}

impl<T: ToOwned<Owned: Into<Box<T>>> + ?Sized> Clone for Exclusive<'_, T> {
    fn clone(&self) -> Self {
        let value: &T = match self {
            Self::Original(original) => original,
            Self::Copy(copy) => copy,
        };
        Self::Copy(value.to_owned().into())
    }
}
