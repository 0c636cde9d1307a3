//! The progress bar of a search.

use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use qbnb_core::Progress;

use crate::options::SearchOptions;

/// The length of the bar.
const STEPS: u64 = 1000;
/// The least time between two drawings. A quicker search shows no bar at all.
const INTERVAL: Duration = Duration::from_millis(100);
/// The search runs at least this many times as long as a drawing took, before the next one.
const WORK_PER_DRAWING: u32 = 50;

/// A line for work of unknown length.
pub fn spinner() -> ProgressBar {
    line("{elapsed_precise} {spinner} {wide_msg}")
}

/// A line on standard error, if that is a terminal. It is wiped when dropped.
fn line(template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}

/// Fills as the search nears whichever ends it first: the tolerance or a limit.
#[derive(Debug)]
pub struct SearchBar<'a> {
    bar: ProgressBar,
    options: &'a SearchOptions,
    started: Instant,
    next_drawing: Instant,
    first_cubes: Option<u64>,
    first_gap: Option<f64>,
}

impl<'a> SearchBar<'a> {
    pub fn new(options: &'a SearchOptions) -> Self {
        let started = Instant::now();
        Self {
            bar: line("{elapsed_precise} [{bar:16}] {wide_msg}"),
            options,
            started,
            next_drawing: started + INTERVAL,
            first_cubes: None,
            first_gap: None,
        }
    }

    /// Draws the bar if it is due. Finding the lower bound visits every open cube, so the more
    /// there are, the rarer the drawings.
    pub fn update(&mut self, progress: &Progress<'_>) {
        // A resumed search brings cubes along, which do not count against the limit.
        let first_cubes = *self.first_cubes.get_or_insert_with(|| progress.cubes());
        let now = Instant::now();
        if now < self.next_drawing || self.bar.is_hidden() {
            return;
        }
        let (cubes, best) = (progress.cubes(), progress.upper_bound());
        let gap = best - progress.lower_bound();
        let (time_limit, max_cubes) = (self.options.time_limit, self.options.max_cubes);
        let shares = [
            self.share_of_digits(gap, best),
            time_limit.map(|limit| (now - self.started).div_duration_f64(limit)),
            max_cubes.map(|limit| (cubes - first_cubes) as f64 / limit as f64),
        ];
        let share = shares.into_iter().flatten().fold(0.0, f64::max).min(1.0);
        self.bar.set_position((share * STEPS as f64) as u64);
        self.bar.set_message(format!(
            "gap {gap:.1e}, best {best:.6e}, {} cubes, {} open",
            HumanCount(cubes),
            HumanCount(progress.open_cubes() as u64),
        ));
        self.next_drawing = Instant::now() + INTERVAL.max(WORK_PER_DRAWING * now.elapsed());
    }

    /// How far the gap has come from its first finite value to the tolerance, in digits.
    fn share_of_digits(&mut self, gap: f64, best: f64) -> Option<f64> {
        let first = *gap.is_finite().then(|| self.first_gap.get_or_insert(gap))?;
        let goal = (self.options.tolerance)
            .max(self.options.relative_tolerance.max(f64::EPSILON) * best.abs());
        Some((first / gap).ln() / (first / goal).ln())
    }
}
