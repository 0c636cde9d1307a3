//! The first record of a checkpoint: which search this is. Every later release has to read it.

use std::time::Duration;

use crate::arithmetic::Interval;
use crate::error::Contradiction;
use crate::rule::Guarantee;
use crate::solver::config::Settings;
use crate::solver::scheduling::verdict::known_contradiction;
use crate::solver::scheduling::{Run, Scheduler, Task, TurnOrder};
use crate::solver::status::Status;
use crate::solver::tree::{Handover, Tree};
use crate::storage::{CheckpointError, Decoder, Encoder, Malformed, require};

#[derive(Debug)]
pub(super) struct Header {
    digest: Vec<u8>,
    domain: Vec<Interval>,
    parts: Vec<(Vec<usize>, Vec<u8>)>,
    ranks: u64,
    guarantee: Guarantee,
    contradiction: Option<String>,
    memo_name: String,
    elapsed: Duration,
    /// The absolute and the relative tolerance.
    tolerances: [f64; 2],
    /// Whether the search ended because it could not close the gap.
    has_given_up: bool,
    strategy_name: String,
    order: TurnOrder,
}

impl Header {
    pub(super) fn of(scheduler: &Scheduler<'_>) -> Self {
        let (task, settings, trees) = (scheduler.task(), scheduler.settings(), scheduler.trees());
        let part = |tree: &Tree<'_>| (tree.subproblem().axes().to_vec(), task.digest_of(tree));
        let strategy_name = trees.first().map(|tree| tree.frontier().strategy_name());
        Self {
            digest: task.digest().to_vec(),
            domain: task.objective().domain().edges().to_vec(),
            parts: trees.iter().map(part).collect(),
            ranks: settings.place().1 as u64,
            guarantee: task.guarantee(),
            contradiction: known_contradiction(scheduler).map(|found| found.to_string()),
            memo_name: task.memo_name().to_owned(),
            elapsed: scheduler.clock().elapsed(),
            tolerances: [settings.tolerance, settings.relative_tolerance],
            has_given_up: matches!(
                scheduler.stop(),
                Some(Status::PrecisionLimit | Status::NoLowerBound)
            ),
            strategy_name: strategy_name.unwrap_or_default().to_owned(),
            order: scheduler.order().clone(),
        }
    }

    /// The axes of each part, and the digest of its function.
    pub(super) fn parts(&self) -> &[(Vec<usize>, Vec<u8>)] {
        &self.parts
    }

    /// How many ranks wrote an account of each part.
    pub(super) fn ranks(&self) -> u64 {
        self.ranks
    }

    /// Checks that `task` can take up the saved search.
    pub(super) fn check(&self, task: &Task<'_>) -> Result<(), CheckpointError> {
        if self.digest != task.digest() {
            Err(CheckpointError::OtherFunction)
        } else if self.domain != task.objective().domain().edges() {
            Err(CheckpointError::OtherDomain)
        } else if self.parts.len() > 1 && !task.separates() {
            Err(CheckpointError::Separated)
        } else {
            Ok(())
        }
    }

    /// How much of each account goes to the rank that has `settings`.
    pub(super) fn handover(&self, settings: &Settings) -> Handover<'_> {
        let strategy_name = &self.strategy_name;
        match settings.place() {
            _ if self.ranks == 1 && settings.transport.is_none() => {
                Handover::Order { strategy_name }
            }
            (0, _) => Handover::Totals,
            _ => Handover::Points,
        }
    }

    /// Whether the rule of `task` can use the memos of the saved cubes.
    pub(super) fn has_memos_for(&self, task: &Task<'_>) -> bool {
        !self.memo_name.is_empty() && self.memo_name == task.memo_name()
    }

    /// Whether retired cubes get another turn, because more is asked for or another rule may do better.
    pub(super) fn calls_for_retry(&self, settings: &Settings) -> bool {
        let [absolute, relative] = self.tolerances;
        self.has_given_up || settings.tolerance < absolute || settings.relative_tolerance < relative
    }

    /// The search that goes on with `trees`. The rest is as for [`Scheduler::resumed`].
    pub(super) fn resume<'a>(
        self,
        task: Task<'a>,
        run: Run,
        trees: Vec<Tree<'a>>,
        best_point: Option<Vec<f64>>,
        keeps_order: bool,
    ) -> Scheduler<'a> {
        let (task, order) = (
            task.resting_on(self.guarantee),
            keeps_order.then_some(self.order),
        );
        let mut scheduler = Scheduler::resumed(task, run, trees, best_point, order, self.elapsed);
        if let Some(message) = self.contradiction {
            scheduler.refute(Contradiction::Reported(message));
        }
        scheduler
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        out.bytes(&self.digest);
        out.list(&self.domain, Encoder::interval);
        out.list(&self.parts, |out, (axes, digest)| {
            out.list(axes.iter().copied(), Encoder::size);
            out.bytes(digest);
        });
        out.word(self.ranks);
        out.word(self.guarantee.to_bits());
        out.option(self.contradiction.as_ref(), Encoder::bytes);
        out.bytes(&self.memo_name);
        out.duration(self.elapsed);
        out.floats(&self.tolerances);
        out.flag(self.has_given_up);
        out.bytes(&self.strategy_name);
        self.order.encode(out);
    }

    pub(super) fn decode(mut input: Decoder<'_>) -> Result<Self, Malformed> {
        let digest = input.bytes()?.to_vec();
        let domain = input.list(Decoder::interval)?;
        let indices = |input: &mut Decoder<'_>, end| input.list(|input| input.index(end));
        let parts =
            input.list(|input| Ok((indices(input, domain.len())?, input.bytes()?.to_vec())))?;
        let mut axes: Vec<usize> = parts.iter().flat_map(|part| part.0.clone()).collect();
        axes.sort_unstable();
        require(
            axes.into_iter().eq(0..domain.len()) && parts.iter().all(|part| !part.0.is_empty()),
            "the parts do not divide the variables among them",
        )?;
        let header = Self {
            ranks: input.count()?,
            guarantee: Guarantee::from_bits(input.word()?)
                .ok_or(Malformed("the guarantee is unknown"))?,
            contradiction: input.option(Decoder::text)?,
            memo_name: input.text()?,
            elapsed: input.duration()?,
            tolerances: [input.float()?, input.float()?],
            has_given_up: input.flag()?,
            strategy_name: input.text()?,
            order: TurnOrder::decode(&mut input, parts.len())?,
            digest,
            domain,
            parts,
        };
        require(header.ranks > 0, "no rank wrote it")?;
        input.finish().map(|()| header)
    }
}
