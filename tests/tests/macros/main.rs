//! `#[problem]`: what it accepts, what it refuses, and the test functions written with it.

#![deny(warnings)]
// These tests write Rust in many styles on purpose.
#![allow(clippy::style, clippy::complexity, clippy::useless_vec)]

#[macro_use]
mod agreement;

mod catalogue;
mod closures;
mod collections;
mod control;
mod data;
mod helpers;
mod matrices;
mod messages;
mod methods;
mod models;
mod refusals;
mod signatures;
pub mod strict;
mod tracing;
