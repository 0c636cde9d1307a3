//! Picks the traced copy of a function, if a macro made one.
//!
//! The macros put the copy in a companion: an enum with the function's name. A call imports that
//! name over [`Unmarked`], which shows through if there is no such enum.

/// Stands in for the companion of a function that has none.
pub enum Unmarked {}

/// Stands in for the traced copy of a function that has none.
pub struct NoCompanion;

impl Unmarked {
    #[expect(
        non_upper_case_globals,
        reason = "in a real companion this is a function"
    )]
    pub const __traced: NoCompanion = NoCompanion;
}

/// A function and its traced copy.
pub struct Callee<Native, Copy>(pub Native, pub Copy);

impl<Native> Callee<Native, NoCompanion> {
    /// The function itself. An inherent method goes before that of [`Marked`].
    pub fn qbnb_choose(self) -> Native {
        self.0
    }
}

pub trait Marked<Copy> {
    fn qbnb_choose(self) -> Copy;
}

impl<Native, Copy> Marked<Copy> for Callee<Native, Copy> {
    fn qbnb_choose(self) -> Copy {
        self.1
    }
}
