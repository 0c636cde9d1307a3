//! Problems for qbnb, written against its public API.

mod catalogue;
pub mod cloud;
pub mod functions;

pub use catalogue::{Entry, Group, catalogue, find};
