//! What became of each cube, and why. A search keeps this only on request.

use super::batch::Batch;
use super::notes::Field;
use crate::arithmetic::{Interval, Table, Vector};
use crate::error::Error;

/// The argument by which a cube was bounded, shrunk or discarded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// That of [`IntervalValue`](crate::rule::IntervalValue).
    Value,
    /// That of [`Monotonicity`](crate::rule::Monotonicity).
    Monotonicity,
    /// That of [`MeanValue`](crate::rule::MeanValue).
    MeanValue,
    /// That of [`SectionMeanValue`](crate::rule::SectionMeanValue).
    SectionMeanValue,
    /// That of [`GaussNewton`](crate::rule::GaussNewton).
    GaussNewton,
    /// That of [`Concavity`](crate::rule::Concavity).
    Concavity,
    /// That of [`IntervalQbnb2`](crate::rule::IntervalQbnb2).
    Qbnb2,
    /// That of [`QuadraticModel`](crate::rule::QuadraticModel).
    QuadraticModel,
    /// That of [`IntervalNewton`](crate::rule::IntervalNewton).
    Newton,
    /// That of a rule which gives no reasons, such as the paper's.
    Unstated,
    /// That of `Propagation`.
    Propagation,
    /// That of `AffineBound`.
    Affine,
}

impl Reason {
    /// A short name that stays the same in every release, such as `mean-value`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Monotonicity => "monotonicity",
            Self::MeanValue => "mean-value",
            Self::SectionMeanValue => "section-mean-value",
            Self::GaussNewton => "gauss-newton",
            Self::Concavity => "concavity",
            Self::Qbnb2 => "qbnb2",
            Self::QuadraticModel => "quadratic-model",
            Self::Newton => "newton",
            Self::Propagation => "propagation",
            Self::Affine => "affine",
            Self::Unstated => "unstated",
        }
    }

    /// The reason of this name that a certificate may give.
    pub(crate) fn named(name: &str) -> Option<Self> {
        use Reason::*;
        [
            Value,
            Monotonicity,
            MeanValue,
            SectionMeanValue,
            Concavity,
            Qbnb2,
            QuadraticModel,
            Newton,
            GaussNewton,
            Propagation,
            Affine,
        ]
        .into_iter()
        .find(|reason| reason.name() == name)
    }
}

/// One change that a rule made to a cube.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) reason: Reason,
    /// The sample, and then the floats that the rule chose freely.
    pub(crate) evidence: Vec<f64>,
    /// The edges that it left, if it shrank the cube.
    pub(crate) kept: Option<Vec<Interval>>,
    /// The bound that it left.
    pub(crate) bound: f64,
}

/// One cube's turn with the rule.
#[derive(Clone, Debug)]
pub(crate) struct CubeRecord {
    /// The edges on entry.
    pub(crate) edges: Vec<Interval>,
    pub(crate) inherited: f64,
    pub(crate) depth: u32,
    /// Every shrink, and the step that set the bound, in order.
    pub(crate) steps: Vec<Step>,
    /// Whether the record before this one is that of the lower half of the same split.
    pub(crate) is_upper_half: bool,
}

impl CubeRecord {
    pub(crate) fn bound(&self) -> f64 {
        self.steps
            .last()
            .map_or(f64::NEG_INFINITY, |step| step.bound)
    }

    /// The edges that the rule left.
    pub(crate) fn kept(&self) -> &[Interval] {
        let shrunk = self.steps.iter().rev().find_map(|step| step.kept.as_ref());
        shrunk.unwrap_or(&self.edges)
    }

    /// Roughly the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        let edges = size_of_val(&self.edges[..]);
        let step = |step: &Step| size_of_val(step) + size_of_val(&step.evidence[..]) + edges;
        size_of_val(self) + edges + self.steps.iter().map(step).sum::<usize>()
    }
}

/// The records of the cubes that have passed through a batch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recorder {
    pub(crate) records: Vec<CubeRecord>,
    /// The record of the cube that was loaded first of those now in the batch.
    first: usize,
    /// For each row, the evidence of the stage at work.
    evidence: Vec<Vec<f64>>,
}

impl Batch {
    /// Opens a record for each cube, which has just been loaded.
    pub(super) fn open_records(&mut self) {
        let Some(log) = &mut self.log else { return };
        log.first = log.records.len();
        for row in 0..self.notes.rows() {
            log.records.push(CubeRecord {
                edges: self.edges.intervals(row).collect(),
                inherited: self.notes.load(row, Field::Bound),
                depth: self.notes.count(row, Field::Depth),
                steps: Vec::new(),
                is_upper_half: self.notes.axis(row, Field::UpperHalfOn).is_some(),
            });
        }
    }

    /// Runs `stage`, which keeps each cube in its row, and puts what it changes down to `reason`.
    /// It fails if the stage has read a quantity that was not enclosed.
    #[inline]
    pub(crate) fn run_stage(
        &mut self,
        reason: Reason,
        stage: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.record_changes(Reason::Unstated);
        if let Some(log) = &mut self.log {
            let samples = (0..self.first_rows.len()).map(|row| self.samples.row(row).collect());
            log.evidence.extend(samples);
        }
        self.cache.take_missed();
        let outcome = stage(self);
        self.record_changes(reason);
        match self.cache.take_missed() {
            None => outcome,
            Some(quantity) => Err(Error::NotEnclosed {
                quantity: format!("{quantity:?}"),
            }),
        }
    }

    /// Whether a [witness](Self::witness) is kept, as it is in a search for a certificate.
    #[must_use]
    #[inline(always)]
    pub fn is_recording(&self) -> bool {
        self.log.is_some()
    }

    /// Notes floats that a [`Stage`](crate::rule::Stage) chose freely for the cubes from `row` on,
    /// and that the checker of a certificate needs to follow its [`Reason`]. Calls add up, in order.
    #[inline(always)]
    pub fn witness<V: Vector>(&mut self, row: usize, values: &[V]) {
        let Some(log) = &mut self.log else { return };
        let mut lanes = Table::new(values.len(), V::LEN);
        for (column, &value) in values.iter().enumerate() {
            lanes.store(0, column, value);
        }
        for (lane, evidence) in log.evidence.iter_mut().skip(row).take(V::LEN).enumerate() {
            evidence.extend(lanes.row(lane));
        }
    }

    /// Puts down to `reason` whatever has changed since the last record.
    #[inline]
    pub(super) fn record_changes(&mut self, reason: Reason) {
        if self.log.is_some() {
            self.compare_with_records(reason);
        }
    }

    #[cold]
    fn compare_with_records(&mut self, reason: Reason) {
        let Some(log) = &mut self.log else { return };
        let mut evidence = log.evidence.drain(..);
        for (row, &first_row) in self.first_rows.iter().enumerate() {
            let record = &mut log.records[log.first + first_row as usize];
            let (edges, bound) = (self.edges.intervals(row), self.bounds.get(row, 0));
            let evidence = evidence.next().unwrap_or_default();
            let has_shrunk = !edges.clone().eq(record.kept().iter().copied());
            let has_risen = bound > record.bound();
            if has_risen {
                record.steps.retain(|step| step.kept.is_some());
            }
            if has_risen || has_shrunk {
                record.steps.push(Step {
                    reason,
                    evidence,
                    kept: has_shrunk.then(|| edges.collect()),
                    bound,
                });
            }
        }
    }
}
