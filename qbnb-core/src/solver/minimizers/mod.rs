//! Boxes that hold every global minimiser.

mod cover;
mod merge;

pub use cover::{Minimizers, Region};
pub(super) use cover::{PartCover, Resolution};
pub(super) use merge::{Boxes, within_limit};
