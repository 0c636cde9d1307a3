//! Propagation of the upper bound back to the variables.

use crate::arithmetic::{Interval, Vector};
use crate::formula::Propagator;
use crate::rule::{Batch, Guarantee, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Shrinks a cube to where the function is defined and no higher than the upper bound, by
/// [propagating](Propagator) those ranges through the formula. It offers no upper bound.
///
/// It makes one pass each way. A second one gains less than a pass on the halves does.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct Propagation;

impl Stage for Propagation {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::Propagation;

    #[inline(always)]
    fn run<V: Vector>(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let mut propagator = Propagator::<V>::new(problem.formula()?);
        // The upper bound is a value that the function takes, so no minimiser is above it.
        let allowed = Interval::splat(Interval::between(f64::NEG_INFINITY, batch.upper_bound()));
        let mut edges = vec![Interval::entire(); batch.dimension()];
        for row in (0..batch.len()).step_by(V::LEN) {
            for (axis, edge) in edges.iter_mut().enumerate() {
                *edge = batch.edge(row, axis);
            }
            let is_empty = propagator.narrow(&mut edges, allowed)?;
            batch.discard::<V>(row, is_empty);
            for (axis, &kept) in edges.iter().enumerate() {
                batch.shrink(row, axis, kept);
            }
        }
        Ok(())
    }
}
