//! Holds the work before and after the search to the command's time limit, and to Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use qbnb_core::rule::Guarantee;
use qbnb_core::{Cancellation, Deadline, Status};
use serde_json::json;

use crate::failure::Failure;
use crate::options::SearchOptions;
use crate::{output, ranks, signals};

/// The time between two looks at the deadline.
const POLL: Duration = Duration::from_millis(5);

/// The limits of a command, which count from its start.
#[derive(Debug)]
pub struct Limits {
    options: SearchOptions,
    started: Instant,
    cancellation: Cancellation,
}

impl Limits {
    pub fn start(options: &SearchOptions) -> Result<Self, Failure> {
        Ok(Self {
            options: options.clone(),
            started: Instant::now(),
            cancellation: signals::watch()?,
        })
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The options of the command, with the time that is left as their limit.
    pub fn remaining(&self) -> SearchOptions {
        let left = |limit: Duration| limit.saturating_sub(self.elapsed());
        SearchOptions {
            time_limit: self.options.time_limit.map(left),
            ..self.options.clone()
        }
    }

    /// The deadline of work that starts now. However late it is, that work has its grace.
    pub fn deadline(&self) -> Deadline {
        Deadline::new(self.remaining().time_limit, Some(self.cancellation.clone()))
    }

    /// What `set_up` makes, or `None` if the command is stopped first.
    ///
    /// It runs on a thread that ends with the program, as a read from a pipe or a slow disk cannot
    /// look at a deadline. So it must not write any file.
    pub fn wait_for<T: Send + 'static>(
        &self,
        set_up: impl FnOnce() -> Result<T, Failure> + Send + 'static,
    ) -> Result<Option<T>, Failure> {
        // A rank that left now would leave the others waiting for it.
        if ranks::share_the_search() {
            return set_up().map(Some);
        }
        let (deadline, (sender, receiver)) = (self.deadline(), mpsc::channel());
        thread::Builder::new()
            .spawn(move || drop(sender.send(set_up())))
            .map_err(|cause| Failure::other(format_args!("cannot start a thread: {cause}")))?;
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => return outcome.map(Some),
                Err(RecvTimeoutError::Timeout) if deadline.check().is_ok() => {}
                Err(RecvTimeoutError::Timeout) => return Ok(None),
                Err(cause) => {
                    return Err(Failure::other(format_args!("the set-up failed: {cause}")));
                }
            }
        }
    }

    /// Prints what is known before the points are: that a mean of squares is not negative.
    ///
    /// The JSON has the fields of any result. Those of the command itself are `unknown`.
    pub fn print_early_stop(&self, unknown: &[&str]) -> Result<(), Failure> {
        let status = if self.cancellation.is_cancelled() {
            Status::Cancelled
        } else {
            Status::TimeLimit
        };
        if !self.options.json {
            return output::print(format_args!(
                "{status} after 0 cubes\nminimum in [0, inf]\n\
                 stopped after {:.1?} while reading the points, so no file is written",
                self.elapsed()
            ));
        }
        let mut fields = output::blank_solution()?;
        for &name in unknown.iter().chain(&["rough"]) {
            fields[name] = json!(null);
        }
        fields["status"] = json!(status);
        fields["lower_bound"] = json!(0.0);
        fields["cubes"] = json!(0);
        fields["seconds"] = json!(self.elapsed().as_secs_f64());
        fields["guarantee"] = json!(Guarantee::Proved.to_string());
        output::print_json(&fields)
    }
}
