//! Where to split, and when not to.

use super::dense::finite_or_zero;
use crate::arithmetic::{Interval, Table, Vector};
use crate::rule::{Batch, Guarantee, Quantity, Rule, Stage};
use crate::{Error, Problem};

/// Splits the edge whose width times the size of its derivative is largest, without starving any.
///
/// It retires a cube whose bound is already as good as rounding allows. It raises no bound.
#[derive(Clone, Copy, Debug, Default, Rule)]
pub struct SmearSplit;

/// An edge is split out of turn once it is this much wider than the chosen one, relative to the domain.
const STARVATION: f64 = 64.0;

impl Stage for SmearSplit {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const NEEDS: &'static [Quantity] = &[Quantity::SampleValue, Quantity::Gradient];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let (n, zero, half) = (batch.dimension(), V::splat(0.0), V::splat(0.5));
        let tolerance_per_axis = V::splat(batch.tolerance() / (16 * n) as f64);
        let mut choices = Table::new(2, batch.len());
        for row in (0..batch.len()).step_by(V::LEN) {
            let noise = batch.sample_value::<V>(row).width();
            // A sample that overflows says nothing of the rounding elsewhere in its cube.
            let negligible = tolerance_per_axis.max(finite_or_zero(noise) / V::splat(16.0));
            // The axis of the largest smear, and the widest axis that matters, each with its share.
            let (mut best, mut best_smear, mut best_share) = (V::splat(-1.0), V::splat(-1.0), zero);
            let (mut widest, mut widest_share, mut extent) = (V::splat(-1.0), V::splat(-1.0), zero);
            for axis in 0..n {
                let (edge, range) = (batch.edge::<V>(row, axis), batch.domain().edges()[axis]);
                let slope = batch.gradient::<V>(row, axis);
                let (radius, middle) = (half * edge.hi() - half * edge.lo(), edge.midpoint());
                let share =
                    radius / V::splat((0.5 * range.hi() - 0.5 * range.lo()).max(f64::MIN_POSITIVE));
                let smear = slope.magnitude() * radius;
                let matters = edge.lo().lt(middle) & middle.lt(edge.hi()) & !smear.le(negligible);
                let is_best = matters
                    & (smear.gt(best_smear) | smear.eq_lanes(best_smear) & share.gt(best_share));
                let (is_widest, index) = (matters & share.gt(widest_share), V::splat(axis as f64));
                best = V::select(is_best, index, best);
                best_smear = V::select(is_best, smear, best_smear);
                best_share = V::select(is_best, share, best_share);
                widest = V::select(is_widest, index, widest);
                widest_share = V::select(is_widest, share, widest_share);
                extent = extent.max(share);
            }
            // An infinite smear says nothing of how much a split would gain.
            let is_starved = best_smear.gt(V::splat(f64::MAX))
                | widest_share.gt(best_share * V::splat(STARVATION));
            choices.store(row, 0, V::select(is_starved, widest, best));
            choices.store(row, 1, extent);
        }
        for row in 0..batch.len() {
            let axis = choices.get(row, 0);
            // With no axis left that matters, only a smooth function still gains from a smaller cube.
            let is_exhausted = axis < 0.0
                && !batch
                    .enclosures(Quantity::Gradient)
                    .regularity(row)
                    .is_lipschitz();
            if is_exhausted && !batch.cube(row).has_shrunk()
                || is_lost_in_rounding(batch, row, choices.get(row, 1))
            {
                batch.cube(row).retire();
            } else if axis >= 0.0 {
                let at = split_point(batch.edge(row, axis as usize));
                batch.cube(row).split_at(axis as usize, at);
            }
        }
        Ok(())
    }
}

/// Whether the cube's bound is as near to the value at its sample as rounding lets it come, while
/// that value is too uncertain to be settled. `extent` is its widest share of the domain.
#[inline(always)]
fn is_lost_in_rounding(batch: &mut Batch, row: usize, extent: f64) -> bool {
    let value = batch.sample_value::<f64>(row);
    let regularity = batch.enclosures(Quantity::SampleValue).regularity(row);
    let noise = value.hi() - value.lo();
    // A sample that lowers the upper bound lowers the cutoff with it.
    let cutoff = batch.cutoff().min(value.hi() - batch.tolerance());
    let is_lost = value.lo() < cutoff
        && if noise.is_finite() {
            batch.bound::<f64>(row) >= value.lo() - 2.0 * noise
        } else {
            is_lost_in_overflow(batch, row, value.lo())
        };
    // A large cube may still have parts in which the function is tame.
    is_lost
        && !regularity.is_defined_nowhere()
        && (extent < 1e-6 || batch.cube(row).depth() as usize > 16 * batch.dimension() + 16)
}

/// Whether the overflow at a sample whose value is at least `floor` spoils all of its cube. Another
/// part of the cube may be tame, and hold the minimiser.
fn is_lost_in_overflow(batch: &mut Batch, row: usize, floor: f64) -> bool {
    if floor.is_finite() {
        // No part of the cube has a bound much below the sample's, so none can hide a tame dip.
        return batch.bound::<f64>(row) >= floor - (1e-9 * floor.abs()).max(batch.tolerance());
    }
    // Bounds tell no parts apart here, so a search that has no point yet must not stay long.
    let is_speck = |edge: Interval| edge.width() <= 1e-12 * edge.magnitude().max(1.0);
    batch.upper_bound() == f64::INFINITY || batch.cube(row).edges().all(is_speck)
}

/// The middle of `edge`, or a point that halves its orders of magnitude if it spans very many.
#[inline(always)]
fn split_point(edge: Interval) -> f64 {
    let (near, far) = (edge.abs().lo().max(1.0), edge.magnitude());
    if far > 1e15 * near {
        (near.sqrt() * far.sqrt()).copysign(edge.lo() + edge.hi())
    } else {
        edge.midpoint()
    }
}
