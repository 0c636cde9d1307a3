//! A search from its start to each stop: alone or with other ranks, and saved when that is due.

use std::fmt;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use super::checkpoint::{self, Keeper, Schedule, in_file};
use super::clock::Run;
use super::cluster::{Link, Team};
use super::forest::{Forest, Leeway, Turn};
use super::progress::Progress;
use super::set_up::Source;
use super::settings::Settings;
use super::solution::{Solution, SolveError, Status};
use crate::arithmetic::check_environment;
use crate::deadline::{Deadline, in_time};
use crate::error::Error;

/// A search in progress, from [`Solver::start`](super::Solver::start) or
/// [`Solver::resume`](super::Solver::resume).
///
/// It can be stepped, saved, and run on after a stop. The limits on time and cubes then count
/// afresh. If several ranks share it, they all have to step and save it alike.
pub struct Search<'a> {
    pub(super) forest: Forest<'a>,
    team: Option<Team>,
    /// Set if there is a checkpoint file to keep up to date.
    schedule: Option<Schedule>,
    keeper: Option<Keeper>,
}

impl<'a> Search<'a> {
    /// The search in `reader`, or else the one in the checkpoint file, or else a new one.
    pub(super) fn open(
        settings: &Settings,
        source: Box<dyn Source + 'a>,
        reader: Option<&mut dyn Read>,
    ) -> Result<Self, Error> {
        let mut keeper = None;
        let built = Keeper::claim(settings).and_then(|claimed| {
            keeper = claimed;
            build(settings, source, reader)
        });
        let (forest, team) = match settings.transport.clone().map(Link::new) {
            None => (built?.0, None),
            Some(link) => {
                let (mut forest, checksum) = link.agree(built)?;
                let team = Team::join(link, &mut forest, checksum)?;
                (forest, Some(team))
            }
        };
        let schedule =
            (settings.checkpoint.as_ref()).map(|_| Schedule::new(settings.checkpoint_interval));
        Ok(Self {
            forest,
            team,
            schedule,
            keeper,
        })
    }

    /// Bounds one batch of cubes, or on several ranks as many as fit between two of their meetings.
    /// Returns the status once the search has stopped.
    ///
    /// # Errors
    /// If the objective, the rule or the strategy fails, or the checkpoint cannot be saved. No cube
    /// is lost, so a later step tries again. Only [`Error::Transport`] is final, and a checkpoint
    /// that has been [`Superseded`](crate::CheckpointError::Superseded).
    pub fn step(&mut self) -> Result<Option<Status>, SolveError> {
        self.advance(false)
    }

    /// Steps until the search stops.
    ///
    /// # Errors
    /// As [`step`](Self::step) and [`solution`](Self::solution).
    pub fn run(&mut self) -> Result<Solution, SolveError> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// Steps until the search stops, or `observer`, which is called after each step, breaks.
    ///
    /// # Errors
    /// As [`step`](Self::step) and [`solution`](Self::solution).
    pub fn run_with(
        &mut self,
        mut observer: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Solution, SolveError> {
        let mut is_cancelled = false;
        while self.advance(is_cancelled)?.is_none() {
            is_cancelled = observer(&self.progress()).is_break();
        }
        Ok(self.solution()?)
    }

    /// The state of the search.
    #[must_use]
    pub fn progress(&self) -> Progress<'_> {
        self.forest.progress()
    }

    /// The result so far.
    ///
    /// # Errors
    /// [`Error::NoDefinedPoint`] if no point with a finite value has been found, although there was
    /// time to try one.
    pub fn solution(&self) -> Result<Solution, Error> {
        self.forest.solution()
    }

    /// Writes a checkpoint, for [`Solver::resume`](super::Solver::resume).
    ///
    /// On several ranks, rank 0's writer gets all of it, and the others' nothing.
    ///
    /// # Errors
    /// If the writer fails, or the ranks cannot communicate.
    pub fn save(&self, mut writer: impl Write) -> Result<(), Error> {
        let writer: &mut dyn Write = &mut writer;
        checkpoint::write(&self.forest, self.link(), || Ok(writer), |_| Ok(()))
    }

    /// Replaces the file at `path` with a checkpoint, atomically: a kill or a full disk leaves it
    /// as it was. On several ranks, rank 0 writes it.
    ///
    /// # Errors
    /// As [`save`](Self::save), and [`InUse`](crate::CheckpointError::InUse) if the file is the
    /// checkpoint of another search that is running. If it is this search's own, also
    /// [`Superseded`](crate::CheckpointError::Superseded).
    pub fn save_file(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        checkpoint::save_file(
            self.keeper.as_ref(),
            path.as_ref(),
            &self.forest,
            self.link(),
        )
    }

    fn link(&self) -> Option<&Link> {
        self.team.as_ref().map(|team| &team.link)
    }

