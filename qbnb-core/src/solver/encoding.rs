//! Cubes and points as bytes, the same in a checkpoint and between ranks.

use crate::arithmetic::Interval;
use crate::cube::{CubeState, Split};
use crate::domain::Domain;
use crate::storage::{Decoder, Encoder, Malformed, require};

impl Encoder {
    pub(super) fn interval(&mut self, interval: &Interval) {
        self.floats(&[interval.lo(), interval.hi()]);
    }

    pub(super) fn edges(&mut self, edges: &[Interval]) {
        edges.iter().for_each(|edge| self.interval(edge));
    }

    pub(super) fn cube(&mut self, edges: &[Interval], state: &CubeState) {
        let (split, at) = match state.split {
            Split::Never => (0, 0.0),
            Split::Whole => (1, 0.0),
            Split::Across { axis, at } => (2 + u64::from(axis), at),
        };
        self.edges(edges);
        self.floats(&[state.bound, state.memo]);
        self.word(state.depth.into());
        self.word(split);
        self.float(at);
        self.word(state.pause.into());
    }
}

impl Decoder<'_> {
    pub(super) fn interval(&mut self) -> Result<Interval, Malformed> {
        Interval::new(self.float()?, self.float()?).ok_or(Malformed("an interval is empty"))
    }

    pub(super) fn tolerance(&mut self) -> Result<f64, Malformed> {
        let tolerance = self.float()?;
        let is_in_range = (0.0..=f64::MAX).contains(&tolerance);
        require(is_in_range, "a tolerance is out of range").map(|()| tolerance)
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

    /// Reads a cube of `domain` into `edges`, and returns its state.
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
