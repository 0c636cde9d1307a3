//! Problems for qbnb, written against its public API.

pub mod cloud;
