//! The order in which `place += value` evaluates its sides.
//!
//! Rust takes the value first if both are primitive, and otherwise the place. `Traced` is not
//! primitive, so where it stands for `f64` the macro's code has to take the value first by itself.

use std::any::type_name;
use std::marker::PhantomData;

use crate::trace::scalar::Traced;

/// Learns the types of the two sides.
pub struct Sides<Place: ?Sized, Value>(PhantomData<*mut (Value, Place)>);

impl<Place: ?Sized, Value> Sides<Place, Value> {
    pub const NEW: Self = Self(PhantomData);

    /// Whether the assignment is between two `f64` in the function as written.
    ///
    /// Names are compared, since a bound would steer inference and `TypeId` excludes references.
    #[inline]
    pub fn are_reals(&self) -> bool {
        let (traced, plain) = (type_name::<Traced>(), type_name::<f64>());
        type_name::<Place>() == traced && [traced, plain].contains(&type_name::<Value>())
    }

    #[inline]
    pub fn place<'a>(&self, place: &'a mut Place) -> &'a mut Place {
        place
    }

    #[inline]
    pub fn value(&self, value: Value) -> Value {
        value
    }
}
