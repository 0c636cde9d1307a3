//! The solver as its users meet it: known minima, hard inputs, limits, and random formulas.

mod arithmetics;
mod bad_input;
mod common;
mod constants;
mod corpus;
mod deadlines;
mod derivatives;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod environment;
mod formula;
mod hard_inputs;
mod honesty;
mod limits;
mod own_stages;
mod random;
mod recurrences;
mod robustness;
mod separation_notice;
mod serialisation;
mod stages;
mod tools;
mod watching;
mod wrappers;
