//! Cubes and findings as bytes, the same in a checkpoint and between ranks.

use sha2::{Digest, Sha256};

use super::frontier::Stuck;
use super::incumbent::Best;
use super::tree::Tree;
use crate::arithmetic::Interval;
use crate::cube::{CubeState, Split};
use crate::domain::Domain;
use crate::objective::Objective;
use crate::storage::{Decoder, Encoder, Malformed, require};

/// What tells the function of `objective` from any other.
pub(super) fn digest(objective: &dyn Objective) -> Vec<u8> {
    Sha256::digest(objective.fingerprint()).to_vec()
}

impl Encoder {
    pub(super) fn interval(&mut self, interval: &Interval) {
        self.floats(&[interval.lo(), interval.hi()]);
    }

    pub(super) fn edges(&mut self, edges: &[Interval]) {
        edges.iter().for_each(|edge| self.interval(edge));
    }

    pub(super) fn cube(&mut self, edges: &[Interval], note: &CubeState) {
        let (split, at) = match note.split {
            Split::Never => (0, 0.0),
            Split::Whole => (1, 0.0),
            Split::Across { axis, at } => (2 + u64::from(axis), at),
        };
        self.edges(edges);
        self.floats(&[note.bound, note.memo]);
        self.word(note.depth.into());
        self.word(split);
        self.float(at);
        self.word(note.pause.into());
    }
}

impl Decoder<'_> {
    pub(super) fn interval(&mut self) -> Result<Interval, Malformed> {
        Interval::new(self.float()?, self.float()?).ok_or(Malformed("an interval is empty"))
    }

    pub(super) fn point(&mut self, domain: &Domain) -> Result<Vec<f64>, Malformed> {
        let coordinates = domain.edges().iter().map(|_| self.float());
        let point = coordinates.collect::<Result<Vec<_>, _>>()?;
        require(domain.contains(&point), "a point is outside the domain").map(|()| point)
    }

    /// Reads a box of `domain` into `edges`.
    pub(super) fn edges(
        &mut self,
        domain: &Domain,
        edges: &mut Vec<Interval>,
    ) -> Result<(), Malformed> {
        edges.clear();
        for _ in domain.edges() {
            edges.push(self.interval()?);
        }
        require(
            domain.check_holds(edges).is_ok(),
            "a cube is outside the domain",
        )
    }

    /// Reads a cube of `domain` into `edges`, and returns its note.
    pub(super) fn cube(
        &mut self,
        domain: &Domain,
        edges: &mut Vec<Interval>,
    ) -> Result<CubeState, Malformed> {
        self.edges(domain, edges)?;
        let (bound, memo) = (self.float()?, f64::from_bits(self.word()?));
        let depth = self.index(1 << 31)? as u32;
        let split = match (self.index(2 + edges.len())?, self.float()?) {
            (0, _) => Split::Never,
            (1, _) => Split::Whole,
            (code, at) => Split::across(code - 2, edges[code - 2], at)
                .ok_or(Malformed("a split is outside its cube"))?,
        };
        let pause = u32::try_from(self.word()?).map_err(|_| Malformed("a pause is too long"))?;
        Ok(CubeState {
            bound,
            memo,
            split,
            depth,
            pause,
        })
    }
}

/// The points that a tree has come across, which hold on every rank.
#[derive(Clone, Debug)]
pub(super) struct Landmarks {
    pub(super) best: Option<Best>,
    pub(super) undefined: Option<Vec<f64>>,
    pub(super) stuck: Option<Stuck>,
}

impl Landmarks {
    /// Those of the rounds that are finished.
    pub(super) fn of(tree: &Tree<'_>) -> Self {
        Self {
            best: tree.incumbent.best.clone(),
            undefined: tree.undefined.clone(),
            stuck: tree.closed.stuck.clone(),
        }
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        out.option(self.best.as_ref(), |out, best| {
            out.floats(&best.point);
            out.interval(&best.value);
        });
        out.option(self.undefined.as_deref(), Encoder::floats);
        out.option(self.stuck.as_ref(), |out, stuck| {
            out.floats(&stuck.centre);
            out.float(stuck.bound);
        });
    }

    pub(super) fn decode(input: &mut Decoder<'_>, domain: &Domain) -> Result<Self, Malformed> {
        Ok(Self {
            best: input.option(|input| {
                let (point, value) = (input.point(domain)?, input.interval()?);
                require(value.hi().is_finite(), "the best value is infinite")?;
                Ok(Best { point, value })
            })?,
            undefined: input.option(|input| input.point(domain))?,
            stuck: input.option(|input| {
                let (centre, bound) = (input.point(domain)?, input.float()?);
                Ok(Stuck { bound, centre })
            })?,
        })
    }

    /// Adds these to those of `tree`. Any order of merging gives the same, so all ranks agree.
    pub(super) fn merge_into(self, tree: &mut Tree<'_>) {
        if let Some(best) = self.best {
            let is_better =
                |old: &Best| (best.value.hi(), &best.point) < (old.value.hi(), &old.point);
            if tree.incumbent.best.as_ref().is_none_or(is_better) {
                tree.incumbent.best = Some(best);
            }
        }
        if let Some(point) = self.undefined
            && tree.undefined.as_ref().is_none_or(|old| point < *old)
        {
            tree.undefined = Some(point);
        }
        if let Some(stuck) = self.stuck {
            tree.closed.note_stuck(stuck);
        }
    }
}
