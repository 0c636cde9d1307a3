//! The front door.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::config::{Settings, Transport};
use super::minimizers::Resolution;
use super::results::{Progress, Solution, SolveError};
use super::scheduling::source;
use super::search::Search;
use crate::deadline::{Cancellation, Deadline};
use crate::error::Error;
use crate::objective::Objective;
use crate::rule::{Auto, ConstrainedQbnb2, Rule};
use crate::sampler::{Centre, Sampler};
use crate::strategy::{BestFirst, Strategy};

/// Minimises functions over boxes with a rule `R`, a sampler `P` and a strategy `S`.
///
/// [`Solver::new`] is the fast, rigorous default. Settings are checked when a search starts.
///
/// ```
/// use qbnb_core::{Solver, Status, problem};
///
/// #[problem(domain = [-3.0..=3.0, -2.0..=2.0])]
/// fn camel(&[x, y]: &[f64; 2]) -> f64 {
///     (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + (4.0 * y * y - 4.0) * y * y
/// }
///
/// let solution = Solver::new().tolerance(1e-9).minimize(&camel::problem()?)?;
/// assert_eq!(solution.status(), Status::Converged);
/// assert!(solution.lower_bound() < -1.031628453 && -1.031628454 < solution.upper_bound());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver<R = Auto, P = Centre, S = BestFirst> {
    rule: R,
    sampler: P,
    strategy: S,
    settings: Settings,
}

impl Solver {
    /// The default rule, sampler and strategy, with a tolerance of 1e-8.
    pub fn new() -> Self {
        Self {
            rule: Auto,
            sampler: Centre,
            strategy: BestFirst::default(),
            settings: Settings::default(),
        }
    }

    /// A solver for a [`BlackBox`](crate::BlackBox), or any objective, whose second derivative is
    /// at most `curvature` in every direction. The minimiser may lie on a face.
    ///
    /// Its rule is [`ConstrainedQbnb2`].
    pub fn with_curvature(curvature: f64) -> Solver<ConstrainedQbnb2> {
        Self::new().rule(ConstrainedQbnb2::new(curvature))
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl<R, P, S> Solver<R, P, S> {
    /// Bounds cubes with `rule`.
    pub fn rule<T>(self, rule: T) -> Solver<T, P, S> {
        Solver {
            rule,
            sampler: self.sampler,
            strategy: self.strategy,
            settings: self.settings,
        }
    }

    /// Samples cubes with `sampler`.
    pub fn sampler<T>(self, sampler: T) -> Solver<R, T, S> {
        Solver {
            rule: self.rule,
            sampler,
            strategy: self.strategy,
            settings: self.settings,
        }
    }

    /// Chooses the cubes to split with `strategy`.
    pub fn strategy<T>(self, strategy: T) -> Solver<R, P, T> {
        Solver {
            rule: self.rule,
            sampler: self.sampler,
            strategy,
            settings: self.settings,
        }
    }

    /// Converges once the bounds are within `gap` of each other. The default is 1e-8.
    pub fn tolerance(mut self, gap: f64) -> Self {
        self.settings.tolerance = gap;
        self
    }

    /// Also converges once the gap is within `share` of the size of the upper bound. The default is 0.
    pub fn relative_tolerance(mut self, share: f64) -> Self {
        self.settings.relative_tolerance = share;
        self
    }

    /// Stops a run after `limit`.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.settings.time_limit = Some(limit);
        self
    }

    /// The deadline of work that starts now, and follows a search which took the time `spent`.
    pub(crate) fn deadline_after(&self, spent: Duration) -> Deadline {
        let left = self
            .settings
            .time_limit
            .map(|limit| limit.saturating_sub(spent));
        Deadline::new(left, self.settings.cancellation.clone())
    }

    /// Stops a run before it has bounded more than `cubes` cubes.
    pub fn max_cubes(mut self, cubes: u64) -> Self {
        self.settings.max_cubes = cubes;
        self
    }

    /// Keeps the open cubes and the tapes of derivatives within `bytes`. The default is 2 GiB.
    ///
    /// From half of it on, the default strategy goes deeper first. A search that fills it stops. The
    /// default rule goes without an order of derivatives that would take over half of it to build.
    /// The first 16 MiB of tapes do not count.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.settings.memory_limit = bytes;
        self
    }

