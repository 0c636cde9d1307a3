//! Cubes as rules and samplers see them: one at a time, or a batch on SIMD lanes.

mod batch;
mod cache;
mod findings;
mod halves;
mod list;
mod loading;
mod log;
mod notes;
mod packing;
mod parents;
mod quantity;
mod split;
mod tally;
mod unloading;
mod view;

pub use batch::Batch;
pub(crate) use batch::Thresholds;
pub(crate) use findings::{BestSeen, Sample};
pub(crate) use list::{CubeList, CubeState};
pub use log::Reason;
pub(crate) use log::{CubeRecord, Step};
pub(crate) use parents::Parents;
pub use quantity::Quantity;
pub(crate) use split::Split;
pub(crate) use tally::{DepthCount, DepthCounts};
pub use view::Cube;
