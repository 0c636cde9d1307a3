//! What a search that keeps a record can show.

use super::builder::Solver;
use super::search::Search;
use crate::certificate::{Certificate, CertificateError, Subject, Visit};
use crate::error::Error;

impl<R, P, S> Solver<R, P, S> {
    /// Whether to record what becomes of each cube, and why. The default is not to.
    ///
    /// The search itself is the same either way. The record may take as much memory again as the
    /// [limit](Self::memory_limit), and is dropped if it outgrows that.
    pub fn record(mut self, is_recording: bool) -> Self {
        self.settings.is_recording = is_recording;
        self
    }
}

impl Search<'_> {
    /// The proof of the [`solution`](Self::solution) so far, which need not have converged.
    ///
    /// # Errors
    /// If there is no [record](Solver::record) of the whole search, or no finite lower bound, or if
    /// the bound rests on a rule other than the default one and its stages.
    pub fn certificate(&self) -> Result<Certificate, CertificateError> {
        let trees = &self.forest.trees;
        let histories: Option<Vec<_>> = trees.iter().map(|tree| tree.history.as_ref()).collect();
        let histories = histories.ok_or(CertificateError::NotRecorded)?;
        let solution = self.solution()?;
        if solution.lower_bound == f64::NEG_INFINITY {
            return Err(CertificateError::NoLowerBound);
        } else if solution.upper_bound == f64::INFINITY {
            return Err(Error::NoDefinedPoint.into());
        }
        let parts = (trees.iter().zip(histories))
            .map(|(tree, history)| history.prove(&tree.axes, tree.lower_bound()));
        Ok(Certificate {
            subject: Subject::of(self.forest.objective),
            lower_bound: solution.lower_bound,
            upper_bound: solution.upper_bound,
            point: solution.point,
            parts: parts.collect::<Result<_, _>>()?,
        })
    }

    /// Each cube that has been bounded, under any rule, or `None` without a
    /// [record](Solver::record) of the whole search.
    #[must_use]
    pub fn visits(&self) -> Option<Vec<Visit<'_>>> {
        let mut visits = Vec::new();
        for tree in &self.forest.trees {
            visits.extend(
                tree.history
                    .as_ref()?
                    .visits(&tree.axes, tree.incumbent.upper_bound()),
            );
        }
        Some(visits)
    }
}
