//! The work before the first cube: separating the function, preparing the rule, and seeding.
//!
//! A deadline can break off any of it, and the next run goes on from there.

use super::clock::Clock;
use super::task::Task;
use super::trees::Trees;
use crate::deadline::CallPulse;
use crate::error::Error;
use crate::solver::tree::Tree;

/// What remains to be done before a cube can be bounded.
#[derive(Debug)]
pub(super) struct SetUp {
    /// Whether the function has yet to be separated. One tree stands for the whole until then.
    is_unseparated: bool,
    /// Where the first local searches start, if not at the centre.
    start: Option<Vec<f64>>,
    /// How many trees are ready.
    ready: usize,
}

impl SetUp {
    /// The set-up of a new search, and the trees that it has for now.
    pub(super) fn fresh<'a>(task: &Task<'a>) -> Result<(Self, Trees<'a>), Error> {
        let (parts, is_unseparated) = match task.separates().then(|| task.parts()) {
            Some(Err(Error::Interrupted)) => (None, true),
            outcome => (outcome.transpose()?.flatten(), false),
        };
        let set_up = Self {
            is_unseparated,
            start: task.settings().start.clone(),
            ready: 0,
        };
        let trees = parts.unwrap_or_else(|| task.whole());
        Ok((set_up, Trees::planted(trees, task.settings())))
    }

    /// The set-up of a saved search with `trees`, which had got as far as `best_point` if it had
    /// started. One that had not may still have to separate its function.
    pub(super) fn resumed(
        task: &Task<'_>,
        trees: &[Tree<'_>],
        best_point: Option<Vec<f64>>,
    ) -> Self {
        Self {
            is_unseparated: matches!(trees, [tree] if tree.needs_seed()) && task.separates(),
            start: best_point.or_else(|| task.settings().start.clone()),
            ready: 0,
        }
    }

    pub(super) fn is_finished(&self, trees: &Trees<'_>) -> bool {
        self.ready == trees.len()
    }

    /// Separates the function if that is still to do. Returns the trees that replace the one.
    pub(super) fn separate<'a>(&mut self, task: &Task<'a>) -> Result<Option<Trees<'a>>, Error> {
        if !self.is_unseparated {
            return Ok(None);
        }
        let parts = task.parts()?;
        self.is_unseparated = false;
        Ok(parts.map(|parts| Trees::planted(parts, task.settings())))
    }

    /// Gets the remaining trees ready, for a `tolerance` that is for all of them.
    pub(super) fn prepare(
        &mut self,
        trees: &mut Trees<'_>,
        tolerance: f64,
        clock: &mut Clock,
    ) -> Result<(), Error> {
        // The share does not wait for an upper bound, so a stop in between changes nothing.
        let share = trees.share_of(tolerance);
        let knows_undefined = |tree: &Tree<'_>| tree.incumbent().undefined().is_some();
        let mut has_undefined = trees.iter().any(knows_undefined);
        let mut pulse = CallPulse::new();
        while !self.is_finished(trees) {
            pulse.beat()?;
            let start = self.start.as_deref();
            trees.update(self.ready, |tree| tree.get_ready(start, share))?;
            trees.measure_tapes(self.ready);
            has_undefined = has_undefined || trees.update(self.ready, Tree::find_undefined)?;
            self.ready += 1;
            clock.note_progress();
        }
        Ok(())
    }
}
