//! A [`Problem`] as an objective with every capability.

use nalgebra::DMatrix;

use super::enclosure::Order;
use super::isolation::isolate;
use super::point_value::enclose_at;
use super::problem::Problem;
use super::traits::{Differentiable, Enclosable, Objective, Part, TwiceDifferentiable};
use super::undefined::find_undefined_point;
use crate::arithmetic::{Interval, Table};
use crate::domain::Domain;
use crate::error::Error;
use crate::expression::{Constants, Summand, separate};

impl Problem {
    /// As [`Objective::parts`], with the cause if separating is broken off.
    pub(crate) fn separate(&self, constants: Constants) -> Result<Option<Vec<Part<Self>>>, Error> {
        let Some(summands) = separate(self.traced(), constants)? else {
            return Ok(None);
        };
        let part = |summand: Summand| Part {
            objective: Self::from_expression(
                summand.expression,
                self.domain().project(&summand.axes),
            ),
            axes: summand.axes,
            has_enclosed_constants: summand.has_enclosed_constants,
        };
        Ok(Some(summands.into_iter().map(part).collect()))
    }
}

impl Objective for Problem {
    fn domain(&self) -> &Domain {
        Problem::domain(self)
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        let (points, mut values) = (self.one_point(point)?, Table::new(1, 1));
        self.evaluate_rows(&points, &mut values)?;
        Ok(values.get(0, 0))
    }

    fn evaluate_rows(&self, points: &Table, values: &mut Table) -> Result<(), Error> {
        Error::check_dimension(self.dimension(), points.columns())?;
        self.value_tape()?.tape.evaluate_rows(points, values)
    }

    /// Ignores `value`, and encloses the function at `point`.
    fn confirm(&self, point: &[f64], _: f64) -> Option<Interval> {
        enclose_at(self, point)
    }

    fn cost(&self) -> usize {
        self.traced().order.len()
    }

    fn lanes(&self) -> usize {
        8
    }

    fn fingerprint(&self) -> Vec<u8> {
        self.traced().fingerprint()
    }

    fn isolate(&self, cube: &[Interval]) -> Option<Vec<Interval>> {
        isolate(self, cube)
    }

    fn find_undefined_point(&self) -> Result<Option<Vec<f64>>, Error> {
        find_undefined_point(self)
    }

    fn built_bytes(&self) -> usize {
        self.derivative_bytes()
    }

    fn parts(&self) -> Option<Vec<Part<Self>>> {
        self.separate(Constants::Enclosed).ok()?
    }
}

impl Differentiable for Problem {
    fn evaluate_gradient(&self, point: &[f64], gradient: &mut [f64]) -> Result<f64, Error> {
        Error::check_dimension(self.dimension(), point.len())?;
        Error::check_dimension(self.dimension(), gradient.len())?;
        let compiled = self.tape(Order::First)?;
        let mut value = f64::NAN;
        gradient.fill(0.0);
        compiled.tape.evaluate_floats(point, |output, result| {
            *gradient
                .get_mut(compiled.columns[output] as usize)
                .unwrap_or(&mut value) = result;
        })?;
        Ok(value)
    }
}

impl TwiceDifferentiable for Problem {
    fn hessian_at(&self, point: &[f64]) -> Result<DMatrix<f64>, Error> {
        self.symmetric_matrix(point, |tape, output| tape.evaluate_floats(point, output))
    }
}

impl Enclosable for Problem {
    fn as_problem(&self) -> &Problem {
        self
    }
}
