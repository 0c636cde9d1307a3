//! Formulas as graphs, their derivatives, and the tapes that evaluate them.

mod graph;

pub(crate) use graph::{Graph, Id, Node};
