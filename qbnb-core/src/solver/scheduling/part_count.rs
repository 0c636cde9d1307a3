//! Finds out whether a function that is searched whole is a sum, to tell a caller who meets a limit.
//!
//! Counting the parts costs as much as separating them. So a search that ends quickly does not, and
//! no search does with too little time left.

use std::time::Duration;

use super::clock::Clock;
use super::task::Task;
use crate::deadline::Deadline;
use crate::solver::status::Status;

/// Several times what separating takes, for each operation and each variable of the function.
const SECONDS_PER_OPERATION: f64 = 2e-6;
const SECONDS_PER_VARIABLE: f64 = 2e-5;

/// The number of independent parts that the rule does not separate.
#[derive(Clone, Copy, Debug)]
pub(super) enum PartCount {
    /// Finding it out should take no longer than this.
    Unknown {
        cost: Duration,
    },
    Known(usize),
}

impl PartCount {
    pub(super) fn new(task: &Task<'_>) -> Self {
        let objective = task.objective();
        let variables = objective.domain().dimension();
        if task.separates() || variables == 1 {
            return Self::Known(1);
        }
        let seconds = SECONDS_PER_OPERATION * objective.cost() as f64
            + SECONDS_PER_VARIABLE * variables as f64;
        let cost = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        Self::Unknown { cost }
    }

    /// Counts ahead of a time limit, when it will be too late, once the search has outlasted the cost.
    pub(super) fn before_turn(&mut self, task: &Task<'_>, clock: &Clock) {
        if let Self::Unknown { cost } = *self
            && task.settings().time_limit.is_some()
            && clock.elapsed() >= cost
        {
            self.count(task, clock);
        }
    }

    /// Counts if the run is about to end at a limit.
    pub(super) fn before_stop(&mut self, status: Status, task: &Task<'_>, clock: &Clock) {
        if status.is_limit() {
            self.count(task, clock);
        }
    }

    /// The count, if it is known and there are several parts.
    pub(super) fn several(self) -> Option<usize> {
        match self {
            Self::Known(parts @ 2..) => Some(parts),
            _ => None,
        }
    }

    fn count(&mut self, task: &Task<'_>, clock: &Clock) {
        let Self::Unknown { cost } = *self else {
            return;
        };
        let has_time = |deadline: &&Deadline| {
            !deadline.is_cancelled() && deadline.time_left().is_none_or(|left| left > cost)
        };
        if let Some(deadline) = clock.deadline().filter(has_time)
            && let Ok(parts) = deadline.apply(|| task.count_parts())
        {
            *self = Self::Known(parts);
        }
    }
}
