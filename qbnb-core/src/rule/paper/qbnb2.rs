//! qBnB(2): equation (9).

use super::constant::{Cached, Constant};
use super::evidence::watch_curvature;
use super::probes::Probes;
use crate::Error;
use crate::arithmetic::{Kernel, Vector, dispatch};
use crate::objective::{Objective, Order};
use crate::rule::{Batch, Cube, Guarantee, Rule};

/// qBnB(2): the quasi-lower bound f(x) - L2 r²/2, for a sample x within r of all of its cube. Its
/// order is 2, from values alone.
///
/// It assumes that the gradient vanishes at a minimiser. If one may lie on a face, use
/// [`ConstrainedQbnb2`](super::ConstrainedQbnb2). With a stated constant it writes the
/// [memo](Cube::memo).
#[derive(Clone, Copy, Debug)]
pub struct Qbnb2<C = f64> {
    pub(super) l2: Cached<C>,
}

impl<C> Qbnb2<C> {
    /// The rule for a function whose Hessian has no eigenvalue above `l2`, a [`Constant`].
    #[must_use]
    pub fn new(l2: C) -> Self {
        Self {
            l2: Cached::new(l2, Order::Second),
        }
    }

    /// Evaluates the samples, and checks a stated constant against their values.
    pub(super) fn evaluate<O: Objective + ?Sized>(
        &self,
        objective: &O,
        batch: &mut Batch,
    ) -> Result<(), Error>
    where
        C: Constant<O>,
    {
        batch.evaluate(objective)?;
        self.l2
            .stated()
            .map_or(Ok(()), |l2| watch_curvature(l2, objective, batch))
    }
}

/// Around a minimiser y the gradient vanishes, so f(x) ≤ f(y) + L2 |x - y|²/2.
#[inline(always)]
pub(super) fn second_order_bound<V: Vector>(value: V, l2: V, squared_reach: V) -> V {
    value - V::splat(0.5) * l2 * squared_reach
}

impl<O: Objective + ?Sized, C: Constant<O>> Rule<O> for Qbnb2<C> {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let l2 = self.l2.on_cube(objective, cube)?;
        Ok(second_order_bound(
            cube.value(objective)?,
            l2,
            cube.squared_reach(),
        ))
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        self.evaluate(objective, batch)?;
        if let Some(l2) = self.l2.on_domain() {
            raise_on_lanes(batch, l2);
        } else {
            for (row, l2) in self
                .l2
                .on_boxes(objective, batch.edges())?
                .into_iter()
                .enumerate()
            {
                batch.raise(
                    row,
                    second_order_bound(batch.value(row), l2, batch.squared_reach(row)),
                );
            }
        }
        Ok(())
    }

    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        self.l2.prepare(objective)
    }

    fn guarantee(&self) -> Guarantee {
        self.l2.guarantee().and(Guarantee::INTERIOR_MINIMIZER)
    }

    fn memo_name(&self) -> String {
        "the value at the sample".to_owned()
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        let probes = Probes::new(objective, point, lower_bound)?;
        probes.faces()?;
        self.l2.stated().map_or(Ok(()), |l2| probes.curvature(l2))
    }
}

// Not generic, so that the lanes are compiled once, in this crate.
#[inline(never)]
fn raise_on_lanes(batch: &mut Batch, l2: f64) {
    struct OnLanes<'a>(&'a mut Batch, f64);

    impl Kernel for OnLanes<'_> {
        type Output = ();

        #[inline(always)]
        fn run<V: Vector>(self) {
            let Self(batch, l2) = self;
            for row in (0..batch.len()).step_by(V::LEN) {
                batch.raise(
                    row,
                    second_order_bound(batch.value(row), V::splat(l2), batch.squared_reach(row)),
                );
            }
        }
    }

    dispatch(OnLanes(batch, l2));
}
