//! How a time limit or a cancellation reaches the work that is under way.

mod limits;
mod pulse;

pub use limits::{Cancellation, Deadline};
pub(crate) use limits::{in_time, shielded};
pub(crate) use pulse::CallPulse;
pub use pulse::Pulse;
