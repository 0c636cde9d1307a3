//! Enclosures of a problem and its derivatives over many boxes at once.

use super::problem::{Compiled, Problem, packed};
use crate::arithmetic::{Interval, Table, Vector, rows_in};
use crate::error::Error;
use crate::expression::Regularity;

/// The order of a derivative, or of the Lipschitz constant that bounds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The gradient, and L1.
    First = 1,
    /// The Hessian, and L2.
    Second = 2,
    /// The third derivatives, and L3.
    Third = 3,
}

/// Enclosures over each of several boxes or points.
///
/// They hold on the part of the box where the function is defined. A derivative that may not exist
/// is the whole line, except that at a kink the gradient encloses every slope on either side.
/// The default knows nothing: each of its enclosures is the whole line.
#[derive(Clone, Debug, Default)]
pub struct Enclosures {
    table: Table,
    regularity: Vec<Regularity>,
    /// The entries in one row of a Jacobian.
    dimension: usize,
}

impl Enclosures {
    /// The value, in the rows from `row` on. It comes with the gradient, but not with the Hessian.
    #[must_use]
    #[inline(always)]
    pub fn value<V: Vector>(&self, row: usize) -> Interval<V> {
        self.entry(row, self.last_entry())
    }

    /// One entry of the gradient, in the rows from `row` on.
    #[must_use]
    #[inline(always)]
    pub fn gradient<V: Vector>(&self, row: usize, axis: usize) -> Interval<V> {
        self.entry(row, axis)
    }

    /// One entry of the Hessian, in the rows from `row` on.
    #[must_use]
    #[inline(always)]
    pub fn hessian<V: Vector>(&self, row: usize, i: usize, j: usize) -> Interval<V> {
        self.entry(row, packed(i, j))
    }

    /// What is known of the function on the box of `row`.
    #[must_use]
    #[inline]
    pub fn regularity(&self, row: usize) -> Regularity {
        self.regularity
            .get(row)
            .copied()
            .unwrap_or(Regularity::UNKNOWN)
    }

    /// Residual k, in the rows from `row` on.
    #[must_use]
    #[inline(always)]
    pub fn residual<V: Vector>(&self, row: usize, k: usize) -> Interval<V> {
        self.entry(row, k)
    }

    /// The derivative of residual k along `axis`, in the rows from `row` on.
    #[must_use]
    #[inline(always)]
    pub fn jacobian<V: Vector>(&self, row: usize, k: usize, axis: usize) -> Interval<V> {
        self.entry(row, k * self.dimension + axis)
    }

    /// The number of residuals, of which these are the enclosures.
    #[must_use]
    #[inline]
    pub fn residuals(&self) -> usize {
        self.last_entry()
    }

    #[inline(always)]
    fn last_entry(&self) -> usize {
        (self.table.columns() / 2).saturating_sub(1)
    }

    #[inline(always)]
    fn entry<V: Vector>(&self, row: usize, entry: usize) -> Interval<V> {
        if self.table.columns() == 0 {
            std::hint::cold_path();
            return Interval::entire();
        }
        self.table.load_interval(row, entry)
    }

    /// Runs `compiled` on `inputs`. Of the `entries`, those that it has no output for are zero.
    fn compute(
        &mut self,
        compiled: &Compiled,
        entries: usize,
        inputs: (&Table, bool),
    ) -> Result<(), Error> {
        self.table.reset(2 * entries, inputs.0.rows());
        if compiled.columns.len() < entries {
            self.table.fill(0.0);
        }
        compiled.tape.enclose_rows(
            inputs,
            &compiled.columns,
            &mut self.table,
            &mut self.regularity,
        )
    }

    /// As [`Table::compact`].
    pub(crate) fn compact(&mut self, moves: &[(usize, usize)], rows: usize) {
        self.table.compact(moves, rows);
        for &(from, to) in moves {
            self.regularity[to] = self.regularity[from];
        }
        self.regularity.truncate(rows);
    }

