//! Stopping and resuming, enclosing every minimiser, and sharing a search among ranks.

mod common;
mod files;
mod fixtures;
mod minimizers;
mod ranks;
mod refusals;
mod resume;
mod threads;
