//! Skips the second-order stages on cubes that are too large for them.

use super::stage::{MAX_SECOND_ORDER_DIMENSION, offsets, try_to_enclose};
use crate::arithmetic::{Kernel, Table, Vector, dispatch};
use crate::cube::{Batch, Cube, Quantity};
use crate::error::Error;
use crate::objective::{Enclosable, Problem};
use crate::rule::guarantee::Guarantee;
use crate::rule::traits::Rule;

/// Runs a rule that reads the interval Hessian only on cubes where that is likely to pay.
///
/// Where the width of the Hessian loses more than the earlier rules did, the cube's descendants go
/// without the rule until they should have shrunk enough. Only the rule's bounds are used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Paced<R>(pub R);

/// The ratio of the two losses up to which the rule is tried at every split.
const TOLERATED_RATIO: f64 = 1.5;
/// The splits to skip, for each axis and each doubling of the ratio, and the most for each axis.
const PAUSE_PER_DOUBLING: f64 = 0.75;
const LONGEST_PAUSE: f64 = 1.5;

impl<O: Enclosable + ?Sized, R: Rule<O>> Rule<O> for Paced<R> {
    fn bound(&self, objective: &O, cube: &mut Cube<'_>) -> Result<f64, Error> {
        cube.alone(|batch| self.bound_batch(objective, batch))
    }

    fn bound_batch(&self, objective: &O, batch: &mut Batch) -> Result<(), Error> {
        batch.unless_paused(|batch| {
            set_pauses(objective.as_problem(), batch)?;
            self.0.bound_batch(objective, batch)
        })
    }

    fn prepare(&mut self, objective: &O) -> Result<(), Error> {
        self.0.prepare(objective)
    }

    fn guarantee(&self) -> Guarantee {
        self.0.guarantee()
    }

    fn memo_name(&self) -> String {
        self.0.memo_name()
    }

    fn cross_check(&self, objective: &O, point: &[f64], lower_bound: f64) -> Result<(), Error> {
        self.0.cross_check(objective, point, lower_bound)
    }

    fn separates(&self) -> bool {
        self.0.separates()
    }
}

fn set_pauses(problem: &Problem, batch: &mut Batch) -> Result<(), Error> {
    if batch.dimension() > MAX_SECOND_ORDER_DIMENSION
        || !try_to_enclose(problem, batch, Quantity::Hessian)?
    {
        return Ok(());
    }
    batch.enclose(problem, Quantity::SampleValue)?;
    let ratios = dispatch(LossRatios(batch));
    for row in 0..batch.len() {
        let ratio = ratios.get(row, 0) / TOLERATED_RATIO;
        let ratio = if ratio.is_nan() {
            f64::MAX
        } else {
            ratio.clamp(1.0, f64::MAX)
        };
        // The bits of a float are a rough logarithm, and the same one on every machine.
        let doublings = (ratio.to_bits() - 1.0_f64.to_bits()) as f64 * f64::EPSILON;
        let splits = (PAUSE_PER_DOUBLING * doublings).min(LONGEST_PAUSE) * batch.dimension() as f64;
        batch.cube(row).pause(splits as u32);
    }
    Ok(())
}

/// What the width of the Hessian costs a Taylor bound, over what the bound so far has lost.
struct LossRatios<'a>(&'a Batch);

impl Kernel for LossRatios<'_> {
    type Output = Table;

    #[inline(always)]
    fn run<V: Vector>(self) -> Table {
        let Self(batch) = self;
        let mut ratios = Table::new(1, batch.len());
        for row in (0..batch.len()).step_by(V::LEN) {
            let mut loss = V::splat(0.0);
            for i in 0..batch.dimension() {
                let reach = offsets::<V>(batch, row, i).magnitude();
                for j in 0..=i {
                    let width = batch
                        .enclosures(Quantity::Hessian)
                        .hessian::<V>(row, i, j)
                        .width();
                    let area = reach
                        * offsets::<V>(batch, row, j).magnitude()
                        * V::splat(if i == j { 0.25 } else { 0.5 });
                    loss = loss + V::select(area.gt(V::splat(0.0)), width * area, area);
                }
            }
            let lost_so_far =
                batch.enclosures(Quantity::SampleValue).value::<V>(row).lo() - batch.bound(row);
            ratios.store(row, 0, loss / lost_so_far);
        }
        ratios
    }
}
