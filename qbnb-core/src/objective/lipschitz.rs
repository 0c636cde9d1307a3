//! Lipschitz constants from intervals on Frobenius norms (section 6.1 of the paper).

use super::enclosure::Order;
use super::problem::Problem;
use crate::arithmetic::{Interval, Kernel, Table, Vector, dispatch};
use crate::deadline::Deadline;
use crate::error::Error;

/// Refinement stops once the constant is within this factor of a norm that it has seen.
const REFINED_SLACK: f64 = 1.02;
/// Refinement stops after about this many operations on intervals, or this many boxes.
const REFINEMENT_OPERATIONS: usize = 300_000_000;
const REFINEMENT_BOXES: usize = 200_000;
/// The boxes that are split in one round of refinement.
const ROUND: usize = 256;

/// A constant of order k bounds the Frobenius norm of the k-th derivatives, and so is a Lipschitz
/// constant of those of order k - 1. It is infinite where intervals cannot show that one exists.
impl Problem {
    /// The constant of `order` on the domain, from one interval evaluation.
    ///
    /// # Errors
    /// If the derivatives are too large to build.
    pub fn lipschitz(&self, order: Order) -> Result<f64, Error> {
        self.lipschitz_on(order, self.domain().edges())
    }

    /// The constant of `order` on `cube`, from one interval evaluation.
    ///
    /// # Errors
    /// If `cube` has the wrong dimension, or the derivatives are too large to build.
    pub fn lipschitz_on(&self, order: Order, cube: &[Interval]) -> Result<f64, Error> {
        Ok(self.lipschitz_rows(order, &self.one_cube(cube)?)?[0])
    }

    /// The constant of `order` on each row of `cubes`, which has an interval for each variable.
    ///
    /// # Errors
    /// If the cubes have the wrong dimension, or the derivatives are too large to build.
    pub fn lipschitz_rows(&self, order: Order, cubes: &Table) -> Result<Vec<f64>, Error> {
        Error::check_dimension(self.dimension(), cubes.columns() / 2)?;
        self.norms(order, (cubes, false))
    }

    /// The constant of `order` on the domain, tightened by subdivision.
    ///
    /// It splits the boxes with the largest norms until the result is within 2% of a norm attained
    /// at some point, or a fixed amount of work is spent.
    ///
    /// # Errors
    /// If the derivatives are too large to build.
    pub fn refined_lipschitz(&self, order: Order) -> Result<f64, Error> {
        let domain = self.domain().edges();
        let work = self.tape(order)?.tape.len() + 8 * domain.len();
        let mut remaining = (REFINEMENT_OPERATIONS / work).min(REFINEMENT_BOXES);
        // Sorted by norm, they cover every point at which the norm may pass `attained`.
        let mut boxes = vec![(self.lipschitz(order)?, domain.to_vec())];
        let mut attained = 0.0_f64;
        loop {
            let largest = boxes
                .last()
                .map_or(attained, |(norm, _)| norm.max(attained));
            let count = ROUND
                .max(boxes.len() / 8)
                .min(boxes.len())
                .min(remaining / 2);
            if largest <= REFINED_SLACK * attained || count == 0 {
                return Ok(largest);
            }
            Deadline::check_current()?;
            remaining -= 2 * count;
            let halves: Vec<_> = boxes
                .drain(boxes.len() - count..)
                .flat_map(|(_, cube)| halves(cube, domain))
                .collect();
            let (mut cubes, mut centres) = (
                Table::new(2 * domain.len(), 2 * count),
                Table::new(domain.len(), 2 * count),
            );
            for (row, half) in halves.iter().enumerate() {
                cubes.set_intervals(row, half.iter().copied());
                centres.set_row(row, half.iter().map(|edge| edge.midpoint()));
            }
            attained = self
                .norms(order, (&centres, true))?
                .into_iter()
                .fold(attained, f64::max);
            boxes.extend(self.norms(order, (&cubes, false))?.into_iter().zip(halves));
            boxes.retain(|&(norm, _)| norm > attained);
            boxes.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
    }

    fn norms(&self, order: Order, inputs: (&Table, bool)) -> Result<Vec<f64>, Error> {
        let tape = &self.tape(order)?.tape;
        let outputs = tape.outputs().len();
        let (mut entries, mut regularity) = (Table::new(2 * outputs, inputs.0.rows()), Vec::new());
        tape.enclose_rows(
            inputs,
            &(0..outputs as u32).collect::<Vec<_>>(),
            &mut entries,
            &mut regularity,
        )?;
        // The gradient's tape ends with the value, which is no part of the norm.
        let axes = &tape.outputs()[..outputs - usize::from(order == Order::First)];
        let norms = dispatch(Frobenius {
            entries: &entries,
            axes,
            order,
        });
        let exists = |row: usize| match order {
            Order::First => regularity[row].is_lipschitz(),
            _ => regularity[row].is_smooth(),
        };
        Ok((0..norms.rows())
            .map(|row| {
                if exists(row) {
                    norms.get(row, 0)
                } else {
                    f64::INFINITY
                }
            })
            .collect())
    }
}

/// The two halves of `cube` across the edge that is widest relative to the domain.
pub(super) fn halves(cube: Vec<Interval>, domain: &[Interval]) -> [Vec<Interval>; 2] {
    let share = |axis: usize| {
        cube[axis].width().min(f64::MAX) / domain[axis].width().clamp(f64::MIN_POSITIVE, f64::MAX)
    };
    let axis = (0..cube.len())
        .max_by(|&a, &b| share(a).total_cmp(&share(b)))
        .unwrap_or(0);
    let (edge, mut halves) = (cube[axis], [cube.clone(), cube]);
    halves[0][axis] = Interval::between(edge.lo(), edge.midpoint());
    halves[1][axis] = Interval::between(edge.midpoint(), edge.hi());
    halves
}

/// The Frobenius norm of a symmetric tensor, from its distinct entries, rounded up.
struct Frobenius<'a> {
    entries: &'a Table,
    axes: &'a [[u32; 3]],
    order: Order,
}

impl Kernel for Frobenius<'_> {
    type Output = Table;

    #[inline(always)]
    fn run<V: Vector>(self) -> Table {
        let mut norms = Table::new(1, self.entries.rows());
        for row in (0..norms.rows()).step_by(V::LEN) {
            let mut sum = V::splat(0.0);
            for (column, &[i, j, k]) in self.axes.iter().enumerate() {
                // An entry stands for each distinct ordering of its axes.
                let copies = match (self.order, i == j, j == k) {
                    (Order::First, ..) | (Order::Second, true, _) | (Order::Third, true, true) => {
                        1.0
                    }
                    (Order::Second, ..) => 2.0,
                    (Order::Third, false, false) => 6.0,
                    (Order::Third, ..) => 3.0,
                };
                let size = self.entries.load_interval::<V>(row, column).magnitude();
                sum = sum.add_up(size.mul_up(size).mul_up(V::splat(copies)));
            }
            norms.store(row, 0, sum.sqrt_up());
        }
        norms
    }
}
