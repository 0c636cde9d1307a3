//! The capabilities of an objective. A rule names those that it needs as trait bounds.

use nalgebra::{DMatrix, DVector};

use super::problem::Problem;
use crate::arithmetic::{Interval, Table};
use crate::deadline::CallPulse;
use crate::domain::Domain;
use crate::error::Error;

/// A function on a box that can be evaluated.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not something that a solver can minimise",
    note = "pass `&name::problem(..)?` for a `#[problem]` function, or a `BlackBox` of a closure"
)]
pub trait Objective: Send + Sync {
    /// The box to search.
    fn domain(&self) -> &Domain;

    /// The value at `point`, or NaN where the function is not defined.
    ///
    /// # Errors
    /// If the evaluation fails, which ends the search.
    fn evaluate(&self, point: &[f64]) -> Result<f64, Error>;

    /// Writes the value at each row of `points` into the one column of `values`.
    ///
    /// # Errors
    /// As [`evaluate`](Self::evaluate). The values written until then are used.
    fn evaluate_rows(&self, points: &Table, values: &mut Table) -> Result<(), Error> {
        let mut point = Vec::with_capacity(points.columns());
        let mut pulse = CallPulse::new();
        for row in 0..points.rows() {
            pulse.beat()?;
            point.clear();
            point.extend(points.row(row));
            values.set(row, 0, self.evaluate(&point)?);
        }
        Ok(())
    }

    /// Checks `value` at `point` before it becomes the upper bound, and returns `None` to refuse it.
    ///
    /// The upper end of the interval is that bound. Its width is the rounding noise there, below
    /// which the search does not try to close the gap.
    fn confirm(&self, point: &[f64], value: f64) -> Option<Interval> {
        let _ = point;
        Interval::new(value - 2.0 * f64::EPSILON * value.abs(), value)
    }

    /// Roughly how many arithmetic operations an evaluation takes. It sizes the units of work.
    fn cost(&self) -> usize {
        100_000
    }

    /// How many points [`evaluate_rows`](Self::evaluate_rows) handles in the time of one.
    fn lanes(&self) -> usize {
        1
    }

    /// Bytes that tell this function from any other. A checkpoint is tied to them and to the domain.
    ///
    /// Without any, all that a resumed search can check is the value at its best point.
    fn fingerprint(&self) -> Vec<u8> {
        Vec::new()
    }

    /// A box around `cube` that is proved to hold exactly one local minimiser on the domain.
    fn isolate(&self, cube: &[Interval]) -> Option<Vec<Interval>> {
        let _ = cube;
        None
    }

    /// A point of the domain at which the function is undefined, if a brief look finds one.
    ///
    /// # Errors
    /// If an evaluation fails.
    fn find_undefined_point(&self) -> Result<Option<Vec<f64>>, Error> {
        Ok(None)
    }

    /// The memory in what it has built for a search, which counts against the memory limit.
    fn built_bytes(&self) -> usize {
        0
    }

    /// Functions of separate variables whose sum is this one, if there are two or more.
    fn parts(&self) -> Option<Vec<Part<Self>>>
    where
        Self: Sized,
    {
        None
    }
}

/// One summand of an objective, in variables that no other has.
#[derive(Clone, Debug)]
pub struct Part<O> {
    pub(crate) objective: O,
    /// The axis of the whole that each of its variables is.
    pub(crate) axes: Vec<usize>,
    /// Whether its formula keeps only the enclosure of some constant.
    pub(crate) has_enclosed_constants: bool,
}

/// An objective with a gradient.
#[diagnostic::on_unimplemented(
    message = "this rule needs derivatives, and `{Self}` has none",
    note = "write the function with `#[problem]`, or choose a rule that needs values alone"
)]
pub trait Differentiable: Objective {
    /// The value at `point`, with the gradient there written into `gradient`.
    ///
    /// # Errors
    /// If the evaluation fails.
    fn evaluate_gradient(&self, point: &[f64], gradient: &mut [f64]) -> Result<f64, Error>;

    /// The gradient at `point`, as a new vector.
    ///
    /// # Errors
    /// If the evaluation fails.
    fn gradient_at(&self, point: &[f64]) -> Result<DVector<f64>, Error> {
        let mut gradient = DVector::zeros(point.len());
        self.evaluate_gradient(point, gradient.as_mut_slice())?;
        Ok(gradient)
    }
}

/// An objective with a Hessian.
#[diagnostic::on_unimplemented(
    message = "this rule needs a Hessian, and `{Self}` has none",
    note = "write the function with `#[problem]`, or choose a rule that needs values alone"
)]
pub trait TwiceDifferentiable: Differentiable {
    /// The Hessian at `point`.
    ///
    /// # Errors
    /// If the evaluation fails.
    fn hessian_at(&self, point: &[f64]) -> Result<DMatrix<f64>, Error>;
}

/// An objective whose formula is known, so that intervals enclose it and its derivatives.
#[diagnostic::on_unimplemented(
    message = "this rule needs interval enclosures, and `{Self}` has no formula to enclose",
    note = "write the function with `#[problem]`, and pass `&name::problem(..)?`",
    note = "or make a `BlackBox` of it, and state its curvature with `Solver::with_curvature`",
    note = "a conditional objective needs a rule of its own, such as `.rule(SecondOrder)` for a cloud"
)]
pub trait Enclosable: TwiceDifferentiable {
    /// The formula, on the same domain.
    fn as_problem(&self) -> &Problem;
}
