//! Conversions that the compiler chooses from the types, by autoref specialisation.
//!
//! The macro writes `(&&&&Site::new(value)).method()`. Of the traits below that have that method
//! and whose bounds hold, the compiler takes the one implemented behind the most references. The
//! last, [`AsIs`], holds for every type and changes nothing.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::Deref;

use super::loan::{Borrowable, Lent, Owned};
use super::numbers::{Holds, Numbers};
use crate::trace::operators::Operand;
use crate::trace::refusal::Refusal;
use crate::trace::scalar::Traced;

/// Learns the type of a parameter, from a call that is checked but never made.
pub struct Slot<Parameter>(PhantomData<Parameter>);

impl<Parameter> Slot<Parameter> {
    pub const NEW: Self = Self(PhantomData);

    pub fn never(&self) -> Parameter {
        never()
    }

    /// An argument that needs no conversion, as the call will take it.
    #[inline]
    pub fn coerce(&self, value: Parameter) -> Parameter {
        value
    }

    /// Shows the compiler an argument's type ahead of the call, in code that is never run.
    pub fn preview(&self, _: Parameter) -> ! {
        never()
    }

    /// The site of an argument for this parameter.
    pub fn site<T>(&self, value: T) -> Site<T, Parameter> {
        Site(Cell::new(Some(value)), PhantomData)
    }
}

/// An argument for a call that is checked but never made.
pub fn never<T>() -> T {
    unreachable!("the macro writes this call under `if false`")
}

/// Marks a value that is sure to depend on the point.
pub struct OnPoint;

#[diagnostic::on_unimplemented(
    message = "this argument depends on the point, but the code that it goes to takes a plain `f64`",
    label = "depends on the point",
    note = "mark that function `#[qbnb_core::traceable]`, or make it generic over `num_traits::Float`",
    note = "a struct that holds such values must be generic over its scalar, or be declared inside the body"
)]
pub trait MayBeConstant {}

#[diagnostic::do_not_recommend]
impl MayBeConstant for () {}

/// A value on its way to a place of type `Target`.
pub struct Site<T, Target = Traced>(Cell<Option<T>>, PhantomData<Target>);

impl<T> Site<T> {
    #[inline]
    pub fn new(value: T) -> Self {
        Slot::NEW.site(value)
    }
}

impl<T, Target> Site<T, Target> {
    #[inline]
    fn take(&self) -> T {
        self.0.take().expect("the macro uses each site once")
    }
}

/// Traits for sites that leave their value alone.
macro_rules! unchanged {
    ($Trait:ident for $Site:ty where [$($bounds:tt)*] $(, $method:ident)*) => {
        pub trait $Trait<T> {
            fn qbnb_argument<K>(self, _: K) -> Owned<T>;
            $(fn $method(self) -> T;)*
        }

        impl<T, Target> $Trait<T> for $Site where $($bounds)* {
            #[inline]
            fn qbnb_argument<K>(self, _: K) -> Owned<T> {
                Owned(self.take())
            }

            $(#[inline]
            fn $method(self) -> T {
                self.take()
            })*
        }
    };
}

// A type that is still unknown meets any bound, so a generic parameter is given `Traced`.
unchanged!(AlreadyTraced for &&&&Site<T, Target> where [T: Holds<Traced>, Target: Holds<Traced>], qbnb_lift);
unchanged!(AsIs for &Site<T, Target> where [], qbnb_lift, qbnb_scalar, qbnb_constant, qbnb_receiver);

pub trait Lift<T: Numbers>: Sized {
    fn qbnb_lift(self) -> T::With<Traced>;

    #[inline]
    fn qbnb_argument<K>(self, _: K) -> Owned<T::With<Traced>> {
        Owned(self.qbnb_lift())
    }
}

impl<T: Numbers, Target: Holds<Traced>> Lift<T> for &&&Site<T, Target> {
    #[inline]
    fn qbnb_lift(self) -> T::With<Traced> {
        self.take().recast()
    }
}

pub trait LiftBorrowed<'a, T: Borrowable + ?Sized> {
    fn qbnb_argument<K>(self, _: K) -> Lent<'a, T, Traced>;
}

impl<'a, T: Borrowable + ?Sized, Target: Holds<Traced>> LiftBorrowed<'a, T>
    for &&&Site<&'a T, Target>
{
    fn qbnb_argument<K>(self, _: K) -> Lent<'a, T, Traced> {
        Lent::new(self.take())
    }
}

/// For an argument of plain code. Only constants get through: see `Real for f64`.
pub trait Lower<Recast> {
    #[track_caller]
    fn qbnb_argument<K: MayBeConstant>(self, _: K) -> Owned<Recast>;
}

impl<T: Numbers + Holds<Traced>, Target: Holds<f64>> Lower<T::With<f64>> for &&Site<T, Target> {
    fn qbnb_argument<K: MayBeConstant>(self, _: K) -> Owned<T::With<f64>> {
        Owned(self.take().recast())
    }
}

pub trait LowerBorrowed<'a, T: Borrowable + ?Sized> {
    #[track_caller]
    fn qbnb_argument<K: MayBeConstant>(self, _: K) -> Lent<'a, T, f64>;
}

impl<'a, T: Borrowable + Holds<Traced> + ?Sized, Target: Holds<f64>> LowerBorrowed<'a, T>
    for &&Site<&'a T, Target>
{
    fn qbnb_argument<K: MayBeConstant>(self, _: K) -> Lent<'a, T, f64> {
        Lent::new(self.take())
    }
}

pub trait Scalar {
    /// A real, or a reference to one, as a `Traced`.
    fn qbnb_scalar(self) -> Traced;

    /// A real as an `f64`, for a cast. Only constants get through.
    #[track_caller]
    fn qbnb_constant(self) -> f64;
}

impl<T: Operand> Scalar for &&Site<T> {
    #[inline]
    fn qbnb_scalar(self) -> Traced {
        self.take().traced()
    }

    fn qbnb_constant(self) -> f64 {
        self.qbnb_scalar().value_or(Refusal::Conversion)
    }
}

/// For a place whose method has the name of one of `f64`, and which may turn out to hold no real.
pub trait RealReceiver {
    fn qbnb_receiver(self) -> Traced;
}

impl<T: Operand> RealReceiver for &&&Site<T> {
    #[inline]
    fn qbnb_receiver(self) -> Traced {
        self.take().traced()
    }
}

pub trait CopiedReceiver<T> {
    fn qbnb_receiver(self) -> RenameThisMethod<T>;
}

impl<T: Copy> CopiedReceiver<T> for &&Site<T> {
    #[inline]
    fn qbnb_receiver(self) -> RenameThisMethod<T> {
        RenameThisMethod(self.take())
    }
}

/// A read-only copy. A method that would change it, and not the original, fails to compile with a
/// message that names this type.
pub struct RenameThisMethod<T>(T);

impl<T> Deref for RenameThisMethod<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}
