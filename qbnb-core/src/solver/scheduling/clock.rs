//! The time that a search has taken, and the time that its current run has left.

use std::time::{Duration, Instant};

use crate::deadline::Deadline;
use crate::solver::config::Settings;
use crate::solver::status::Status;

/// How many runs in a row may be broken off with nothing done, before they get more grace.
const FRUITLESS_RUNS: u32 = 3;

/// A run is a stretch of work from a start to a stop, against which the limits count.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    started: Instant,
    deadline: Deadline,
}

impl Run {
    /// A run that comes after as many `fruitless` ones in a row.
    pub(crate) fn start(settings: &Settings, fruitless: u32) -> Self {
        // Some piece of work is longer than a whole run, and has to be let through in the end.
        let doublings = fruitless.saturating_sub(FRUITLESS_RUNS);
        let cancellation = settings.cancellation.clone();
        Self {
            started: Instant::now(),
            deadline: Deadline::with_longer_grace(settings.time_limit, cancellation, doublings),
        }
    }

    pub(crate) fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    /// The cancellation or time limit that has come into force, if any.
    fn interruption(&self) -> Option<Status> {
        if self.deadline.is_cancelled() {
            Some(Status::Cancelled)
        } else {
            (self.deadline.time_left() == Some(Duration::ZERO)).then_some(Status::TimeLimit)
        }
    }
}

#[derive(Debug)]
pub(crate) struct Clock {
    /// The time of the runs before this one.
    earlier: Duration,
    run: Option<Run>,
    /// What the last run left of its time limit.
    time_left: Option<Duration>,
    /// The runs that have been broken off since the last piece of work was finished.
    fruitless_runs: u32,
}

impl Clock {
    /// The clock of a search that had taken `earlier` before its first `run` here.
    pub(super) fn new(earlier: Duration, run: Run) -> Self {
        Self {
            earlier,
            run: Some(run),
            time_left: None,
            fruitless_runs: 0,
        }
    }

    /// The run that is under way, or else a new one.
    pub(super) fn run(&mut self, settings: &Settings) -> &Run {
        let start = || Run::start(settings, self.fruitless_runs);
        self.run.get_or_insert_with(start)
    }

    /// The deadline of the run that is under way.
    pub(super) fn deadline(&self) -> Option<&Deadline> {
        self.run.as_ref().map(Run::deadline)
    }

    /// Notes that a piece of work has been finished.
    pub(super) fn note_progress(&mut self) {
        self.fruitless_runs = 0;
    }

    /// Notes that a piece of work has been broken off, and returns why.
    pub(super) fn note_interruption(&mut self) -> Status {
        self.fruitless_runs = self.fruitless_runs.saturating_add(1);
        // An objective may have had a deadline of its own.
        self.interruption().unwrap_or(Status::Cancelled)
    }

    pub(crate) fn elapsed(&self) -> Duration {
        let current = self.run.as_ref().map(|run| run.started.elapsed());
        self.earlier + current.unwrap_or_default()
    }

    /// As [`Run::interruption`].
    pub(crate) fn interruption(&self) -> Option<Status> {
        self.run.as_ref()?.interruption()
    }

    /// Ends the run, so that the next has its own limits.
    pub(super) fn stop(&mut self) {
        self.earlier = self.elapsed();
        if let Some(run) = self.run.take() {
            self.time_left = run.deadline.time_left();
        }
    }

    /// The deadline for putting a solution together, whenever that is asked for.
    pub(crate) fn deadline_to_sum_up(&self, settings: &Settings) -> Deadline {
        let running = |run: &Run| run.deadline.time_left();
        let time_left = self.run.as_ref().map_or(self.time_left, running);
        Deadline::new(time_left, settings.cancellation.clone())
    }
}
