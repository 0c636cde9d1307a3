//! Forward and backward propagation of intervals over a formula.

use super::projection;
use super::steps::{Formula, Step};
use crate::arithmetic::{Interval, Mask, Vector};
use crate::deadline::Pulse;
use crate::error::Error;

/// Shrinks boxes to where a formula is defined and has a value in a given range, with one box in each
/// lane of `V`. It is rigorous under rounding.
///
/// ```
/// use qbnb_core::Problem;
/// use qbnb_core::arithmetic::Interval;
/// use qbnb_core::formula::Propagator;
///
/// let problem = Problem::trace(vec![-9.0..=9.0; 2], |x| x[0].sqrt() + x[1] * x[1])?;
/// let mut edges = problem.domain().edges().to_vec();
/// let at_most_one = Interval::new(f64::NEG_INFINITY, 1.0).unwrap();
/// let is_empty = Propagator::new(problem.formula()?).narrow(&mut edges, at_most_one)?;
/// assert!(!is_empty);
/// assert_eq!(edges, [Interval::between(0.0, 1.0), Interval::between(-1.0, 1.0)]);
/// # Ok::<(), qbnb_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Propagator<'a, V: Vector = f64> {
    formula: &'a Formula,
    /// What is known of each step, at the points that are sought.
    ranges: Vec<Interval<V>>,
    /// For each step, the lanes in which that is more than its operands tell.
    is_cut: Vec<V::Mask>,
    is_empty: V::Mask,
    pulse: Pulse,
}

impl<'a, V: Vector> Propagator<'a, V> {
    /// Scratch space for `formula`, which serves any number of boxes.
    #[must_use]
    #[inline(always)]
    pub fn new(formula: &'a Formula) -> Self {
        Self {
            formula,
            ranges: Vec::with_capacity(formula.steps().len()),
            is_cut: Vec::with_capacity(formula.steps().len()),
            is_empty: nowhere::<V>(),
            pulse: Pulse::new(),
        }
    }

    /// One pass each way. It keeps every point of `edges` at which the formula is defined and its
    /// value is `allowed`, and returns the lanes that it proves to have none.
    ///
    /// # Errors
    /// If `edges` has the wrong dimension, or at the [deadline](crate::Deadline).
    #[inline(always)]
    pub fn narrow(
        &mut self,
        edges: &mut [Interval<V>],
        allowed: Interval<V>,
    ) -> Result<V::Mask, Error> {
        let formula = self.formula;
        Error::check_dimension(formula.dimension(), edges.len())?;
        self.forward(edges)?;
        self.cut(formula.root(), allowed);
        for constraint in formula.constraints() {
            self.cut(constraint.step(), Interval::splat(constraint.range()));
        }
        self.backward(edges)?;
        Ok(self.is_empty)
    }

    #[inline(always)]
    fn forward(&mut self, edges: &[Interval<V>]) -> Result<(), Error> {
        let ranges = &mut self.ranges;
        ranges.clear();
        for &step in self.formula.steps() {
            self.pulse.beat()?;
            ranges.push(match step {
                Step::Variable(axis) => edges[axis],
                Step::Constant(value) => Interval::splat(value),
                Step::Unary(operation, a) => operation.enclose(ranges[a]),
                Step::Binary(operation, a, b) => operation.enclose(ranges[a], ranges[b]),
            });
        }
        self.is_empty = nowhere::<V>();
        self.is_cut.clear();
        self.is_cut.resize(ranges.len(), nowhere::<V>());
        Ok(())
    }

    /// Every step that reads another comes after it, so each has had all its cuts when it is reached.
    #[inline(always)]
    fn backward(&mut self, edges: &mut [Interval<V>]) -> Result<(), Error> {
        let steps = self.formula.steps();
        for (index, &step) in steps.iter().enumerate().rev() {
            self.pulse.beat()?;
            let (result, lanes) = (self.ranges[index], self.is_cut[index] & !self.is_empty);
            if !lanes.any() {
                continue;
            }
            for (place, operand) in step.operands().enumerate() {
                let range = self.ranges[operand];
                let kept = match step {
                    _ if matches!(steps[operand], Step::Constant(_)) => continue,
                    Step::Variable(_) | Step::Constant(_) => continue,
                    Step::Unary(operation, _) => projection::operand(operation, range, result),
                    Step::Binary(operation, a, b) => {
                        let other = self.ranges[if place == 0 { b } else { a }];
                        projection::one_of_two(operation, place == 0, [range, other], result)
                    }
                };
                // What a lane gets must not depend on whether its neighbours were cut.
                self.cut(operand, Interval::select(lanes, kept, range));
            }
            if let Step::Variable(axis) = step {
                edges[axis] = Interval::select(lanes, result, edges[axis]);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn cut(&mut self, step: usize, kept: Interval<V>) {
        let range = self.ranges[step];
        self.is_empty = self.is_empty | kept.lo().gt(range.hi()) | kept.hi().lt(range.lo());
        self.is_cut[step] = self.is_cut[step] | kept.lo().gt(range.lo()) | kept.hi().lt(range.hi());
        self.ranges[step] = range.meet(kept);
    }
}

#[inline(always)]
fn nowhere<V: Vector>() -> V::Mask {
    V::splat(0.0).lt(V::splat(0.0))
}
