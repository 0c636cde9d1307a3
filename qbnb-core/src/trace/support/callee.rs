//! Picks the traced copy of a function, if a macro made one.
//!
//! The macros put the copy in a companion: an enum with the function's name. A call imports that
//! name over [`Unmarked`], which shows through if there is no such enum.

use std::marker::PhantomData;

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
}

impl<Native> Callee<Native> {
    /// The function itself. An inherent method goes before that of [`Marked`].
    pub fn qbnb_choose(self) -> Self {
        self
    }
}

pub trait Marked<Twin> {
    fn qbnb_choose(self) -> Callee<Twin>;
}

impl<Native, Twin: Copy> Marked<Twin> for Callee<Native, Twin> {
    fn qbnb_choose(mut self) -> Callee<Twin> {
        Callee::new(&mut self.twin, &mut NoCompanion)
    }
}
