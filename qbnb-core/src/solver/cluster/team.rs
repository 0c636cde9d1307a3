//! One rank's part in the epochs of a shared search.

use std::time::{Duration, Instant};

use super::balance::rebalance;
use super::link::{Link, Topic};
use super::report::{Report, describe_trees, meet};
use crate::error::Error;
use crate::solver::scheduling::verdict;
use crate::solver::scheduling::{Leeway, Scheduler, Turn};
use crate::solver::status::Status;
use crate::storage::Encoder;

/// Epochs shrink towards this while a rank is idle, so that it soon gets cubes.
const SHORTEST_EPOCH: Duration = Duration::from_micros(500);
/// While all are busy, epochs grow to this many times the delay of a meeting, within two limits.
const WORK_PER_DELAY: u32 = 32;
const BUSY_EPOCH: (Duration, Duration) = (Duration::from_millis(20), Duration::from_secs(1));

#[derive(Debug)]
pub(crate) struct Team {
    link: Link,
    epoch: Duration,
    last_meeting: Duration,
    run: Run,
    wants_save: bool,
}

/// What all ranks know of the current run.
#[derive(Clone, Copy, Debug, Default)]
struct Run {
    cubes: u64,
    /// The rank that may spend all the cubes that are left, once equal shares are too small to use.
    last_spender: Option<usize>,
    /// Whether no rank had work at the last meeting.
    was_idle: bool,
}

impl Team {
    /// Checks that all ranks hold the same search, from a checkpoint with the same `checksum` if any.
    pub(crate) fn join(
        link: Link,
        scheduler: &mut Scheduler<'_>,
        checksum: Option<u32>,
    ) -> Result<Self, Error> {
        let own = identity(scheduler, checksum);
        let mut out = Link::message(Topic::Identity);
        own.iter().for_each(|(_, bytes)| out.bytes(bytes));
        let identities = link.gather(&out, |input| {
            let fields = own.iter().map(|_| input.bytes().map(<[u8]>::to_vec));
            fields.collect::<Result<Vec<_>, _>>()
        })?;
        for (rank, other) in identities.iter().enumerate() {
            if let Some(field) = (0..own.len()).find(|&field| other[field] != identities[0][field])
            {
                return Err(Error::RanksDiffer {
                    rank,
                    what: own[field].0,
                });
            }
        }
        let team = Self {
            link,
            epoch: SHORTEST_EPOCH,
            last_meeting: Duration::ZERO,
            run: Run::default(),
            wants_save: false,
        };
        team.sum_up(scheduler, Ok(Turn::Idle))?;
        Ok(team)
    }

    pub(crate) fn link(&self) -> &Link {
        &self.link
    }

    /// Whether any rank asked for a save at the last meeting.
    pub(crate) fn wants_save(&self) -> bool {
        self.wants_save
    }

    /// Works for one epoch, or asks all to stop if `is_cancelled`, and meets the others.
    pub(crate) fn step(
        &mut self,
        scheduler: &mut Scheduler<'_>,
        is_cancelled: bool,
        save_due: Option<Instant>,
    ) -> Result<Option<Status>, Error> {
        self.link.check()?;
        let (deadline, before) = (Instant::now() + self.epoch, scheduler.run_cubes());
        let last_turn = if is_cancelled {
            Ok(Turn::Stopped(Status::Cancelled))
        } else {
            self.work(scheduler, deadline)
        };
        let trees = describe_trees(scheduler, false);
        let frontiers = scheduler.trees().iter().map(|tree| tree.frontier());
        let own = Report {
            last_turn,
            cubes: scheduler.run_cubes() - before,
            open_cubes: frontiers.map(|frontier| frontier.open_cubes()).sum(),
            delay: deadline.elapsed(),
            last_meeting: self.last_meeting,
            wants_save: save_due.is_some_and(|due| Instant::now() >= due),
        };
        let arrived = Instant::now();
        let reports = meet(&self.link, scheduler, own, &trees)?;
        self.last_meeting = arrived.elapsed();
        self.wants_save = reports.iter().any(|report| report.wants_save);

        let Some(ending) = self.decide(scheduler, &reports).transpose() else {
            self.pace(&reports);
            let loads: Vec<usize> = reports.iter().map(|report| report.open_cubes).collect();
            return rebalance(&self.link, scheduler, &loads).map(|()| None);
        };
        // The last checks of a search call the objective, which may fail on one rank alone.
        self.run = Run::default();
        let ending = ending.and_then(|status| scheduler.polish(status).map(|_| status));
        let reports = self.sum_up(scheduler, ending.clone().map(Turn::Stopped))?;
        match turns(&reports) {
            // A failure that all knew of before this meeting has already been put down to its rank.
            Err(error) if ending.is_ok() || matches!(error, Error::Contradicted(_)) => Err(error),
            _ => ending.map(Some),
        }
    }

