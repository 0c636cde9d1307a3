//! Turns records into a search: exactly the saved one if it can, and one as true if it cannot.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, ErrorKind, Read};
use std::path::Path;

use super::layout::{Account, Header, kind};
use crate::arithmetic::Interval;
use crate::cube::{CubeState, Split};
use crate::domain::Domain;
use crate::error::{Contradiction, Error};
use crate::solver::clock::Clock;
use crate::solver::forest::Forest;
use crate::solver::set_up::Source;
use crate::solver::settings::Settings;
use crate::solver::solution::Generation;
use crate::solver::tree::Tree;
use crate::solver::wire::digest;
use crate::storage::{CheckpointError, Decoder, Malformed, RecordReader, require};

/// The search in the file at `path` and its checksum, or `None` if there is no such file.
pub(in crate::solver) fn read_file<'a>(
    source: &(dyn Source + 'a),
    settings: &Settings,
    path: &Path,
) -> Result<Option<(Forest<'a>, u32)>, Error> {
    let mut file = match File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        file => BufReader::new(file.map_err(CheckpointError::reading)?),
    };
    let resumed = read(source, settings, &mut file)?;
    if file.read(&mut [0]).map_err(CheckpointError::reading)? > 0 {
        return Err(CheckpointError::Invalid("other data follows its end").into());
    }
    Ok(Some(resumed))
}

/// This rank's share of the search that `reader` holds, and the checksum of the whole.
pub(in crate::solver) fn read<'a>(
    source: &(dyn Source + 'a),
    settings: &Settings,
    reader: &mut dyn Read,
) -> Result<(Forest<'a>, u32), Error> {
    let mut records = RecordReader::new(reader)?;
    let header = Header::decode(Decoder(records.read()?)).map_err(CheckpointError::from)?;
    if header.digest != digest(source.objective()) {
        return Err(CheckpointError::OtherFunction.into());
    } else if header.domain != source.objective().domain().edges() {
        return Err(CheckpointError::OtherDomain.into());
    } else if header.parts.len() > 1 && !source.separates() {
        return Err(CheckpointError::Separated.into());
    }
    let parts = (header.parts.len() > 1).then(|| source.parts(settings));
    let trees = parts.transpose()?.flatten();
    let trees = trees.unwrap_or_else(|| vec![source.whole(settings)]);
    let forest = Forest::new(source, trees, settings.clone()).with_digest(header.digest.clone());
    let mut reading = Reading::new(forest, header);
    while reading
        .take(Decoder(records.read()?))
        .map_err(CheckpointError::from)?
    {}
    Ok((reading.finish()?, records.checksum()))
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

struct Reading<'a> {
    forest: Forest<'a>,
    header: Header,
    parts: Vec<Part>,
    /// The best points of the parts, put together.
    best_point: Vec<f64>,
    /// Whether one process takes up the work of one, and so can keep its order.
    is_exact: bool,
    keeps_memos: bool,
    /// Whether retired cubes get another turn, because more is asked for or another rule may do better.
    retries: bool,
    cubes_bounded: u64,
    cubes_dealt: usize,
}