    /// Uses up to `threads` threads. The default is the current rayon pool, which has one for each
    /// core. The result does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = Some(threads);
        self
    }

    /// Takes the first upper bound from `point`, and from a local search that starts there.
    pub fn starting_point(mut self, point: impl AsRef<[f64]>) -> Self {
        self.settings.start = Some(point.as_ref().to_vec());
        self
    }

    /// Stops when `cancellation` is thrown.
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.settings.cancellation = Some(cancellation);
        self
    }

    /// Also encloses every global minimiser, for [`Solution::minimizers`].
    ///
    /// Once the bounds have met, the cubes that are left are split until no edge is longer than
    /// `box_size`, or until there would be more than `max_boxes`.
    ///
    /// ```
    /// use qbnb_core::{Solver, problem};
    ///
    /// #[problem(domain = [-3.0..=2.0])]
    /// fn double_well(&[x]: &[f64; 1]) -> f64 {
    ///     (x * x - 1.0).powi(2)
    /// }
    ///
    /// let solution = Solver::new().minimizers(1e-6, 10_000).minimize(&double_well::problem()?)?;
    /// let [left, right] = solution.minimizers().unwrap().regions() else { panic!() };
    /// assert!(left.edges()[0].contains(-1.0) && right.edges()[0].contains(1.0));
    /// assert!(left.is_unique() && right.is_unique());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn minimizers(mut self, box_size: f64, max_boxes: usize) -> Self {
        self.settings.resolution = Some(Resolution {
            box_size,
            max_boxes,
        });
        self
    }

    /// Whether to record what becomes of each cube, and why. The default is not to.
    ///
    /// The search itself is the same either way. The record may take as much memory again as the
    /// [limit](Self::memory_limit), and is dropped if it outgrows that.
    pub fn record(mut self, is_recording: bool) -> Self {
        self.settings.is_recording = is_recording;
        self
    }

    /// Resumes from the file at `path` if it exists, and saves to it periodically and at any stop.
    ///
    /// The file is replaced atomically. One that is refused ends the search before it starts, and
    /// is left as it is. A save that fails stops the search with an error that holds the bounds.
    ///
    /// The search locks the file until it stops or is dropped, and another that comes meanwhile
    /// gets [`InUse`](crate::CheckpointError::InUse). A stopped search that is run on locks it
    /// again, or gets [`Superseded`](crate::CheckpointError::Superseded) if another has saved to it.
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.settings.checkpoint = Some(path.into());
        self
    }

    /// Works for `interval` between two saves of the [`checkpoint`](Self::checkpoint).
    ///
    /// The default grows with the run from a second to a minute, and beyond that if saving would
    /// take more than a fiftieth of the time.
    pub fn checkpoint_interval(mut self, interval: Duration) -> Self {
        self.settings.checkpoint_interval = Some(interval);
        self
    }

    /// Spreads each search over the ranks that `transport` connects.
    ///
    /// Every rank makes the same calls, on the same problem, and gets the same solution. The limit
    /// on cubes is for all of them together, and that on memory for each. A rank has one thread
    /// unless it is [given](Self::threads) more.
    pub fn transport(mut self, transport: impl Transport + 'static) -> Self {
        self.settings.allows_threads = transport.allows_threads();
        self.settings.transport = (transport.ranks() > 1).then(|| Arc::new(transport) as _);
        self
    }
}

impl<R, P: Clone, S: Strategy + Clone> Solver<R, P, S> {
    /// Finds the global minimum of `objective` over its domain.
    ///
    /// # Errors
    /// If a setting is invalid, the objective fails, or it is defined at no point that was found.
    pub fn minimize<O: Objective>(&self, objective: &O) -> Result<Solution, SolveError>
    where
        R: Rule<O>,
        P: Sampler<O>,
    {
        self.start(objective)?.run()
    }

    /// As [`minimize`](Self::minimize), with an `observer` that sees the progress after each batch
    /// and can stop the search.
    ///
    /// # Errors
    /// As [`minimize`](Self::minimize).
    pub fn minimize_with<O: Objective>(
        &self,
        objective: &O,
        observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution, SolveError>
    where
        R: Rule<O>,
        P: Sampler<O>,
    {
        self.start(objective)?.run_with(observer)
    }

    /// Begins a search that the caller steps, from the [`checkpoint`](Self::checkpoint) if there is one.
    ///
    /// # Errors
    /// If a setting is invalid, the objective fails at the starting point, the checkpoint is
    /// refused or cannot be written, or another rank cannot start the same search.
    pub fn start<'a, O: Objective>(&self, objective: &'a O) -> Result<Search<'a>, Error>
    where
        R: Rule<O> + 'a,
        P: Sampler<O> + 'a,
        S: 'a,
    {
        self.open(objective, None)
    }

    /// Takes up the search that [`Search::save`] wrote, and reads no further than its end.
    ///
    /// With the same settings it goes on exactly as it would have. Any of them may differ, and so
    /// may the rule: the result then rests on what both rules rest on. On several ranks, each
    /// reads the same bytes.
    ///
    /// ```
    /// use qbnb_core::{Solver, Status, problem};
    ///
    /// #[problem(domain = [-5.0..=5.0; 2])]
    /// fn ripples(&[x, y]: &[f64; 2]) -> f64 {
    ///     (3.0 * x + y).sin() * (2.0 * y).cos() + 0.1 * (x * x + y * y)
    /// }
    ///
    /// let problem = ripples::problem()?;
    /// let mut search = Solver::new().max_cubes(10).start(&problem)?;
    /// assert_eq!(search.run()?.status(), Status::CubeLimit);
    /// let mut saved = Vec::new();
    /// search.save(&mut saved)?;
    ///
    /// let solution = Solver::new().resume(&problem, &saved[..])?.run()?;
    /// assert_eq!(solution.status(), Status::Converged);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Checkpoint`] if the data is refused, and otherwise as [`start`](Self::start).
    pub fn resume<'a, O: Objective>(
        &self,
        objective: &'a O,
        mut reader: impl Read,
    ) -> Result<Search<'a>, Error>
    where
        R: Rule<O> + 'a,
        P: Sampler<O> + 'a,
        S: 'a,
    {
        self.open(objective, Some(&mut reader))
    }

    fn open<'a, O: Objective>(
        &self,
        objective: &'a O,
        reader: Option<&mut dyn Read>,
    ) -> Result<Search<'a>, Error>
    where
        R: Rule<O> + 'a,
        P: Sampler<O> + 'a,
        S: 'a,
    {
        let (rule, sampler) = (self.rule.clone(), self.sampler.clone());
        let source = source(objective, rule, sampler, self.strategy.clone());
        Search::open(&self.settings, source, reader)
    }
}
