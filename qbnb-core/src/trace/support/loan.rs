//! Arguments on their way to a call, and the copies that are lent in place of borrowed ones.
//!
//! A `&[f64]` cannot become a `&[Traced]` without a copy. A callee can tell by addresses whether
//! one argument is another, or lies in it, so such arguments borrow from the same copy.

use std::marker::PhantomData;
use std::slice;

use super::numbers::{Numbers, Real};
use super::search::Wanted;

/// A converted argument that is passed by value.
pub struct Owned<T>(pub(super) T);

impl<T> Owned<T> {
    #[inline]
    pub fn pass(self) -> T {
        self.0
    }

    /// The argument, and what it lends to the others of its call.
    #[inline]
    pub fn split(self) -> (Self, ()) {
        (self, ())
    }

    #[inline]
    pub fn pass_from(self, _: &impl Lender) -> T {
        self.0
    }
}

/// A converted argument that is passed by reference, and lives to the end of the statement.
pub struct Lent<'a, T: Borrowable + ?Sized, S: Real> {
    original: &'a T,
    copy: T::With<S>,
}

impl<'a, T: Borrowable + ?Sized, S: Real> Lent<'a, T, S> {
    #[track_caller]
    pub(super) fn new(original: &'a T) -> Self {
        let copy = original.recast();
        Self { original, copy }
    }

    pub fn pass(&self) -> &T::With<S> {
        &self.copy
    }

    /// The argument, and what it lends to itself and to the others of its call.
    pub fn split(self) -> (Claim<T, S>, Self) {
        let claim = Claim(Wanted::new(self.original.items()), PhantomData);
        (claim, self)
    }
}

/// A borrowed argument whose copy is yet to be chosen.
pub struct Claim<T: ?Sized, S>(Wanted, PhantomData<fn(&T, S)>);

impl<T: Borrowable + ?Sized, S: Real> Claim<T, S> {
    pub fn pass_from(self, lender: &impl Lender) -> &T::View<S> {
        let offer = lender.offer(self.0);
        T::view(offer.expect("an argument lies in itself").copies)
    }
}

/// A value or a slice, seen as a run of items in memory.
pub trait Borrowable: Numbers {
    type Item: Numbers;
    /// What a reference to the copy points at.
    type View<S: Real>: ?Sized;

    fn items(&self) -> &[Self::Item];
    fn copies<S: Real>(copy: &Self::With<S>) -> &[ItemCopy<Self, S>];
    fn view<S: Real>(copies: &[ItemCopy<Self, S>]) -> &Self::View<S>;
}

type ItemCopy<T, S> = <<T as Borrowable>::Item as Numbers>::With<S>;

impl<T: Numbers> Borrowable for T {
    type Item = T;
    type View<S: Real> = T::With<S>;

    fn items(&self) -> &[T] {
        slice::from_ref(self)
    }

    fn copies<S: Real>(copy: &T::With<S>) -> &[T::With<S>] {
        slice::from_ref(copy)
    }

    fn view<S: Real>(copies: &[T::With<S>]) -> &T::With<S> {
        &copies[0]
    }
}

impl<T: Numbers> Borrowable for [T] {
    type Item = T;
    type View<S: Real> = [T::With<S>];

    fn items(&self) -> &[T] {
        self
    }

    fn copies<S: Real>(copy: &Vec<T::With<S>>) -> &[T::With<S>] {
        copy
    }

    fn view<S: Real>(copies: &[T::With<S>]) -> &[T::With<S>] {
        copies
    }
}

/// Part of an argument's copy.
pub struct Offer<'a, W> {
    copies: &'a [W],
    /// The depth and the number of that argument's items. It is larger for one that holds another.
    extent: (usize, usize),
}

/// The copies of one call, as a list: `(&first, (&second, ()))`.
pub trait Lender {
    /// The copy of `wanted` in the outermost argument that holds it, and the first among equals.
    fn offer<W: 'static>(&self, wanted: Wanted) -> Option<Offer<'_, W>>;
}

impl Lender for () {
    fn offer<W: 'static>(&self, _: Wanted) -> Option<Offer<'_, W>> {
        None
    }
}

impl<T: Borrowable + ?Sized, S: Real> Lender for Lent<'_, T, S> {
    fn offer<W: 'static>(&self, wanted: Wanted) -> Option<Offer<'_, W>> {
        let items = self.original.items();
        Some(Offer {
            copies: wanted.among::<_, S, _>(items, T::copies(&self.copy))?,
            extent: (T::Item::DEPTH, items.len()),
        })
    }
}

impl<First: Lender, Rest: Lender> Lender for (&First, Rest) {
    fn offer<W: 'static>(&self, wanted: Wanted) -> Option<Offer<'_, W>> {
        match (self.0.offer(wanted), self.1.offer(wanted)) {
            (Some(first), Some(rest)) if rest.extent > first.extent => Some(rest),
            (first, rest) => first.or(rest),
        }
    }
}
