//! A search from its start to each stop: alone or with other ranks, and saved when that is due.

use std::fmt;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use super::checkpoint::{self, Keeper, SavedSearch, Schedule};
use super::cluster::{Link, Team};
use super::config::Settings;
use super::results::{self, Progress, Solution, SolveError};
use super::scheduling::verdict::{self, converged_or};
use super::scheduling::{Leeway, Run, Scheduler, Source, Task, Turn};
use super::status::Status;
use crate::arithmetic::check_environment;
use crate::certificate::{Certificate, CertificateError, Visit};
use crate::deadline::{Deadline, in_time};
use crate::error::Error;

/// A search in progress, from [`Solver::start`](super::Solver::start) or
/// [`Solver::resume`](super::Solver::resume).
///
/// It can be stepped, saved, and run on after a stop. The limits on time and cubes then count
/// afresh. If several ranks share it, they all have to step and save it alike.
pub struct Search<'a> {
    scheduler: Scheduler<'a>,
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
        let (scheduler, team) = match settings.transport.clone().map(Link::new) {
            None => (built?.0, None),
            Some(link) => {
                let (mut scheduler, checksum) = link.agree(built)?;
                let team = Team::join(link, &mut scheduler, checksum)?;
                (scheduler, Some(team))
            }
        };
        let is_saved = settings.checkpoint.is_some();
        let schedule = is_saved.then(|| Schedule::new(settings.checkpoint_interval));
        Ok(Self {
            scheduler,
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
        Progress::of(&self.scheduler)
    }

    /// The result so far.
    ///
    /// # Errors
    /// [`Error::NoDefinedPoint`] if no point with a finite value has been found, although there was
    /// time to try one.
    pub fn solution(&self) -> Result<Solution, Error> {
        Solution::of(&self.scheduler)
    }

    /// The proof of the [`solution`](Self::solution) so far, which need not have converged.
    ///
    /// # Errors
    /// If there is no [record](super::Solver::record) of the whole search, or no finite lower bound, or if
    /// the bound rests on a rule other than the default one and its stages.
    pub fn certificate(&self) -> Result<Certificate, CertificateError> {
        results::certificate(&self.scheduler)
    }

    /// Each cube that has been bounded, under any rule, or `None` without a
    /// [record](super::Solver::record) of the whole search.
    #[must_use]
    pub fn visits(&self) -> Option<Vec<Visit<'_>>> {
        results::visits(self.scheduler.trees())
    }

    /// Writes a checkpoint, for [`Solver::resume`](super::Solver::resume).
    ///
    /// On several ranks, rank 0's writer gets all of it, and the others' nothing.
    ///
    /// # Errors
    /// If the writer fails, or the ranks cannot communicate.
    pub fn save(&self, mut writer: impl Write) -> Result<(), Error> {
        let writer: &mut dyn Write = &mut writer;
        checkpoint::write(&self.scheduler, self.link(), || Ok(writer), |_| Ok(()))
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
            &self.scheduler,
            self.link(),
        )
    }

    fn link(&self) -> Option<&Link> {
        self.team.as_ref().map(Team::link)
    }

    fn advance(&mut self, is_cancelled: bool) -> Result<Option<Status>, SolveError> {
        if self.scheduler.contradiction().is_some() {
            return Ok(Some(Status::Contradicted));
        }
        let link = self.team.as_ref().map(Team::link);
        if let Some(Err(error)) = self.keeper.as_mut().map(|keeper| keeper.reclaim(link)) {
            return Err(self.with_solution(error));
        }
        let save_due = self.schedule.and_then(Schedule::due);
        let team = &mut self.team;
        let outcome = self.scheduler.in_run(|scheduler| match team {
            Some(team) => {
                let stop = team.step(scheduler, is_cancelled, save_due)?;
                stop.map(|status| converged_or(scheduler, status))
                    .transpose()
            }
            None => step_alone(scheduler, is_cancelled, save_due),
        });
        let wants_save = match &self.team {
            Some(team) => team.wants_save(),
            None => save_due.is_some_and(|due| Instant::now() >= due),
        };
        let mut outcome = match outcome {
            Err(Error::Contradicted(contradiction)) => {
                self.scheduler.refute(contradiction);
                Ok(Some(Status::Contradicted))
            }
            outcome => outcome,
        };
        let stop = *outcome.as_ref().unwrap_or(&Some(Status::Failed));
        if let Some(status) = stop {
            self.scheduler.halt(status);
        }
        if (wants_save || stop.is_some())
            && let Err(error) = self.save_checkpoint()
        {
            // A search that had stopped keeps its status, and one that had failed its error.
            self.scheduler.halt(stop.unwrap_or(Status::Failed));
            outcome = outcome.and(Err(error));
        }
        if !matches!(outcome, Ok(None)) {
            self.keeper.iter_mut().for_each(Keeper::release);
        }
        outcome.map_err(|cause| self.with_solution(cause))
    }

    fn with_solution(&self, cause: Error) -> SolveError {
        SolveError::new(cause, self.solution().ok())
    }

    fn save_checkpoint(&mut self) -> Result<(), Error> {
        let Some(keeper) = &self.keeper else {
            return Ok(());
        };
        let started = Instant::now();
        let saved = keeper.save(&self.scheduler, self.link());
        if let Some(schedule) = &mut self.schedule {
            schedule.note_save(started.elapsed());
        }
        saved
    }
}

