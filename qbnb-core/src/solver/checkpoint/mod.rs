//! Saves a search, and takes it up again. docs/long-runs.md specifies the format.

mod layout;
mod read;
mod schedule;
mod write;

pub(super) use read::{read, read_file};
pub(super) use schedule::Schedule;
pub(super) use write::{end_record, header_record, share_records};
