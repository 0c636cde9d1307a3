//! Classical Lipschitz optimisation.

use super::constant::{Cached, Constant};
use super::evidence::watch_slope;
use super::probes::Probes;
use crate::Error;
use crate::objective::{Objective, Order};
use crate::rule::{Batch, Cube, Guarantee, Rule};

/// The lower bound f(x) - L1 r, for a sample x within r of all of its cube. Its order is 1.
///
/// It needs values alone, and holds for minimisers on faces.
#[derive(Clone, Copy, Debug)]
pub struct Lipschitz<C = f64> {
    l1: Cached<C>,
}

impl<C> Lipschitz<C> {
    /// The rule for a function whose slope is at most `l1`, a [`Constant`].
    #[must_use]
    pub fn new(l1: C) -> Self {
        Self {
            l1: Cached::new(l1, Order::First),
        }
    }
}

impl<O: Objective + ?Sized, C: Constant<O>> Rule<O> for Lipschitz<C> {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        Ok(cube.value(objective)? - self.l1.on_cube(objective, cube)? * cube.reach())
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        batch.evaluate(objective)?;
        if let Some(l1) = self.l1.stated() {
            watch_slope(l1, batch)?;
        }
        batch.raise_each(|cube| self.bound(objective, cube))
    }

    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        self.l1.prepare(objective)
    }

    fn guarantee(&self) -> Guarantee {
        self.l1.guarantee()
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.l1.stated().map_or(Ok(()), |l1| {
            Probes::new(objective, point, lower_bound)?.slope(l1)
        })
    }
}