fn step_alone(
    scheduler: &mut Scheduler<'_>,
    is_cancelled: bool,
    deadline: Option<Instant>,
) -> Result<Option<Status>, Error> {
    // With no cube to spend, a turn only finds out whether any work is left.
    let cubes_left = scheduler.settings().max_cubes - scheduler.run_cubes();
    let leeway = Leeway {
        cubes: if is_cancelled { 0 } else { cubes_left },
        deadline,
        may_refine: true,
    };
    let turn = scheduler.take_turn(leeway)?;
    let status = match turn {
        Turn::Worked => return Ok(None),
        Turn::Idle => verdict::when_idle(scheduler)?,
        Turn::Stopped(_) if is_cancelled => converged_or(scheduler, Status::Cancelled)?,
        Turn::Stopped(status) => converged_or(scheduler, status)?,
    };
    let may_go_on = turn == Turn::Idle && status == Status::Converged && !is_cancelled;
    if scheduler.polish(status)? && may_go_on && scheduler.look_closer() {
        return Ok(None);
    } else if status == Status::PrecisionLimit {
        // Polishing may have closed the gap.
        return converged_or(scheduler, status).map(Some);
    }
    Ok(Some(status))
}

/// This rank's share of a search, and the checksum of its checkpoint if it comes from one.
fn build<'a>(
    settings: &Settings,
    source: Box<dyn Source + 'a>,
    reader: Option<&mut dyn Read>,
) -> Result<(Scheduler<'a>, Option<u32>), Error> {
    let task = Task::new(source, settings)?;
    check_environment()?;
    let run = Run::start(settings, 0);
    // Reading is not broken off, since the bounds are in the file.
    let saved = Deadline::default().apply(|| match (reader, &settings.checkpoint) {
        (Some(reader), _) => checkpoint::read(&task, reader).map(Some),
        (None, Some(path)) => checkpoint::read_file(&task, path),
        (None, None) => Ok(None),
    })?;
    let checksum = saved.as_ref().map(SavedSearch::checksum);
    let mut scheduler = match saved {
        Some(saved) => saved.resume(task, run),
        None => Scheduler::fresh(task, run)?,
    };
    if settings.checkpoint.is_some() {
        // Hashing a large function would otherwise hold up the save after a stop.
        scheduler.task().digest();
    }
    in_time(scheduler.in_run(Scheduler::finish_set_up))?;
    Ok((scheduler, checksum))
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("progress", &self.progress())
            .field("stop", &self.scheduler.stop())
            .finish_non_exhaustive()
    }
}