impl<'a> Reading<'a> {
    fn new(forest: Forest<'a>, header: Header) -> Self {
        let (domain, settings) = (forest.objective.domain(), &forest.settings);
        let by_axes = forest.trees.iter().map(|tree| &tree.axes);
        let by_axes: HashMap<_, usize> = by_axes.zip(0..).collect();
        // A file may have the digest of a part with its long constants written out. The whole has
        // the same digest, and is divided in the same way, so the axes tell which part that is.
        let is_same = |tree: &Tree<'_>, stored: &[u8]| {
            tree.has_enclosed_constants || forest.digest_of(tree) == stored
        };
        let part = |(axes, stored): &(Vec<usize>, Vec<u8>)| Part {
            domain: domain.project(axes),
            tree: (by_axes.get(axes).copied()).filter(|&tree| is_same(&forest.trees[tree], stored)),
            accounts: 0,
            has_started: false,
            max_depth: 0,
            next_serial: 0,
        };
        let [absolute, relative] = header.tolerances;
        let parts = header.parts.iter().map(part).collect();
        Self {
            parts,
            best_point: domain.centre(),
            is_exact: header.ranks == 1 && settings.transport.is_none(),
            keeps_memos: !header.memo_name.is_empty() && header.memo_name == forest.memo_name,
            retries: header.has_given_up
                || settings.tolerance < absolute
                || settings.relative_tolerance < relative,
            cubes_bounded: 0,
            cubes_dealt: 0,
            forest,
            header,
        }
    }

    /// Takes in a record. Returns whether more follow.
    fn take(&mut self, mut input: Decoder<'_>) -> Result<bool, Malformed> {
        let kind = input.word()?;
        if kind == kind::END {
            let is_whole = (self.parts.iter()).all(|part| part.accounts == self.header.ranks);
            require(is_whole, "the account of a rank is missing")?;
            return input.finish().map(|()| false);
        }
        let index = input.index(self.parts.len())?;
        match kind {
            kind::ACCOUNT => {
                self.take_account(index, Account::decode(input, &self.parts[index].domain)?)?
            }
            kind::OPEN | kind::WAITING | kind::ASIDE => self.take_cubes(index, kind, input)?,
            _ => return Err(Malformed("a record is of an unknown kind")),
        }
        Ok(true)
    }

    fn take_account(&mut self, index: usize, mut account: Account) -> Result<(), Malformed> {
        let part = &mut self.parts[index];
        part.accounts += 1;
        require(
            part.accounts <= self.header.ranks,
            "there are more accounts than ranks",
        )?;
        (part.max_depth, part.next_serial) = (account.generations.len(), account.next_serial);
        part.has_started |= account.landmarks.best.is_some() || !account.generations.is_empty();
        for generation in &account.generations {
            self.cubes_bounded += generation.cubes;
            require(self.cubes_bounded < 1 << 62, "a count is too large")?;
        }
        if let Some(best) = &account.landmarks.best {
            for (&axis, &x) in self.header.parts[index].0.iter().zip(&best.point) {
                self.best_point[axis] = x;
            }
        }
        let is_leader = self.forest.settings.place().0 == 0;
        let Some(tree) = part.tree.map(|tree| &mut self.forest.trees[tree]) else {
            return Ok(());
        };

        if let Some(stuck) = account.landmarks.stuck.take_if(|_| self.retries) {
            account.least_aside = account.least_aside.min(stuck.bound);
        }
        account.landmarks.merge_into(tree);
        // What has no cube to show for it is kept once, by rank 0.
        if is_leader {
            let closed = &mut tree.closed;
            closed.least_discarded = closed.least_discarded.min(account.least_discarded);
            closed.least_aside = closed.least_aside.min(account.least_aside);
            closed.has_forgotten |= account.has_forgotten;
            add_generations(tree, &account.generations);
        }
        if self.is_exact {
            tree.incumbent.next_local_search = account.next_local_search;
            tree.round = account.round;
            if tree.strategy.name() == self.header.strategy_name {
                tree.strategy.restore(&account.strategy_state);
            }
        } else if let Some(round) = account.round {
            tree.undefined = tree.undefined.take().or(round.findings.undefined);
            if let Some(best) = round.findings.best {
                (tree.incumbent).consider(tree.method.objective(), &best.point, best.value);
            }
        }
        Ok(())
    }

    fn take_cubes(
        &mut self,
        index: usize,
        kind: u64,
        mut input: Decoder<'_>,
    ) -> Result<(), Malformed> {
        let (part, (rank, ranks)) = (&self.parts[index], self.forest.settings.place());
        require(part.accounts > 0, "cubes come before their account")?;
        let mut edges = Vec::new();
        while !input.is_empty() {
            let serial = (kind == kind::OPEN).then(|| input.word()).transpose()?;
            let mut note = input.cube(&part.domain, &mut edges)?;
            require(
                note.depth as usize <= part.max_depth,
                "a cube is deeper than its tree",
            )?;
            require(
                serial.is_none_or(|serial| serial < part.next_serial),
                "a serial number is too high",
            )?;
            if !self.keeps_memos {
                note.memo = CubeState::FRESH.memo;
            }
            if self.retries && note.split == Split::Never {
                note.split = Split::Whole;
            }
            self.cubes_dealt += 1;
            if let Some(tree) = part.tree.filter(|_| self.cubes_dealt % ranks == rank) {
                let serial = serial.filter(|_| self.is_exact);
                place(&mut self.forest.trees[tree], kind, serial, &edges, note)?;
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Forest<'a>, Error> {
        let Self {
            mut forest, header, ..
        } = self;
        forest.guarantee = header.guarantee.and(forest.guarantee);
        forest.contradiction = header.contradiction.map(Contradiction::Reported);
        forest.clock = Clock::resumed(header.elapsed);

        let mut is_new = vec![true; forest.trees.len()];
        for part in &self.parts {
            let Some(index) = part.tree else { continue };
            let tree = &mut forest.trees[index];
            is_new[index] = false;
            tree.open.next_serial = tree.open.next_serial.max(part.next_serial);
            if tree
                .round
                .as_ref()
                .is_some_and(|round| round.parents.is_empty())
            {
                return Err(CheckpointError::Invalid("a round has no cube").into());
            }
            check_best_value(tree)?;
            tree.needs_seed = !part.has_started;
            if let Some(start) = &forest.settings.start {
                tree.consider_start(start)?;
            }
        }
        let new_trees = (0..is_new.len()).filter(|&index| is_new[index]);
        forest.plant(new_trees);
        if self.parts.iter().any(|part| part.has_started) {
            forest.set_up.start = Some(self.best_point);
        }
        if self.is_exact
            && (self.parts.iter().zip(0..)).all(|(part, index)| part.tree == Some(index))
        {
            forest.sweep = header.sweep;
        }
        Ok(forest)
    }
}

fn place(
    tree: &mut Tree<'_>,
    kind: u64,
    serial: Option<u64>,
    edges: &[Interval],
    note: CubeState,
) -> Result<(), Malformed> {
    if let Some(serial) = serial {
        require(
            serial >= tree.open.next_serial,
            "the open cubes are out of order",
        )?;
        tree.open.next_serial = serial;
    }
    tree.reach_depth(note.depth);
    match (kind, &mut tree.round) {
        (kind::ASIDE, _) => tree.closed.set_aside(edges, note, usize::MAX),
        (kind::WAITING, Some(round)) => round.parents.push(edges, note),
        _ => tree.push(edges, note),
    }
    Ok(())
}

fn add_generations(tree: &mut Tree<'_>, generations: &[Generation]) {
    let depths = tree.generations.len().max(generations.len());
    tree.generations.resize(depths, Generation::EMPTY);
    for (total, more) in tree.generations.iter_mut().zip(generations) {
        total.cubes += more.cubes;
        total.least_bound = total.least_bound.min(more.least_bound);
        total.upper_bound = total.upper_bound.min(more.upper_bound);
        total.elapsed = total.elapsed.max(more.elapsed);
        tree.cubes += more.cubes;
    }
}

/// An objective without a fingerprint is known only by its values.
fn check_best_value(tree: &Tree<'_>) -> Result<(), Error> {
    let objective = tree.method.objective();
    let Some(best) = (tree.incumbent.best.as_ref()).filter(|_| objective.fingerprint().is_empty())
    else {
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
