//! Proofs that a sceptic can check, and the record of a search from which they are made.

mod history;

pub use crate::cube::Reason;
pub(crate) use history::History;
pub use history::Visit;
