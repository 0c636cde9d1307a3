//! The solver as its users meet it: known minima, hard inputs, limits, and random formulas.

mod bad_input;
mod common;
mod constants;
mod corpus;
mod derivatives;
mod formula;
mod hard_inputs;
mod limits;
mod random;
mod robustness;
mod serialisation;
mod stages;
