//! The experiments behind the `qbnb-bench` program.

pub mod cloud_file;
mod constants;

pub use constants::Constants;
