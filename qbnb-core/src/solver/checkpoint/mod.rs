//! Saves a search, and takes it up again. docs/long-runs.md specifies the format.

mod keeper;
mod layout;
mod read;
mod schedule;
mod write;

pub(super) use keeper::{Keeper, in_file, save_file};
pub(super) use read::{read, read_file};
pub(super) use schedule::Schedule;
pub(super) use write::write;
