//! Saves a search, and takes it up again. docs/long-runs.md specifies the format.

mod header;
mod keeper;
mod read;
mod record_kind;
mod schedule;
mod write;

pub(super) use keeper::{Keeper, save_file};
pub(super) use read::{SavedSearch, read, read_file};
pub(super) use schedule::Schedule;
pub(super) use write::write;