    fn work(&self, scheduler: &mut Scheduler<'_>, deadline: Instant) -> Result<Turn, Error> {
        let (left, before) = (
            scheduler.settings().max_cubes - self.run.cubes,
            scheduler.run_cubes(),
        );
        let allowance = match self.run.last_spender {
            None => left / self.link.ranks() as u64,
            Some(rank) if rank == self.link.rank() => left,
            Some(_) => 0,
        };
        loop {
            match scheduler.take_turn(Leeway {
                cubes: allowance - (scheduler.run_cubes() - before),
                deadline: Some(deadline),
                may_refine: self.run.was_idle,
            })? {
                Turn::Worked if Instant::now() < deadline => {}
                // A rank without work still watches its clock and its signals.
                turn => return Ok(scheduler.clock().interruption().map_or(turn, Turn::Stopped)),
            }
        }
    }

    /// The status with which the run ends, if it does.
    fn decide(
        &mut self,
        scheduler: &Scheduler<'_>,
        reports: &[Report],
    ) -> Result<Option<Status>, Error> {
        let turns = turns(reports)?;
        let cubes: u64 = reports.iter().map(|report| report.cubes).sum();
        let is_idle = turns.iter().all(|&turn| turn == Turn::Idle);
        // What the ranks learn at a meeting can reopen cubes, so it takes two to end a search.
        if is_idle && self.run.was_idle && cubes == 0 {
            return verdict::when_idle(scheduler).map(Some);
        }
        let starved = Turn::Stopped(Status::CubeLimit);
        let stop = turns.iter().find_map(|&turn| match turn {
            Turn::Stopped(status) if turn != starved => Some(status),
            _ => None,
        });
        let is_spent = cubes == 0
            && self
                .run
                .last_spender
                .is_some_and(|rank| turns[rank] == starved);
        let first_starved = turns.iter().position(|&turn| turn == starved);
        self.run = Run {
            cubes: self.run.cubes + cubes,
            last_spender: first_starved.filter(|_| cubes == 0),
            was_idle: is_idle,
        };
        Ok(stop.or(is_spent.then_some(Status::CubeLimit)))
    }

    fn pace(&mut self, reports: &[Report]) {
        let lateness = reports.iter().map(|report| report.delay).max();
        // The rank that came last waited for nobody, so its time is that of the messages.
        let messages = reports.iter().map(|report| report.last_meeting).min();
        let delay: Duration = lateness.into_iter().chain(messages).sum();
        self.epoch = if reports.iter().any(|report| report.open_cubes == 0) {
            (self.epoch / 4).max(SHORTEST_EPOCH)
        } else {
            (self.epoch * 2).min((delay * WORK_PER_DELAY).clamp(BUSY_EPOCH.0, BUSY_EPOCH.1))
        };
    }

    /// Meets so that every rank has all that goes into a solution.
    fn sum_up(
        &self,
        scheduler: &mut Scheduler<'_>,
        last_turn: Result<Turn, Error>,
    ) -> Result<Vec<Report>, Error> {
        let own = Report {
            last_turn,
            cubes: 0,
            open_cubes: 0,
            delay: Duration::ZERO,
            last_meeting: Duration::ZERO,
            wants_save: false,
        };
        let trees = describe_trees(scheduler, true);
        meet(&self.link, scheduler, own, &trees)
    }
}

/// The last turn of each rank, or else the gravest error: a contradiction, then this rank's own.
fn turns(reports: &[Report]) -> Result<Vec<Turn>, Error> {
    let errors = reports
        .iter()
        .filter_map(|report| report.last_turn.as_ref().err());
    let gravest = errors.min_by_key(|error| match error {
        Error::Contradicted(_) => 0,
        Error::RankFailed { .. } => 2,
        _ => 1,
    });
    match gravest {
        Some(error) => Err(error.clone()),
        None => reports
            .iter()
            .map(|report| report.last_turn.clone())
            .collect(),
    }
}

/// What has to be the same on every rank, by name.
fn identity(scheduler: &Scheduler<'_>, checksum: Option<u32>) -> [(&'static str, Vec<u8>); 6] {
    let (task, settings) = (scheduler.task(), scheduler.settings());
    let mut domain = Encoder::default();
    domain.edges(task.objective().domain().edges());
    let rule = (task.guarantee(), task.memo_name(), scheduler.trees().len());
    let tolerances = (settings.tolerance, settings.relative_tolerance);
    let aims = (tolerances, settings.max_cubes, settings.resolution);
    let checkpoint = (settings.checkpoint.is_some(), checksum);
    [
        ("release of qbnb", env!("CARGO_PKG_VERSION").into()),
        ("function", task.digest().to_vec()),
        ("domain", domain.0),
        (
            "checkpoint, which every rank has to see",
            format!("{checkpoint:?}").into(),
        ),
        ("rule", format!("{rule:?}").into()),
        ("settings", format!("{aims:?}").into()),
    ]
}
