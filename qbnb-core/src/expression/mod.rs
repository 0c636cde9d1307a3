//! Formulas as graphs, their derivatives, and the tapes that evaluate them.

mod derivative;
mod evaluator;
mod graph;
mod guard;
mod lanes;
mod linear;
mod lowering;
mod node;
mod numbers;
mod partials;
mod per_node;
mod registers;
mod regularise;
mod room;
mod rooted;
mod scaled;
mod schedule;
mod separate;
mod squares;
mod tape;

#[cfg(feature = "inari")]
pub(crate) use derivative::Derivatives;
pub(crate) use graph::Graph;
pub use guard::Regularity;
pub(crate) use node::{Id, Node};
pub(crate) use per_node::PerNode;
pub(crate) use regularise::regularise;
pub(crate) use room::{Effort, room, with_room};
pub(crate) use rooted::Expression;
pub(crate) use separate::{Constants, Summand, separate};
pub(crate) use squares::Squares;
pub(crate) use tape::Tape;