    /// Forgets all that is known of the rows in `lanes`, from `row` on.
    #[inline(always)]
    pub(crate) fn forget<V: Vector>(&mut self, row: usize, lanes: V::Mask) {
        for entry in 0..self.table.columns() / 2 {
            let old = self.table.load_interval::<V>(row, entry);
            let new = Interval::select(lanes, Interval::entire(), old);
            self.table.store_interval(row, entry, new);
        }
        for row in rows_in(lanes, row) {
            if let Some(regularity) = self.regularity.get_mut(row) {
                *regularity = Regularity::UNKNOWN;
            }
        }
    }

    /// Widens to the whole line each derivative of `order` that may not exist.
    fn forget_singular(&mut self, order: Order, dimension: usize) {
        for (row, regularity) in self
            .regularity
            .iter()
            .enumerate()
            .filter(|(_, r)| !r.is_smooth())
        {
            for i in 0..dimension {
                if order == Order::First && !regularity.is_lipschitz_along(i) {
                    self.table.store_interval::<f64>(row, i, Interval::entire());
                } else if order == Order::Second && !regularity.is_smooth_along(i) {
                    for j in 0..dimension {
                        self.table
                            .store_interval::<f64>(row, packed(i, j), Interval::entire());
                    }
                }
            }
        }
    }
}

impl Problem {
    /// An enclosure of the values on `cube`, and what is known of the function there.
    ///
    /// # Errors
    /// If `cube` has the wrong dimension.
    pub fn enclose(&self, cube: &[Interval]) -> Result<(Interval, Regularity), Error> {
        let mut enclosures = Enclosures::default();
        self.enclose_rows(None, (&self.one_cube(cube)?, false), &mut enclosures)?;
        Ok((enclosures.value(0), enclosures.regularity(0)))
    }

    /// Writes into `enclosures` the [value](Enclosures::value) on each row of `boxes`, which has an
    /// interval column for each variable. This is [`enclose`](Self::enclose) on SIMD lanes.
    ///
    /// # Errors
    /// If the boxes have the wrong dimension.
    pub fn enclose_boxes(&self, boxes: &Table, enclosures: &mut Enclosures) -> Result<(), Error> {
        self.enclose_rows(None, (boxes, false), enclosures)
    }

    /// The number of residuals, if the formula is a constant plus positive multiples of squares.
    ///
    /// It is `None` too if their Jacobian would have millions of entries.
    #[must_use]
    pub fn residuals(&self) -> Option<usize> {
        Some(self.least_squares().ok()??.count())
    }

    /// Encloses the residuals followed by the constant term, or else their Jacobian.
    pub(crate) fn enclose_residuals(
        &self,
        is_jacobian: bool,
        inputs: (&Table, bool),
        enclosures: &mut Enclosures,
    ) -> Result<(), Error> {
        let squares = self.least_squares()?.ok_or(Error::NotASumOfSquares)?;
        let count = squares.count();
        self.check_inputs(inputs)?;
        enclosures.dimension = self.dimension();
        if is_jacobian {
            enclosures.compute(&squares.jacobian, count * self.dimension(), inputs)
        } else {
            enclosures.compute(&squares.residuals, count + 1, inputs)
        }
    }

    fn check_inputs(&self, (inputs, are_points): (&Table, bool)) -> Result<(), Error> {
        Error::check_dimension(
            self.dimension(),
            inputs.columns() / if are_points { 1 } else { 2 },
        )
    }

    pub(crate) fn tape(&self, order: Order) -> Result<&Compiled, Error> {
        self.derivative_tape(order as usize)
    }

    /// Encloses the value, or the gradient or Hessian, over each row of `inputs`.
    ///
    /// The rows are boxes, or points if `are_points`.
    pub(crate) fn enclose_rows(
        &self,
        order: Option<Order>,
        (inputs, are_points): (&Table, bool),
        enclosures: &mut Enclosures,
    ) -> Result<(), Error> {
        let n = self.dimension();
        self.check_inputs((inputs, are_points))?;
        let (compiled, entries) = match order {
            None => (self.value_tape()?, 1),
            Some(Order::First) => (self.tape(Order::First)?, n + 1),
            Some(_) => (self.tape(Order::Second)?, n * (n + 1) / 2),
        };
        enclosures.compute(compiled, entries, (inputs, are_points))?;
        if let Some(order) = order {
            enclosures.forget_singular(order, n);
        }
        Ok(())
    }
}
