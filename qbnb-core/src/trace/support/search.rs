//! Finds, in the copy of a value, the part that stands for a borrowed part of the original.

use std::any::Any;
use std::slice;

use super::numbers::{Numbers, Real};

/// A run of items in the original.
#[derive(Clone, Copy)]
pub struct Wanted {
    address: usize,
    count: usize,
}

impl Wanted {
    pub(super) fn new<T>(items: &[T]) -> Self {
        Self {
            address: items.as_ptr().addr(),
            count: items.len(),
        }
    }

    /// Its copies, of type `W`, if it is some of `items` or lies inside one of them.
    pub(super) fn among<'a, T: Numbers, S: Real, W: 'static>(
        self,
        items: &[T],
        copies: &'a [T::With<S>],
    ) -> Option<&'a [W]> {
        let Some(copies) = as_slice_of(copies) else {
            let mut pairs = items.iter().zip(copies);
            return pairs.find_map(|(item, copy)| item.find::<S, W>(copy, self));
        };
        let offset = self.address.checked_sub(items.as_ptr().addr())?;
        let first = offset / size_of::<T>().max(1);
        copies.get(first..)?.get(..self.count)
    }

    /// As [`among`](Self::among), for one item.
    pub(super) fn within<'a, T: Numbers, S: Real, W: 'static>(
        self,
        item: &T,
        copy: &'a T::With<S>,
    ) -> Option<&'a [W]> {
        self.among::<T, S, W>(slice::from_ref(item), slice::from_ref(copy))
    }
}

/// `items`, if `T` is `W`. A slice cannot be downcast, but the identity function on slices can.
fn as_slice_of<T: 'static, W: 'static>(items: &[T]) -> Option<&[W]> {
    let identity: fn(&[T]) -> &[T] = |items| items;
    let cast = (&identity as &dyn Any).downcast_ref::<fn(&[T]) -> &[W]>()?;
    Some(cast(items))
}
