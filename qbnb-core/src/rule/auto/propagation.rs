//! Propagation of the upper bound back to the variables.

use crate::arithmetic::{Interval, Mask, Vector};
use crate::formula::Propagator;
use crate::rule::{Batch, Guarantee, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Shrinks a cube to where the function is defined and no higher than the upper bound, by
/// [propagating](Propagator) those ranges through the formula. It offers no upper bound.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct Propagation;

/// A cube gets another pass if the last took this share off an edge, up to the number of passes.
const WORTH_REPEATING: f64 = 0.25;
const MOST_PASSES: usize = 4;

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
            let mut is_due = batch.bound::<V>(row).lt(V::splat(f64::INFINITY));
            for _ in 0..MOST_PASSES {
                for (axis, edge) in edges.iter_mut().enumerate() {
                    *edge = batch.edge(row, axis);
                }
                let is_empty = propagator.narrow(&mut edges, allowed)?;
                batch.discard::<V>(row, is_due & is_empty);
                let was_due = is_due & !is_empty;
                is_due = is_due & !is_due;
                for (axis, &kept) in edges.iter().enumerate() {
                    let edge = batch.edge::<V>(row, axis);
                    let enough = edge.width() * V::splat(1.0 - WORTH_REPEATING);
                    is_due = is_due | was_due & kept.width().lt(enough);
                    batch.shrink(row, axis, Interval::select(was_due, kept, edge));
                }
                if !is_due.any() {
                    break;
                }
            }
        }
        Ok(())
    }
}
