//! Cubes as rules and samplers see them: one at a time, or a batch on SIMD lanes.
//!
//! Each folder imports only from those above it in this table.
//!
//! | Folder | Job |
//! |---|---|
//! | `stored` | Cubes at rest, as the search keeps them. |
//! | `results` | What bounding brought to light: the best sample, counts by depth, and gains. |
//! | `columns` | Cubes on lanes: how they are halved, packed and sorted out. |
//! | `record` | What became of each cube and why, for a certificate. |
//! | `batch` | [`Batch`] and [`Cube`], which keep those parts and the enclosures in step. |

mod batch;
mod columns;
mod record;
mod results;
mod stored;
mod thresholds;

pub use batch::{Batch, Cube, Quantity};
pub(crate) use columns::Parents;
pub use record::Reason;
pub(crate) use record::{CubeRecord, Step};
pub(crate) use results::{ACCOUNTS, BestSeen, DepthCount, DepthCounts, Gain, Gains, Sample};
pub(crate) use stored::{CubeList, CubeState, Split};
pub(crate) use thresholds::Thresholds;
