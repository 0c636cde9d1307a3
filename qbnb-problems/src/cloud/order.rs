//! Which family of bounds a rule asks for.

/// The power of a cube's size with which the error of its bound shrinks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    First,
    Second,
}
