//! The bound of affine arithmetic.

use crate::arithmetic::{Interval, Vector};
use crate::formula::AffineForms;
use crate::rule::{Batch, Guarantee, Reason, Rule, Stage};
use crate::{Error, Problem};

/// Bounds a cube by the [affine form](AffineForms) of the function, and shrinks it to where the plane
/// below that form is no higher than the upper bound. It offers no upper bound.
///
/// It is of second order without derivatives, and stays tight along a recurrence.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct AffineBound;

/// Every value has a term for each variable.
const MAX_DIMENSION: usize = 64;

impl Stage for AffineBound {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const REASON: Reason = Reason::Affine;

    fn applies_to(&self, problem: &Problem) -> bool {
        problem.dimension() <= MAX_DIMENSION
    }

    #[inline(always)]
    fn run<V: Vector>(&self, problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let (formula, zero) = (problem.formula()?, V::splat(0.0));
        let mut forms = AffineForms::<V>::new(formula, [formula.root()])?;
        let mut edges = vec![Interval::entire(); batch.dimension()];
        for row in (0..batch.len()).step_by(V::LEN) {
            for (axis, edge) in edges.iter_mut().enumerate() {
                *edge = batch.edge(row, axis);
            }
            let value = &forms.enclose(&edges)?[0];
            let doubt = value.rest().width();
            batch.raise(row, with_margin(value.range().lo(), doubt));

            // The plane is least at a corner, and rises from there along each axis.
            let mut least = value.rest().lo();
            for (&edge, &slope) in edges.iter().zip(value.slopes()) {
                least = least.add_down((edge - Interval::point(edge.midpoint())).scale(slope).lo());
            }
            // At a minimiser it has risen by no more than this, on any one axis too.
            let slack = V::splat(batch.upper_bound())
                .sub_up(with_margin(least, doubt))
                .max(zero);
            for (axis, (&edge, &slope)) in edges.iter().zip(value.slopes()).enumerate() {
                let distance = slack.div_up(slope.abs());
                let lo = V::select(slope.lt(zero), edge.hi().sub_down(distance), edge.lo());
                let hi = V::select(slope.gt(zero), edge.lo().add_up(distance), edge.hi());
                batch.shrink(row, axis, Interval::between(lo, hi));
            }
        }
        Ok(())
    }
}

/// A little less than `bound`, whose form has a rest of width `doubt`. Narrower operands do not always
/// give a narrower form, so a checker that rounds more tightly may still fall short of the bound itself.
#[inline(always)]
fn with_margin<V: Vector>(bound: V, doubt: V) -> V {
    bound.sub_down((V::splat(1e-3) * doubt).min(V::splat(1e-9) * bound.abs()))
}
