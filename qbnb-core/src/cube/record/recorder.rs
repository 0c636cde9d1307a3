//! Finds what each stage has changed, by comparing the cubes with their records.

use super::cube_record::{CubeRecord, Step};
use super::reason::Reason;
use crate::arithmetic::{Table, Vector};
use crate::cube::columns::CubeColumns;

/// The records of the cubes that have passed through a batch.
#[derive(Clone, Debug, Default)]
pub(in crate::cube) struct Recorder {
    records: Vec<CubeRecord>,
    /// The record of the cube that was loaded first of those now in the batch.
    first: usize,
    /// For each row, the evidence of the stage at work.
    evidence: Vec<Vec<f64>>,
}

impl Recorder {
    pub fn into_records(self) -> Vec<CubeRecord> {
        self.records
    }

    /// Opens a record for each of `cubes`, which have just been loaded.
    #[cold]
    pub fn open(&mut self, cubes: &CubeColumns) {
        self.first = self.records.len();
        self.records.extend((0..cubes.len()).map(|row| CubeRecord {
            edges: cubes.edges().intervals(row).collect(),
            inherited: cubes.inherited_bound(row),
            depth: cubes.depth(row),
            steps: Vec::new(),
            is_upper_half: row > 0 && cubes.parting_axis(row - 1).is_some(),
        }));
    }

    /// Starts the evidence of a stage with the samples. What changed before it has no reason.
    #[cold]
    pub fn begin_stage(&mut self, cubes: &CubeColumns) {
        self.record_changes(cubes, Reason::Unstated);
        let samples = (0..cubes.len()).map(|row| cubes.samples().row(row).collect());
        self.evidence.extend(samples);
    }

    /// Adds `values` to the evidence for the cubes from `row` on.
    #[inline(always)]
    pub fn witness<V: Vector>(&mut self, row: usize, values: &[V]) {
        let mut lanes = Table::new(values.len(), V::LEN);
        for (column, &value) in values.iter().enumerate() {
            lanes.store(0, column, value);
        }
        for (lane, evidence) in self.evidence.iter_mut().skip(row).take(V::LEN).enumerate() {
            evidence.extend(lanes.row(lane));
        }
    }

    /// Puts down to `reason` whatever has changed since the last record, and uses up the evidence.
    #[cold]
    pub fn record_changes(&mut self, cubes: &CubeColumns, reason: Reason) {
        let mut evidence = self.evidence.drain(..);
        for row in 0..cubes.len() {
            let record = &mut self.records[self.first + cubes.first_row(row)];
            let (edges, bound) = (cubes.edges().intervals(row), cubes.bound::<f64>(row));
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
