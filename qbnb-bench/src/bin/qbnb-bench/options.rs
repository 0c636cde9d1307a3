//! The flags of every command that minimises something.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use qbnb_core::Solver;

/// When a search stops, and how its result is printed.
#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Search")]
pub struct SearchOptions {
    /// Converge once the bounds are this close
    #[arg(long, value_name = "E", default_value = "1e-8")]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub tolerance: f64,

    /// Also converge once the gap is this share of the upper bound's size
    #[arg(long, value_name = "SHARE", default_value = "0")]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    pub relative_tolerance: f64,

    /// Stop after this long
    #[arg(long, value_name = "SECONDS")]
    #[arg(value_parser = seconds, allow_hyphen_values = true)]
    pub time_limit: Option<Duration>,

    /// Stop before bounding more cubes than this, such as 5000 or 1e9
    #[arg(long, value_name = "N", value_parser = count, allow_hyphen_values = true)]
    pub max_cubes: Option<u64>,

    /// Keep the open cubes within this many mebibytes
    #[arg(long, value_name = "MIB", default_value = "2048")]
    #[arg(value_parser = positive_count, allow_hyphen_values = true)]
    pub memory_limit: usize,

    /// Use this many threads [default: one for each core, or one for each of several ranks]
    #[arg(long, value_name = "N", value_parser = positive_count, allow_hyphen_values = true)]
    pub threads: Option<usize>,

    /// Resume from FILE if it exists, and save to it periodically and on any stop
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,

    /// Work this long between two saves [default: from 1 to 60 as the run goes on]
    #[arg(long, value_name = "SECONDS", requires = "checkpoint")]
    #[arg(value_parser = seconds, allow_hyphen_values = true)]
    pub checkpoint_interval: Option<Duration>,

    /// Print the result as one JSON object, in which an infinite number is null
    #[arg(long)]
    pub json: bool,
}

impl SearchOptions {
    /// `solver` with these settings.
    pub fn configure<R, P, S>(&self, solver: Solver<R, P, S>) -> Solver<R, P, S> {
        let mut solver = solver
            .tolerance(self.tolerance)
            .relative_tolerance(self.relative_tolerance)
            .memory_limit(self.memory_limit.saturating_mul(1 << 20));
        if let Some(limit) = self.time_limit {
            solver = solver.time_limit(limit);
        }
        if let Some(cubes) = self.max_cubes {
            solver = solver.max_cubes(cubes);
        }
        if let Some(path) = &self.checkpoint {
            solver = solver.checkpoint(path);
        }
        if let Some(interval) = self.checkpoint_interval {
            solver = solver.checkpoint_interval(interval);
        }
        if let Some(threads) = self.threads {
            solver = solver.threads(threads);
        }
        solver
    }
}

// clap puts the flag and its value before the messages of these parsers. It hands them a value
// such as -1e-3 only if the flag has `allow_hyphen_values`.

/// Parses a finite number that is not negative.
pub fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number| (0.0..=f64::MAX).contains(number))
        .ok_or("expected a finite number that is not negative")
}

/// Parses a number of seconds.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    Ok(Duration::try_from_secs_f64(non_negative(text)?).unwrap_or(Duration::MAX))
}

/// Parses a whole number, which may have an exponent.
pub fn count(text: &str) -> Result<u64, &'static str> {
    let with_exponent = || non_negative(text).ok().filter(|x| x.fract() == 0.0);
    // The cast saturates, and no count that large is ever reached.
    let plain = text.parse().ok();
    plain
        .or_else(|| with_exponent().map(|number| number as u64))
        .ok_or("expected a whole number that is not negative")
}

/// Parses a whole number of at least 1.
pub fn positive_count(text: &str) -> Result<usize, &'static str> {
    match count(text) {
        Ok(0) | Err(_) => Err("expected a whole number of at least 1"),
        Ok(number) => Ok(usize::try_from(number).unwrap_or(usize::MAX)),
    }
}
