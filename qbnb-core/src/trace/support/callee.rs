//! Picks the traced copy of a function, if a macro made one.
//!
//! The macros put the copy in a companion: an enum with the function's name. A call imports that
//! name over [`Unmarked`], which shows through if there is no such enum.
//!
//! Types and functions are looked up apart. If a function hides a marked one, from a glob import
//! or an outer block, its name still leads to the other's companion. So the copy is called only
//! when the function that Rust calls cannot take traced numbers, and is the companion's own.

use std::any::type_name;
use std::marker::PhantomData;

use crate::trace::refusal::Refusal;
use crate::trace::scalar::Traced;

/// Stands in for the companion of a function that has none.
pub enum Unmarked {}

/// Stands in for the traced copy of a function that has none.
#[derive(Clone, Copy)]
pub struct NoCompanion;

impl Unmarked {
    #[expect(
        non_upper_case_globals,
        reason = "in a real companion this is a function"
    )]
    pub const __traced: NoCompanion = NoCompanion;
}

/// Stands in for the `qbnb_link` of a generic function's companion, which gives the function the
/// type arguments of its copy. No other companion needs one.
pub trait Unlinked {
    fn qbnb_link<Native, Twin>(
        callee: Callee<Native, Twin>,
        _: PhantomData<()>,
    ) -> Callee<Native, Twin> {
        callee
    }
}

impl<Companion> Unlinked for Companion {}

/// A function and its traced copy.
///
/// It is invariant in both, and takes them by `&mut`, which is too. Otherwise the compiler would
/// lose the link from a generic function to its bounds, and not infer the closures passed to it.
pub struct Callee<Native, Twin = NoCompanion> {
    pub function: Native,
    twin: Twin,
    invariant: PhantomData<*mut (Native, Twin)>,
}

impl<Native: Copy, Twin: Copy> Callee<Native, Twin> {
    pub fn new(function: &mut Native, twin: &mut Twin) -> Self {
        Self {
            function: *function,
            twin: *twin,
            invariant: PhantomData,
        }
    }

    fn native(&self) -> Callee<Native> {
        Callee::new(&mut { self.function }, &mut NoCompanion)
    }

    /// The copy. The trace ends here unless `Companion` is that of the function.
    #[track_caller]
    pub fn twin<Companion>(&self) -> Callee<Twin> {
        // A function's type cannot be written, but it prints as its path and its type arguments.
        let rest = type_name::<Native>().strip_prefix(type_name::<Companion>());
        if !rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('<')) {
            Refusal::HiddenHelper.raise()
        }
        Callee::new(&mut { self.twin }, &mut NoCompanion)
    }
}

// The compiler takes the first `qbnb_choose` below whose bounds hold: an inherent method goes
// before a trait's, `self` before `&self`, and that before `&mut self`.

impl<Native> Callee<Native> {
    /// There is no copy.
    pub fn qbnb_choose<Companion>(self) -> Self {
        self
    }
}

/// The function can return a traced number, which the companion's own cannot.
pub trait ReturnsTraced<Native, Arguments> {
    fn qbnb_choose<Companion>(self) -> Callee<Native>;
}

/// The function can take and return whatever the copy does.
pub trait Interchangeable<Native, Arguments> {
    fn qbnb_choose<Companion>(&self) -> Callee<Native>;
}

/// The function is written for `f64`.
pub trait Marked<Twin> {
    #[track_caller]
    fn qbnb_choose<Companion>(&mut self) -> Callee<Twin>;
}

impl<Native: Copy, Twin: Copy> Marked<Twin> for Callee<Native, Twin> {
    fn qbnb_choose<Companion>(&mut self) -> Callee<Twin> {
        self.twin::<Companion>()
    }
}

macro_rules! arities {
    () => {};
    ($First:ident $($Rest:ident)*) => {
        impl<Native, Twin: Copy, $First, $($Rest),*> ReturnsTraced<Native, ($First, $($Rest),*)>
            for Callee<Native, Twin>
        where
            Native: Copy + FnOnce($First, $($Rest),*) -> Traced,
        {
            fn qbnb_choose<Companion>(self) -> Callee<Native> {
                self.native()
            }
        }

        impl<Native, Twin, Output, $First, $($Rest),*> Interchangeable<Native, ($First, $($Rest),*)>
            for Callee<Native, Twin>
        where
            Twin: Copy + FnOnce($First, $($Rest),*) -> Output,
            Native: Copy + FnOnce($First, $($Rest),*) -> Output,
        {
            fn qbnb_choose<Companion>(&self) -> Callee<Native> {
                self.native()
            }
        }

        arities!($($Rest)*);
    };
}
arities!(A B C D E F G H);
