//! Turns records into a search: exactly the saved one if it can, and one as true if it cannot.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, ErrorKind, Read};
use std::path::Path;

use super::header::Header;
use super::keeper::in_file;
use super::record_kind as kind;
use crate::cube::{CubeState, Split};
use crate::domain::Domain;
use crate::error::Error;
use crate::solver::config::Settings;
use crate::solver::scheduling::{Run, Scheduler, Task};
use crate::solver::tree::{Handover, Place, Snapshot, Tree};
use crate::storage::{CheckpointError, Decoder, Malformed, RecordReader, require};

/// This rank's share of a search that has been read.
pub(crate) struct SavedSearch<'a> {
    header: Header,
    trees: Vec<Tree<'a>>,
    /// The best points of the parts put together, if any part had started.
    best_point: Option<Vec<f64>>,
    /// Whether the trees go on taking turns as they would have.
    keeps_order: bool,
    checksum: u32,
}

impl<'a> SavedSearch<'a> {
    /// The checksum of the whole checkpoint.
    pub(crate) fn checksum(&self) -> u32 {
        self.checksum
    }

    /// Takes it up in `run`, for the `task` that it was read for.
    pub(crate) fn resume(self, task: Task<'a>, run: Run) -> Scheduler<'a> {
        let Self { header, trees, .. } = self;
        header.resume(task, run, trees, self.best_point, self.keeps_order)
    }
}

/// The search in the file at `path`, or `None` if there is no such file.
pub(crate) fn read_file<'a>(
    task: &Task<'a>,
    path: &Path,
) -> Result<Option<SavedSearch<'a>>, Error> {
    let read_whole = || -> Result<_, Error> {
        let mut file = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            file => BufReader::new(file.map_err(CheckpointError::reading)?),
        };
        let saved = read(task, &mut file)?;
        if file.read(&mut [0]).map_err(CheckpointError::reading)? > 0 {
            return Err(CheckpointError::Invalid("other data follows its end").into());
        }
        Ok(Some(saved))
    };
    read_whole().map_err(|error| in_file(error, path))
}

/// The search that `reader` holds.
pub(crate) fn read<'a>(task: &Task<'a>, reader: &mut dyn Read) -> Result<SavedSearch<'a>, Error> {
    let mut records = RecordReader::new(reader)?;
    let header = Header::decode(Decoder(records.read()?)).map_err(CheckpointError::from)?;
    header.check(task)?;
    let parts = (header.parts().len() > 1).then(|| task.parts());
    let trees = parts.transpose()?.flatten().unwrap_or_else(|| task.whole());
    let mut reading = Reading::new(task, trees, header, records.version());
    while reading
        .take(Decoder(records.read()?))
        .map_err(CheckpointError::from)?
    {}
    reading.finish(records.checksum())
}

/// A stored part, as far as it has been read.
struct Part {
    domain: Domain,
    /// The tree with the same function, unless this release separates the sum in another way.
    tree: Option<usize>,
    accounts: u64,
    /// Whether its search had bounded a cube or found a point.
    has_started: bool,
    /// No cube of the latest account is deeper, and none has a serial number as high.
    max_depth: usize,
    next_serial: u64,
}

struct Reading<'t, 'a> {
    settings: &'t Settings,
    trees: Vec<Tree<'a>>,
    header: Header,
    version: u32,
    parts: Vec<Part>,
    /// The best points of the parts, put together.
    best_point: Vec<f64>,
    /// Whether one process takes up the work of one, and so can keep its order.
    is_exact: bool,
    keeps_memos: bool,
    /// As [`Header::calls_for_retry`].
    retries: bool,
    cubes_bounded: u64,
    cubes_dealt: usize,
}

