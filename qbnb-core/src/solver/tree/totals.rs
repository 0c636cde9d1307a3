//! A tree whose cubes are spread over several ranks.

use crate::solver::minimizers::Boxes;

/// The state of a tree on all ranks together, when they last met.
#[derive(Clone, Debug)]
pub(crate) struct RankTotals {
    pub(crate) least_bound: f64,
    pub(crate) cubes: u64,
    pub(crate) open_cubes: usize,
    /// Boxes that hold every global minimiser, if they were asked for.
    pub(crate) cover: Option<Boxes>,
}

impl RankTotals {
    /// The sum over no rank.
    pub(crate) const NOTHING: Self = Self {
        least_bound: f64::INFINITY,
        cubes: 0,
        open_cubes: 0,
        cover: None,
    };
}
