//! Skips the second-order stages on cubes that are too large for them.

use crate::Error;
use crate::arithmetic::Vector;
use crate::objective::{Enclosable, Problem};
use crate::rule::{Batch, Cube, Guarantee, Inner, Quantity, Rule, Stage};

/// Runs a rule that reads the interval Hessian only on cubes where that is likely to pay.
///
/// Where the width of the Hessian loses more than the earlier rules did, the cube's descendants go
/// without the rule until they should have shrunk enough.
#[derive(Clone, Copy, Debug, Default)]
pub struct Paced<R>(pub R);

/// The ratio of the two losses up to which the rule is tried at every split.
const TOLERATED_RATIO: f64 = 1.5;
/// The splits to skip, for each axis and each doubling of the ratio, and the most for each axis.
const PAUSE_PER_DOUBLING: f64 = 0.75;
const LONGEST_PAUSE: f64 = 1.5;

impl<O: Enclosable + ?Sized, R: Rule<O>> Rule<O> for Paced<R> {
    fn wraps() -> Option<Inner<Self, impl Rule<O>>> {
        Some(Inner::at(|rule| &rule.0, |rule| &mut rule.0))
    }

    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.alone(|batch| self.bound_batch(objective, batch))
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        batch.unless_paused(|batch| {
            SetPauses.bound_batch(objective, batch)?;
            self.0.bound_batch(objective, batch)
        })
    }
}

/// Pauses each cube by how far its loss ratio is from the tolerated one. It raises no bound.
#[derive(Clone, Rule)]
struct SetPauses;

impl Stage for SetPauses {
    const GUARANTEE: Guarantee = Guarantee::Proved;
    const SEPARATES: bool = true;
    const NEEDS: &'static [Quantity] = &[Quantity::Hessian, Quantity::SampleValue];

    #[inline(always)]
    fn run<V: Vector>(&self, _: &Problem, batch: &mut Batch) -> Result<(), Error> {
        let mut ratios = vec![0.0; V::LEN];
        for first in (0..batch.len()).step_by(V::LEN) {
            loss_ratio::<V>(batch, first).store(&mut ratios);
            for (row, &ratio) in (first..batch.len()).zip(&ratios) {
                let splits = pause_per_axis(ratio) * batch.dimension() as f64;
                batch.cube(row).pause(splits as u32);
            }
        }
        Ok(())
    }
}

/// What the width of the Hessian costs a Taylor bound, over what the bound so far has lost.
#[inline(always)]
fn loss_ratio<V: Vector>(batch: &Batch, row: usize) -> V {
    let mut loss = V::splat(0.0);
    for i in 0..batch.dimension() {
        let reach = batch.offsets::<V>(row, i).magnitude();
        for j in 0..=i {
            let width = batch.hessian::<V>(row, i, j).width();
            let weight = V::splat(if i == j { 0.25 } else { 0.5 });
            let area = reach * batch.offsets::<V>(row, j).magnitude() * weight;
            loss = loss + V::select(area.gt(V::splat(0.0)), width * area, area);
        }
    }
    loss / (batch.sample_value::<V>(row).lo() - batch.bound(row))
}

#[inline]
fn pause_per_axis(loss_ratio: f64) -> f64 {
    let excess = loss_ratio / TOLERATED_RATIO;
    let excess = if excess.is_nan() {
        f64::MAX
    } else {
        excess.clamp(1.0, f64::MAX)
    };
    // The bits of a float are a rough logarithm, and the same one on every machine.
    let doublings = (excess.to_bits() - 1.0_f64.to_bits()) as f64 * f64::EPSILON;
    (PAUSE_PER_DOUBLING * doublings).min(LONGEST_PAUSE)
}
