//! One suite for every operation, on every instruction set that the CPU has.
//!
//! `QBNB_ARITHMETIC_CASES` sets the number of random cases for each operation.

pub(super) mod arguments;
mod examples;
mod lanes;
pub(super) mod oracle;
mod shuffles;
mod suite;
