//! What a search that keeps a record can show.

use super::builder::Solver;
use super::search::Search;
use crate::certificate::Visit;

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
    /// Each cube that has been bounded, under any rule, or `None` without a
    /// [record](Solver::record) of the whole search.
    #[must_use]
    pub fn visits(&self) -> Option<Vec<Visit<'_>>> {
        let mut visits = Vec::new();
        for tree in &self.forest.trees {
            visits.extend(tree.history.as_ref()?.visits(&tree.axes));
        }
        Some(visits)
    }
}
