//! `#[problem]`: what it accepts, what it refuses, and the test functions written with it.

#![deny(warnings)]
// These tests write Rust in many styles on purpose.
#![allow(clippy::style, clippy::complexity, clippy::useless_vec)]

#[macro_use]
mod agreement;

mod catalogue;
mod closures;
mod collections;
mod comparison;
mod control;
mod data;
mod evaluation;
mod helpers;
mod identity;
mod matrices;
mod messages;
mod methods;
mod models;
mod names;
mod random;
mod refusals;
mod signatures;
pub mod strict;
mod tracing;
