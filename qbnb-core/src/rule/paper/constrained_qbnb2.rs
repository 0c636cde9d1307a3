//! Constrained-qBnB(2): section 4.2.

use super::constant::Constant;
use super::probes::Probes;
use super::qbnb2::Qbnb2;
use crate::Error;
use crate::objective::Objective;
use crate::rule::{Batch, Cube, Guarantee, Inner, Rule};
use crate::sampler::{FaceAware, Sampler};

/// Constrained-qBnB(2): the bound of [`Qbnb2`], from a sample on every face of the domain that the
/// cube touches. It has order 2 from values alone, and holds for minimisers on faces.
///
/// It moves the samples as [`FaceAware`] does, whatever the sampler, and evaluates each cube once.
/// A cube that spans an edge of the domain gets no bound, and is split across that edge.
#[derive(Clone, Copy, Debug)]
pub struct ConstrainedQbnb2<C = f64> {
    pub(super) plain: Qbnb2<C>,
}

impl<C> ConstrainedQbnb2<C> {
    /// The rule for a function whose Hessian has no eigenvalue above `l2`, a [`Constant`].
    #[must_use]
    pub fn new(l2: C) -> Self {
        Self {
            plain: Qbnb2::new(l2),
        }
    }

    /// Moves the samples onto the faces, and evaluates them.
    pub(super) fn evaluate<O: Objective + ?Sized>(
        &self,
        objective: &O,
        batch: &mut Batch,
    ) -> Result<(), Error>
    where
        C: Constant<O>,
    {
        FaceAware.sample_batch(objective, batch)?;
        self.plain.evaluate(objective, batch)
    }
}

impl<O: Objective + ?Sized, C: Constant<O>> Rule<O> for ConstrainedQbnb2<C> {
    fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
        Some(Inner::at(|rule| &rule.plain, |rule| &mut rule.plain))
    }

    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        if let Some(axis) = longest_spanned_axis(cube) {
            // Left to its turn, a short edge of the domain would keep every cube from a bound.
            cube.split_at(axis, cube.edge(axis).midpoint());
            return Ok(f64::NEG_INFINITY);
        }
        if !is_sampled_on_faces(cube) {
            return cube.alone(|batch| self.bound_batch(objective, batch));
        }
        // On each axis a minimiser y is stationary, or on the same face as the sample x. So
        // g(y)·(x - y) = 0 term by term, which is all that qBnB(2) needs.
        self.plain.bound(objective, cube)
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        self.evaluate(objective, batch)?;
        batch.raise_each(|cube| self.bound(objective, cube))
    }

    fn guarantee(&self) -> Guarantee {
        self.plain.l2.guarantee()
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.plain.l2.stated().map_or(Ok(()), |l2| {
            Probes::new(objective, point, lower_bound)?.curvature(l2)
        })
    }
}

/// Of several equally long, the first.
fn longest_spanned_axis(cube: &Cube<'_>) -> Option<usize> {
    let spanned = (0..cube.dimension()).rev().filter(|&axis| cube.spans(axis));
    spanned.max_by(|&a, &b| cube.edge(a).width().total_cmp(&cube.edge(b).width()))
}

fn is_sampled_on_faces(cube: &Cube<'_>) -> bool {
    cube.sample()
        .enumerate()
        .all(|(axis, x)| cube.face(axis).is_none_or(|face| x == face))
}
