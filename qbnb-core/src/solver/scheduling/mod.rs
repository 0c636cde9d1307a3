//! The trees of one process: their set-up, their turns, and the limits of a run.

mod clock;
mod closer_look;
mod part_count;
mod scheduler;
mod set_up;
mod source;
mod task;
mod trees;
mod turn_order;
pub(super) mod verdict;

pub(super) use clock::Run;
pub(super) use scheduler::{Leeway, Scheduler, Turn};
pub(super) use source::{Source, source};
pub(super) use task::Task;
pub(super) use trees::Trees;
pub(super) use turn_order::TurnOrder;
