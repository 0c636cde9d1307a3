//! When the next periodic save is due.

use std::time::{Duration, Instant};

/// By default a kill loses about this share of the run, between the two limits below.
const LOST_SHARE: u32 = 20;
const SHORTEST: Duration = Duration::from_secs(1);
const LONGEST: Duration = Duration::from_secs(60);
/// By default the search works at least this many times as long as it saves.
const WORK_PER_SAVE: u32 = 50;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    interval: Option<Duration>,
    created: Instant,
    due: Option<Instant>,
}

impl Schedule {
    pub(crate) fn new(interval: Option<Duration>) -> Self {
        let created = Instant::now();
        let due = created.checked_add(interval.unwrap_or(SHORTEST));
        Self {
            interval,
            created,
            due,
        }
    }

    /// `None` if the interval is longer than the clock can count.
    pub(crate) fn due(self) -> Option<Instant> {
        self.due
    }

    /// Sets the time of the next save, after one that took `cost`.
    pub(crate) fn note_save(&mut self, cost: Duration) {
        let by_age = (self.created.elapsed() / LOST_SHARE).clamp(SHORTEST, LONGEST);
        let interval = self.interval.unwrap_or(by_age.max(cost * WORK_PER_SAVE));
        self.due = Instant::now().checked_add(interval);
    }
}
