//! The seam for search strategies.

use super::selection::{OpenCube, Selection};
use crate::arithmetic::Interval;

/// Holds the open cubes, and hands out the next batch.
///
/// The search keeps the cubes themselves and does the accounting, so a strategy decides how fast a
/// result comes, and cannot make it false. Each search works on a clone of the solver's strategy.
///
/// ```
/// use qbnb_core::arithmetic::Interval;
/// use qbnb_core::strategy::{OpenCube, Selection, Strategy};
///
/// #[derive(Clone, Default)]
/// struct NewestFirst(Vec<OpenCube>);
///
/// impl Strategy for NewestFirst {
///     fn push(&mut self, cube: OpenCube, _edges: &[Interval]) {
///         self.0.push(cube);
///     }
///
///     fn next_batch(&mut self, batch: &mut Selection) {
///         while !batch.is_full() {
///             let Some(cube) = self.0.pop() else { break };
///             batch.offer(cube);
///         }
///     }
/// }
/// ```
pub trait Strategy: Send + Sync {
    /// Takes in a cube that has been bounded.
    fn push(&mut self, cube: OpenCube, edges: &[Interval]);

    /// Gives up at least one cube to `batch`. It is called only while some are open.
    fn next_batch(&mut self, batch: &mut Selection);

    /// A name that stays the same in every release. A saved [`state`](Self::state) goes only to a
    /// strategy of the same name.
    fn name(&self) -> &'static str {
        ""
    }

    /// What a checkpoint has to keep for the strategy to go on exactly as it would have.
    ///
    /// The cubes are not part of it: they are pushed again, in their first order.
    fn state(&self) -> Vec<u64> {
        Vec::new()
    }

    /// Takes back a [`state`](Self::state), before the cubes are pushed again.
    ///
    /// It comes from a file, so no numbers in it should cause a panic.
    fn restore(&mut self, state: &[u64]) {
        let _ = state;
    }
}