impl<'t, 'a> Reading<'t, 'a> {
    fn new(task: &'t Task<'a>, trees: Vec<Tree<'a>>, header: Header, version: u32) -> Self {
        let (domain, settings) = (task.objective().domain(), task.settings());
        let by_axes = trees.iter().map(|tree| tree.subproblem().axes());
        let by_axes: HashMap<_, usize> = by_axes.zip(0..).collect();
        // A file may have the digest of a part with its long constants written out. The whole has
        // the same digest, and is divided in the same way, so the axes tell which part that is.
        let is_same = |tree: &Tree<'_>, stored: &[u8]| {
            tree.subproblem().has_enclosed_constants() || task.digest_of(tree) == stored
        };
        let part = |(axes, stored): &(Vec<usize>, Vec<u8>)| {
            let tree = by_axes.get(&axes[..]).copied();
            Part {
                domain: domain.project(axes),
                tree: tree.filter(|&tree| is_same(&trees[tree], stored)),
                accounts: 0,
                has_started: false,
                max_depth: 0,
                next_serial: 0,
            }
        };
        Self {
            parts: header.parts().iter().map(part).collect(),
            best_point: domain.centre(),
            is_exact: matches!(header.handover(settings), Handover::Order { .. }),
            keeps_memos: header.has_memos_for(task),
            retries: header.calls_for_retry(settings),
            cubes_bounded: 0,
            cubes_dealt: 0,
            settings,
            trees,
            header,
            version,
        }
    }

    /// Takes in a record. Returns whether more follow.
    fn take(&mut self, mut input: Decoder<'_>) -> Result<bool, Malformed> {
        let kind = input.word()?;
        if kind == kind::END {
            let ranks = self.header.ranks();
            let is_whole = self.parts.iter().all(|part| part.accounts == ranks);
            require(is_whole, "the account of a rank is missing")?;
            return input.finish().map(|()| false);
        }
        let index = input.index(self.parts.len())?;
        match kind {
            kind::ACCOUNT => {
                let account = Snapshot::decode(input, &self.parts[index].domain, self.version)?;
                self.take_account(index, account)?;
            }
            kind::OPEN | kind::WAITING | kind::ASIDE => self.take_cubes(index, kind, input)?,
            _ => return Err(Malformed("a record is of an unknown kind")),
        }
        Ok(true)
    }

    fn take_account(&mut self, index: usize, mut account: Snapshot) -> Result<(), Malformed> {
        let part = &mut self.parts[index];
        part.accounts += 1;
        require(
            part.accounts <= self.header.ranks(),
            "there are more accounts than ranks",
        )?;
        let generations = account.generations();
        (part.max_depth, part.next_serial) = (generations.as_slice().len(), account.next_serial());
        part.has_started |= account.best_point().is_some() || part.max_depth > 0;
        self.cubes_bounded = self.cubes_bounded.saturating_add(generations.cubes());
        require(self.cubes_bounded < 1 << 62, "a count is too large")?;
        if let Some(point) = account.best_point() {
            for (&axis, &x) in self.header.parts()[index].0.iter().zip(point) {
                self.best_point[axis] = x;
            }
        }
        if self.retries {
            account.retry_stuck();
        }
        if let Some(tree) = part.tree {
            self.trees[tree].restore(account, self.header.handover(self.settings));
        }
        Ok(())
    }

    fn take_cubes(
        &mut self,
        index: usize,
        kind: u64,
        mut input: Decoder<'_>,
    ) -> Result<(), Malformed> {
        let part = &self.parts[index];
        require(part.accounts > 0, "cubes come before their account")?;
        let mut edges = Vec::new();
        while !input.is_empty() {
            let serial = (kind == kind::OPEN).then(|| input.word()).transpose()?;
            let mut state = input.cube(&part.domain, &mut edges)?;
            require(
                state.depth as usize <= part.max_depth,
                "a cube is deeper than its tree",
            )?;
            require(
                serial.is_none_or(|serial| serial < part.next_serial),
                "a serial number is too high",
            )?;
            if !self.keeps_memos {
                state.memo = CubeState::FRESH.memo;
            }
            if self.retries && state.split == Split::Never {
                state.split = Split::Whole;
            }
            self.cubes_dealt += 1;
            let place = match (kind, serial) {
                (kind::ASIDE, _) => Place::Aside,
                (kind::WAITING, _) => Place::Waiting,
                (_, Some(serial)) if self.is_exact => Place::OpenAs(serial),
                _ => Place::Open,
            };
            let is_own = self.settings.is_dealt(self.cubes_dealt);
            if let Some(tree) = part.tree.filter(|_| is_own) {
                self.trees[tree].receive(place, &edges, state)?;
            }
        }
        Ok(())
    }

    fn finish(mut self, checksum: u32) -> Result<SavedSearch<'a>, Error> {
        let mut is_new = vec![true; self.trees.len()];
        for part in &self.parts {
            let Some(index) = part.tree else { continue };
            let tree = &mut self.trees[index];
            is_new[index] = false;
            tree.finish_restoring(part.next_serial, part.has_started)
                .map_err(CheckpointError::from)?;
            check_best_value(tree)?;
            if let Some(start) = &self.settings.start {
                tree.consider_start(start)?;
            }
        }
        for (index, tree) in self.trees.iter_mut().enumerate() {
            if is_new[index] && self.settings.is_dealt(index) {
                tree.plant(false);
            }
        }
        let has_started = self.parts.iter().any(|part| part.has_started);
        let is_in_place = |(index, part): (usize, &Part)| part.tree == Some(index);
        Ok(SavedSearch {
            header: self.header,
            trees: self.trees,
            best_point: has_started.then_some(self.best_point),
            keeps_order: self.is_exact && self.parts.iter().enumerate().all(is_in_place),
            checksum,
        })
    }
}

/// An objective without a fingerprint is known only by its values.
fn check_best_value(tree: &Tree<'_>) -> Result<(), Error> {
    let (objective, best) = (tree.objective(), tree.incumbent().best());
    let Some(best) = best.filter(|_| objective.fingerprint().is_empty()) else {
        return Ok(());
    };
    // Another machine may round the same function differently.
    let (value, slack) = (
        objective.evaluate(&best.point)?,
        1e-12 * best.value.hi().abs().max(1e-3),
    );
    if best.value.lo() - slack <= value && value <= best.value.hi() + slack {
        Ok(())
    } else {
        Err(CheckpointError::OtherFunction.into())
    }
}
