//! What makes an objective conditionally smooth.

use crate::error::Error;
use crate::objective::Objective;

/// About how many operations an alternation may take, so that it cannot hold up a stop for long.
const WORK: usize = 1_000_000_000;
const MOST_STEPS: usize = 300;

/// An objective f(x) = min over y of E(x, y), with each E(·, y) smooth (problem (29) of the paper).
///
/// Its [`evaluate`](Objective::evaluate) returns the value of
/// [`minimize_inner`](Self::minimize_inner).
pub trait Conditional: Objective {
    /// The inner variable y.
    type Inner;

    /// A best y at `point`, and E there.
    ///
    /// # Errors
    /// If the evaluation fails.
    fn minimize_inner(&self, point: &[f64]) -> Result<(Self::Inner, f64), Error>;

    /// A constant L2 that bounds the eigenvalues of the Hessian of E(·, y) from above, whatever y.
    ///
    /// # Errors
    /// If it cannot be computed.
    fn curvature(&self) -> Result<f64, Error>;

    /// Moves `point` within the domain to lower E(·, `inner`). By default it stays where it is.
    ///
    /// Gains far below `tolerance` are not worth pursuing.
    ///
    /// # Errors
    /// If the evaluation fails.
    fn minimize_outer(
        &self,
        inner: &Self::Inner,
        point: &mut [f64],
        tolerance: f64,
    ) -> Result<(), Error> {
        let _ = (inner, point, tolerance);
        Ok(())
    }

    /// Minimises over y and x in turn, as ICP, Lloyd's algorithm and EM do, until the gain is far
    /// below `tolerance`. Returns the value where it leaves `point`.
    ///
    /// # Errors
    /// If an evaluation fails.
    fn alternate(&self, point: &mut [f64], tolerance: f64) -> Result<f64, Error> {
        let (mut inner, mut value) = self.minimize_inner(point)?;
        let mut trial = point.to_vec();
        for _ in 0..(WORK / self.cost().max(1)).clamp(2, MOST_STEPS) {
            self.minimize_outer(&inner, &mut trial, tolerance)?;
            if trial == point || !self.domain().contains(&trial) {
                break;
            }
            let (next_inner, next_value) = self.minimize_inner(&trial)?;
            let gain = value - next_value;
            if gain >= 0.0 {
                point.copy_from_slice(&trial);
                (inner, value) = (next_inner, next_value);
            }
            if gain.is_nan() || gain <= 1e-4 * tolerance.min(value.abs()) {
                break;
            }
        }
        Ok(value)
    }
}
