//! A problem's value and derivatives at one point, in any arithmetic.

use nalgebra::{DMatrix, DVector, Dyn, U1, VecStorage};

use super::enclosure::Order;
use super::problem::Problem;
use crate::arithmetic::{Interval, Number, check_environment};
use crate::error::Error;
use crate::expression::Tape;

/// The most entries that a dense matrix or tensor of derivatives may have.
const MAX_DENSE_ENTRIES: usize = 1 << 27;

/// With intervals, a result encloses the derivative wherever the function is smooth on the box.
/// With floats, a result where the function is not defined means nothing, and is usually NaN.
/// Each method also fails at the [deadline](crate::Deadline), and in a floating-point mode that the
/// number [refuses](Number::ENCLOSES).
impl Problem {
    /// The value at `point`.
    ///
    /// # Errors
    /// If `point` has the wrong dimension.
    pub fn value<T: Number>(&self, point: &[T]) -> Result<T, Error> {
        self.check_point(point)?;
        let mut value = zero();
        self.value_tape()?
            .tape
            .evaluate_numbers(point, |_, result| value = result)?;
        Ok(value)
    }

    /// The gradient at `point`.
    ///
    /// # Errors
    /// If `point` has the wrong dimension.
    pub fn gradient<T: Number>(&self, point: &[T]) -> Result<DVector<T>, Error> {
        self.check_point(point)?;
        let compiled = self.tape(Order::First)?;
        let mut gradient = vec![zero(); point.len()];
        compiled.tape.evaluate_numbers(point, |output, result| {
            if let Some(entry) = gradient.get_mut(compiled.columns[output] as usize) {
                *entry = result;
            }
        })?;
        let rows = Dyn(gradient.len());
        Ok(DVector::from_data(VecStorage::new(rows, U1, gradient)))
    }

    /// The Hessian at `point`.
    ///
    /// # Errors
    /// If `point` has the wrong dimension, or the Hessian is too large to build.
    pub fn hessian<T: Number>(&self, point: &[T]) -> Result<DMatrix<T>, Error> {
        self.symmetric_matrix(point, |tape, output| tape.evaluate_numbers(point, output))
    }

    /// The third derivatives at `point`: matrix k is the derivative of the Hessian along axis k.
    ///
    /// # Errors
    /// If `point` has the wrong dimension, or the derivatives are too large to build.
    pub fn third_derivatives<T: Number>(&self, point: &[T]) -> Result<Vec<DMatrix<T>>, Error> {
        let n = self.dense_dimension(point, 3)?;
        let tape = &self.tape(Order::Third)?.tape;
        let mut tensor = vec![zeros(n); n];
        tape.evaluate_numbers(point, |output, result| {
            let [i, j, k] = tape.outputs()[output].map(|axis| axis as usize);
            for (a, b, c) in [(i, j, k), (j, k, i), (k, i, j)] {
                (tensor[a][(b, c)], tensor[a][(c, b)]) = (result.clone(), result.clone());
            }
        })?;
        Ok(tensor)
    }

    /// The residuals r at `point` and the constant c, of a function that is c + |r|².
    ///
    /// # Errors
    /// If `point` has the wrong dimension, or the function has no [residuals](Self::residuals).
    pub fn residuals_at<T: Number>(&self, point: &[T]) -> Result<(Vec<T>, T), Error> {
        self.check_point(point)?;
        let squares = self.least_squares()?.ok_or(Error::NotASumOfSquares)?;
        let (mut residuals, mut constant) = (vec![zero(); squares.count()], zero());
        let tape = &squares.residuals.tape;
        tape.evaluate_numbers(point, |output, result| {
            *residuals.get_mut(output).unwrap_or(&mut constant) = result;
        })?;
        Ok((residuals, constant))
    }

    /// The Hessian, from the outputs that `run` draws from its tape.
    pub(super) fn symmetric_matrix<T: Number>(
        &self,
        point: &[T],
        run: impl FnOnce(&Tape, &mut dyn FnMut(usize, T)) -> Result<(), Error>,
    ) -> Result<DMatrix<T>, Error> {
        let n = self.dense_dimension(point, 2)?;
        let tape = &self.tape(Order::Second)?.tape;
        let mut matrix = zeros(n);
        run(tape, &mut |output, result| {
            let [i, j, _] = tape.outputs()[output].map(|axis| axis as usize);
            (matrix[(i, j)], matrix[(j, i)]) = (result.clone(), result);
        })?;
        Ok(matrix)
    }

    fn check_point<T: Number>(&self, point: &[T]) -> Result<(), Error> {
        if T::ENCLOSES {
            check_environment()?;
        }
        Error::check_dimension(self.dimension(), point.len())
    }

    fn dense_dimension<T: Number>(&self, point: &[T], order: u32) -> Result<usize, Error> {
        self.check_point(point)?;
        if point.len().saturating_pow(order) > MAX_DENSE_ENTRIES {
            return Err(Error::TooLarge {
                what: "entries in its dense derivatives",
                limit: MAX_DENSE_ENTRIES,
            });
        }
        Ok(point.len())
    }
}

fn zero<T: Number>() -> T {
    T::from_constant(Interval::point(0.0))
}

/// An n × n matrix of zeros. nalgebra's own constructors would ask more of the type.
fn zeros<T: Number>(n: usize) -> DMatrix<T> {
    DMatrix::from_data(VecStorage::new(Dyn(n), Dyn(n), vec![zero(); n * n]))
}
