//! A problem's value and derivatives at one point, in any scalar.

use nalgebra::{DMatrix, DVector};

use super::enclosure::Order;
use super::problem::Problem;
use crate::arithmetic::{Interval, Scalar, check_environment};
use crate::error::Error;
use crate::expression::Tape;

/// The most entries that a dense matrix or tensor of derivatives may have.
const MAX_DENSE_ENTRIES: usize = 1 << 27;

/// With intervals, a result encloses the derivative wherever the function is smooth on the box.
/// With floats, a result where the function is not defined means nothing, and is usually NaN.
impl Problem {
    /// The value at `point`.
    ///
    /// # Errors
    /// If `point` has the wrong dimension.
    pub fn value<T: Scalar>(&self, point: &[T]) -> Result<T, Error> {
        self.check_point(point)?;
        let mut value = zero();
        self.value_tape()?
            .tape
            .evaluate(point, |_, result| value = result)?;
        Ok(value)
    }

    /// The gradient at `point`.
    ///
    /// # Errors
    /// If `point` has the wrong dimension.
    pub fn gradient<T: Scalar>(&self, point: &[T]) -> Result<DVector<T>, Error> {
        self.check_point(point)?;
        let compiled = self.tape(Order::First)?;
        let mut gradient = DVector::from_element(point.len(), zero());
        compiled.tape.evaluate(point, |output, result| {
            if let Some(entry) = gradient.get_mut(compiled.columns[output] as usize) {
                *entry = result;
            }
        })?;
        Ok(gradient)
    }

    /// The Hessian at `point`.
    ///
    /// # Errors
    /// If `point` has the wrong dimension, or the Hessian is too large to build.
    pub fn hessian<T: Scalar>(&self, point: &[T]) -> Result<DMatrix<T>, Error> {
        self.symmetric_matrix(point, |tape, output| tape.evaluate(point, output))
    }

    /// The third derivatives at `point`: matrix k is the derivative of the Hessian along axis k.
    ///
    /// # Errors
    /// If `point` has the wrong dimension, or the derivatives are too large to build.
    pub fn third_derivatives<T: Scalar>(&self, point: &[T]) -> Result<Vec<DMatrix<T>>, Error> {
        let n = self.dense_dimension(point, 3)?;
        let tape = &self.tape(Order::Third)?.tape;
        let mut tensor = vec![DMatrix::from_element(n, n, zero()); n];
        tape.evaluate(point, |output, result| {
            let [i, j, k] = tape.outputs()[output].map(|axis| axis as usize);
            for (a, b, c) in [(i, j, k), (j, k, i), (k, i, j)] {
                (tensor[a][(b, c)], tensor[a][(c, b)]) = (result, result);
            }
        })?;
        Ok(tensor)
    }

    /// The Hessian, from the outputs that `run` draws from its tape.
    pub(super) fn symmetric_matrix<T: Scalar>(
        &self,
        point: &[T],
        run: impl FnOnce(&Tape, &mut dyn FnMut(usize, T)) -> Result<(), Error>,
    ) -> Result<DMatrix<T>, Error> {
        let n = self.dense_dimension(point, 2)?;
        let tape = &self.tape(Order::Second)?.tape;
        let mut matrix = DMatrix::from_element(n, n, zero());
        run(tape, &mut |output, result| {
            let [i, j, _] = tape.outputs()[output].map(|axis| axis as usize);
            (matrix[(i, j)], matrix[(j, i)]) = (result, result);
        })?;
        Ok(matrix)
    }

    fn check_point<T: Scalar>(&self, point: &[T]) -> Result<(), Error> {
        if T::ENCLOSES {
            check_environment()?;
        }
        Error::check_dimension(self.dimension(), point.len())
    }

    fn dense_dimension<T: Scalar>(&self, point: &[T], order: u32) -> Result<usize, Error> {
        self.check_point(point)?;
        if point.len().saturating_pow(order) > MAX_DENSE_ENTRIES {
            return Err(Error::TooLarge {
                what: "entries in its dense derivatives",
                limit: MAX_DENSE_ENTRIES,
            })?;
        }
        Ok(point.len())
    }
}

fn zero<T: Scalar>() -> T {
    T::constant(0.0, Interval::point(0.0))
}
