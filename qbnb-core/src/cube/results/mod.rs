//! What bounding some cubes brought to light, apart from the cubes themselves.

mod best_seen;
mod depth_counts;
mod gains;

pub(crate) use best_seen::{BestSeen, Sample};
pub(crate) use depth_counts::{DepthCount, DepthCounts};
pub(crate) use gains::{ACCOUNTS, Gain, Gains};
