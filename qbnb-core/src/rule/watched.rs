//! Runs a rule only while it pays.

use crate::Error;
use crate::objective::Objective;
use crate::rule::{Batch, Cube, Inner, Rule};

/// A rule that the search runs for as long as it pays, and otherwise rests.
///
/// Put it after the rules that always run. It is first tried after 256 cubes. In each round the
/// search counts the cubes that it closes and the volume that it cuts off, against its cost. After a
/// round in which it did not pay, it rests, longer each time, and is tried again once the search has
/// grown fivefold, if not before.
/// No clock takes part, so results are the same on any machine.
#[derive(Clone, Copy, Debug)]
pub struct Watched<R> {
    name: &'static str,
    cost: f64,
    rule: R,
}

impl<R> Watched<R> {
    /// Watches `rule` under a `name` of its own. `cost` is roughly its time for a cube, as a share of
    /// that of the rules before it.
    #[must_use]
    pub const fn new(name: &'static str, cost: f64, rule: R) -> Self {
        Self { name, cost, rule }
    }
}

impl<O: Objective + ?Sized, R: Rule<O>> Rule<O> for Watched<R> {
    fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
        Some(Inner::at(
            |watched| &watched.rule,
            |watched| &mut watched.rule,
        ))
    }

    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.alone(|batch| self.bound_batch(objective, batch))
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        batch.while_it_pays(self.name, self.cost, |batch| {
            self.rule.bound_batch(objective, batch)
        })
    }
}
