//! A cube apart from its edges.

use super::split::Split;

/// What the search keeps of a cube besides its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CubeState {
    pub(crate) bound: f64,
    pub(crate) memo: f64,
    pub(crate) split: Split,
    pub(crate) depth: u32,
    /// For how many more splits the costly rules rest.
    pub(crate) pause: u32,
}

impl CubeState {
    /// The state of a cube that has yet to be bounded.
    pub(crate) const FRESH: Self = Self {
        bound: f64::NEG_INFINITY,
        memo: f64::NAN,
        split: Split::Whole,
        depth: 0,
        pause: 0,
    };
}
