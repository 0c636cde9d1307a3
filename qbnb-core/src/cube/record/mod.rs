//! What became of each cube, and why. A search keeps this only on request.

mod cube_record;
mod reason;
mod recorder;

pub(crate) use cube_record::{CubeRecord, Step};
pub use reason::Reason;
pub(super) use recorder::Recorder;
