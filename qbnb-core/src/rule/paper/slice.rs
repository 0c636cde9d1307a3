//! The function in the variables that are free on one cube.

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use crate::Error;
use crate::objective::TwiceDifferentiable;
use crate::rule::Cube;

/// The share of the tolerance that an inner solve may leave (section 5.1).
pub(super) const INNER_SHARE: f64 = 0.01;

/// The objective with each variable held at the sample whose edge is too short to halve.
///
/// A minimiser need not be stationary in such a variable, nor the function smooth. Vectors and
/// matrices here have the other variables alone.
pub(super) struct Slice<'a, O: ?Sized> {
    objective: &'a O,
    axes: Vec<usize>,
    /// The current point, in all variables.
    point: Vec<f64>,
    gradient: Vec<f64>,
}

/// The axes on which `cube` can be halved.
pub(super) fn free_axes<'a>(cube: &'a Cube<'_>) -> impl Iterator<Item = usize> + 'a {
    let edges = cube.edges().enumerate();
    edges
        .filter(|(_, edge)| edge.lo() < edge.midpoint() && edge.midpoint() < edge.hi())
        .map(|(axis, _)| axis)
}

impl<'a, O: TwiceDifferentiable + ?Sized> Slice<'a, O> {
    /// The slice through the sample of `cube`, which is its first current point.
    pub(super) fn new(objective: &'a O, cube: &Cube<'_>) -> Self {
        Self {
            objective,
            axes: free_axes(cube).collect(),
            point: cube.sample().collect(),
            gradient: vec![0.0; cube.dimension()],
        }
    }

    /// The vector of `entry(axis)` over the free axes.
    pub(super) fn gather(&self, entry: impl Fn(usize) -> f64) -> DVector<f64> {
        DVector::from_iterator(self.axes.len(), self.axes.iter().map(|&axis| entry(axis)))
    }

    pub(super) fn position(&self) -> DVector<f64> {
        self.gather(|axis| self.point[axis])
    }

    pub(super) fn move_to(&mut self, position: &DVector<f64>) {
        self.axes
            .iter()
            .zip(position)
            .for_each(|(&axis, &x)| self.point[axis] = x);
    }

    /// The value at the current point, which is offered as an upper bound if it is in the domain.
    pub(super) fn offer(&self, cube: &mut Cube<'_>) -> Result<f64, Error> {
        let value = self.objective.evaluate(&self.point)?;
        cube.offer(&self.point, value);
        Ok(finite_or_nan(value))
    }

    pub(super) fn value_and_gradient(&mut self) -> Result<(f64, DVector<f64>), Error> {
        let value = self
            .objective
            .evaluate_gradient(&self.point, &mut self.gradient)?;
        Ok((
            finite_or_nan(value),
            self.gather(|axis| self.gradient[axis]),
        ))
    }

    pub(super) fn hessian(&self) -> Result<DMatrix<f64>, Error> {
        let (whole, n) = (self.objective.hessian_at(&self.point)?, self.axes.len());
        Ok(if n == whole.nrows() {
            whole
        } else {
            DMatrix::from_fn(n, n, |i, j| whole[(self.axes[i], self.axes[j])])
        })
    }
}

/// A value that has overflowed may stand for a small one, so no bound can be drawn from it.
fn finite_or_nan(value: f64) -> f64 {
    if value.is_finite() { value } else { f64::NAN }
}

/// The least and the greatest eigenvalue of a symmetric matrix, unless it is empty or not finite.
pub(super) fn eigenvalue_range(matrix: &DMatrix<f64>) -> Option<(f64, f64)> {
    if matrix.is_empty() || !matrix.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    // This takes arithmetic and square roots alone, so it gives the same bits on every machine.
    let eigenvalues =
        SymmetricEigen::try_new(matrix.clone(), f64::EPSILON, 64 * matrix.nrows())?.eigenvalues;
    eigenvalues
        .iter()
        .all(|value| value.is_finite())
        .then(|| (eigenvalues.min(), eigenvalues.max()))
}

/// The Newton step -(`hessian` + `shift` I)⁻¹ `gradient`, if that matrix is positive definite.
pub(super) fn newton_step(
    mut hessian: DMatrix<f64>,
    shift: f64,
    gradient: DVector<f64>,
) -> Option<DVector<f64>> {
    (0..hessian.nrows()).for_each(|i| hessian[(i, i)] += shift);
    let mut step = -gradient;
    hessian.cholesky()?.solve_mut(&mut step);
    step.iter().all(|entry| entry.is_finite()).then_some(step)
}
