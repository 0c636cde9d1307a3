//! Stopping and resuming, enclosing every minimiser, and sharing a search among ranks.

mod common;
mod files;
mod fixtures;
mod locks;
mod minimizers;
#[cfg(unix)]
mod outputs;
mod ranks;
mod refusals;
mod resume;
mod threads;