    fn advance(&mut self, is_cancelled: bool) -> Result<Option<Status>, SolveError> {
        if self.forest.contradiction.is_some() {
            return Ok(Some(Status::Contradicted));
        }
        let link = self.team.as_ref().map(|team| &team.link);
        if let Some(Err(error)) = self.keeper.as_mut().map(|keeper| keeper.reclaim(link)) {
            return Err(self.with_solution(error));
        }
        let save_due = self.schedule.and_then(|schedule| schedule.due);
        let team = &mut self.team;
        let outcome = self.forest.in_run(|forest| match team {
            Some(team) => {
                let stop = team.step(forest, is_cancelled, save_due)?;
                stop.map(|status| forest.converged_or(status)).transpose()
            }
            None => step_alone(forest, is_cancelled, save_due),
        });
        let wants_save = match &self.team {
            Some(team) => team.wants_save,
            None => save_due.is_some_and(|due| Instant::now() >= due),
        };
        let mut outcome = match outcome {
            Err(Error::Contradicted(contradiction)) => {
                self.forest.contradiction = Some(contradiction);
                Ok(Some(Status::Contradicted))
            }
            outcome => outcome,
        };
        let stop = *outcome.as_ref().unwrap_or(&Some(Status::Failed));
        if let Some(status) = stop {
            self.forest.halt(status);
        }
        if (wants_save || stop.is_some())
            && let Err(error) = self.save_checkpoint()
        {
            // A search that had stopped keeps its status, and one that had failed its error.
            self.forest.halt(stop.unwrap_or(Status::Failed));
            outcome = outcome.and(Err(error));
        }
        if !matches!(outcome, Ok(None)) {
            self.keeper.iter_mut().for_each(Keeper::release);
        }
        outcome.map_err(|cause| self.with_solution(cause))
    }

    fn with_solution(&self, cause: Error) -> SolveError {
        let solution = self.solution().ok().map(Box::new);
        SolveError { cause, solution }
    }

    fn save_checkpoint(&mut self) -> Result<(), Error> {
        let Some(keeper) = &self.keeper else {
            return Ok(());
        };
        let started = Instant::now();
        let saved = keeper.save(&self.forest, self.link());
        if let Some(schedule) = &mut self.schedule {
            schedule.note_save(started.elapsed());
        }
        saved
    }
}

fn step_alone(
    forest: &mut Forest<'_>,
    is_cancelled: bool,
    deadline: Option<Instant>,
) -> Result<Option<Status>, Error> {
    // With no cube to spend, a turn only finds out whether any work is left.
    let cubes_left = forest.settings.max_cubes - forest.run_cubes;
    let leeway = Leeway {
        cubes: if is_cancelled { 0 } else { cubes_left },
        deadline,
        may_refine: true,
    };
    let turn = forest.take_turn(leeway)?;
    let status = match turn {
        Turn::Worked => return Ok(None),
        Turn::Idle => forest.verdict()?,
        Turn::Stopped(_) if is_cancelled => forest.converged_or(Status::Cancelled)?,
        Turn::Stopped(status) => forest.converged_or(status)?,
    };
    let may_go_on = turn == Turn::Idle && status == Status::Converged && !is_cancelled;
    if forest.polish(status)? && may_go_on && forest.look_closer() {
        return Ok(None);
    } else if status == Status::PrecisionLimit {
        // Polishing may have closed the gap.
        return forest.converged_or(status).map(Some);
    }
    Ok(Some(status))
}

/// This rank's share of a search, and the checksum of its checkpoint if it comes from one.
fn build<'a>(
    settings: &Settings,
    source: Box<dyn Source + 'a>,
    reader: Option<&mut dyn Read>,
) -> Result<(Forest<'a>, Option<u32>), Error> {
    settings.validate(source.objective().domain())?;
    check_environment()?;
    let run = Run::start(settings, 0);
    // Reading is not broken off, since the bounds are in the file.
    let resumed = Deadline::default().apply(|| match (reader, &settings.checkpoint) {
        (Some(reader), _) => checkpoint::read(&*source, settings, reader).map(Some),
        (None, Some(path)) => {
            checkpoint::read_file(&*source, settings, path).map_err(|error| in_file(error, path))
        }
        (None, None) => Ok(None),
    })?;
    let (mut forest, checksum) = match resumed {
        Some((mut forest, checksum)) => {
            forest.separate_if_unstarted(source);
            (forest, Some(checksum))
        }
        None => (
            run.deadline().apply(|| Forest::fresh(source, settings))?,
            None,
        ),
    };
    forest.keep_every_minimizer();
    forest.clock.run(|| run);
    if settings.checkpoint.is_some() {
        // Hashing a large function would otherwise hold up the save after a stop.
        forest.digest();
    }
    in_time(forest.in_run(Forest::finish_set_up))?;
    Ok((forest, checksum))
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("progress", &self.progress())
            .field("stop", &self.forest.stop)
            .finish_non_exhaustive()
    }
}
