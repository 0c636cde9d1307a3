//! The records of a checkpoint, field by field. Every later release has to read these.

use std::time::Duration;

use crate::arithmetic::Interval;
use crate::cube::{BestSeen, CubeList, Sample, Thresholds};
use crate::domain::Domain;
use crate::rule::Guarantee;
use crate::solver::forest::Sweep;
use crate::solver::solution::Generation;
use crate::solver::tree::{Round, Tree};
use crate::solver::wire::Landmarks;
use crate::storage::{Decoder, Encoder, Malformed, require};

/// The first word of each record after the header.
pub(super) mod kind {
    pub(in super::super) const END: u64 = 0;
    pub(in super::super) const ACCOUNT: u64 = 1;
    pub(in super::super) const OPEN: u64 = 2;
    pub(in super::super) const WAITING: u64 = 3;
    pub(in super::super) const ASIDE: u64 = 4;
}

/// The most splits for which a round follows a cube.
const MAX_GENERATIONS: usize = 16;

/// The first record: which search this is.
#[derive(Debug)]
pub(super) struct Header {
    pub(super) digest: Vec<u8>,
    pub(super) domain: Vec<Interval>,
    /// The axes of each part, and the digest of its function.
    pub(super) parts: Vec<(Vec<usize>, Vec<u8>)>,
    /// How many ranks wrote an account of each part.
    pub(super) ranks: u64,
    pub(super) guarantee: Guarantee,
    pub(super) contradiction: Option<String>,
    pub(super) memo_name: String,
    pub(super) elapsed: Duration,
    /// The absolute and the relative tolerance.
    pub(super) tolerances: [f64; 2],
    /// Whether the search ended because it could not close the gap.
    pub(super) has_given_up: bool,
    pub(super) strategy_name: String,
    pub(super) sweep: Sweep,
}

impl Header {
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
        out.list(self.sweep.waiting.iter().copied(), Encoder::size);
        out.list(self.sweep.served.iter().copied(), Encoder::size);
        out.float(self.sweep.share);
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
            sweep: Sweep {
                waiting: indices(&mut input, parts.len())?.into(),
                served: indices(&mut input, parts.len())?,
                share: tolerance(&mut input)?,
            },
            digest,
            domain,
            parts,
        };
        require(header.ranks > 0, "no rank wrote it")?;
        input.finish().map(|()| header)
    }
}

/// What one rank knows of one part, apart from the cubes that it holds.
#[derive(Debug)]
pub(super) struct Account {
    pub(super) landmarks: Landmarks,
    pub(super) least_discarded: f64,
    pub(super) least_aside: f64,
    pub(super) has_forgotten: bool,
    pub(super) generations: Vec<Generation>,
    pub(super) next_local_search: u64,
    pub(super) next_serial: u64,
    pub(super) strategy_state: Vec<u64>,
    /// The round that is under way, without its parents.
    pub(super) round: Option<Round>,
}

impl Account {
    pub(super) fn encode(tree: &Tree<'_>, out: &mut Encoder) {
        Landmarks::of(tree).encode(out);
        out.floats(&[tree.least_discarded(), tree.closed.least_aside]);
        out.flag(tree.closed.has_forgotten);
        out.list(&tree.generations, |out, generation| {
            out.word(generation.cubes);
            out.floats(&[generation.least_bound, generation.upper_bound]);
            out.duration(generation.elapsed);
        });
        out.word(tree.incumbent.next_local_search);
        out.word(tree.open.next_serial);
        out.list(tree.strategy.state(), Encoder::word);
        out.option(tree.round.as_ref(), |out, round| {
            let Thresholds {
                upper_bound,
                cutoff,
                tolerance,
            } = round.thresholds;
            out.word(round.generations.into());
            out.floats(&[upper_bound, cutoff, tolerance]);
            out.option(round.findings.best.as_ref(), |out, best| {
                out.floats(&best.point);
                out.float(best.value);
            });
            out.option(round.findings.undefined.as_deref(), Encoder::floats);
        });
    }

    pub(super) fn decode(mut input: Decoder<'_>, domain: &Domain) -> Result<Self, Malformed> {
        let account = Self {
            landmarks: Landmarks::decode(&mut input, domain)?,
            least_discarded: input.float()?,
            least_aside: input.float()?,
            has_forgotten: input.flag()?,
            generations: input.list(|input| {
                Ok(Generation {
                    cubes: input.count()?,
                    least_bound: input.float()?,
                    upper_bound: input.float()?,
                    elapsed: input.duration()?,
                })
            })?,
            next_local_search: input.word()?,
            next_serial: input.count()?,
            strategy_state: input.list(Decoder::word)?,
            round: input.option(|input| decode_round(input, domain))?,
        };
        let best = account.landmarks.best.as_ref();
        let best_value = best.map_or(f64::INFINITY, |best| best.value.hi());
        require(
            (account.round.iter()).all(|round| round.thresholds.upper_bound >= best_value),
            "a round has an upper bound that no point attains",
        )?;
        input.finish().map(|()| account)
    }
}

fn decode_round(input: &mut Decoder<'_>, domain: &Domain) -> Result<Round, Malformed> {
    let generations = input.index(MAX_GENERATIONS + 1)? as u32;
    require(generations > 0, "a round splits nothing")?;
    Ok(Round {
        parents: CubeList::new(domain.dimension()),
        done: 0,
        generations,
        thresholds: Thresholds {
            upper_bound: input.float()?,
            cutoff: input.float()?,
            tolerance: tolerance(input)?,
        },
        findings: BestSeen {
            best: input.option(|input| {
                let (point, value) = (input.point(domain)?, input.float()?);
                require(value.is_finite(), "a sample is infinite")?;
                Ok(Sample { value, point })
            })?,
            undefined: input.option(|input| input.point(domain))?,
            ..BestSeen::default()
        },
    })
}

fn tolerance(input: &mut Decoder<'_>) -> Result<f64, Malformed> {
    let tolerance = input.float()?;
    require(
        (0.0..=f64::MAX).contains(&tolerance),
        "a tolerance is out of range",
    )
    .map(|()| tolerance)
}
