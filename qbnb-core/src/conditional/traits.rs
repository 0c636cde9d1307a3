//! What makes an objective conditionally smooth.

use crate::deadline::{Deadline, in_time};
use crate::error::Error;
use crate::objective::Objective;

/// About how many operations an alternation may take, so that it does not starve the search.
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
    /// If the evaluation fails. A slow one should give up at the [`Deadline`].
    fn minimize_inner(&self, point: &[f64]) -> Result<(Self::Inner, f64), Error>;

    /// Some y that is allowed, and E at `point` with it, which bounds f from above. There is none
    /// by default.
    ///
    /// A search that is being stopped asks for it when [`minimize_inner`](Self::minimize_inner) is
    /// interrupted. So it has to be quick, to ignore the deadline, and to depend on `point` alone.
    ///
    /// # Errors
    /// If the evaluation fails.
    fn rough_inner(&self, point: &[f64]) -> Result<Option<(Self::Inner, f64)>, Error> {
        let _ = point;
        Ok(None)
    }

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
    /// At the [`Deadline`] it ends with the best point so far.
    ///
    /// # Errors
    /// If an evaluation fails, or the first is interrupted.
    fn alternate(&self, point: &mut [f64], tolerance: f64) -> Result<f64, Error> {
        let (inner, mut value) = self.minimize_inner(point)?;
        in_time(descend(self, inner, (point, &mut value), tolerance))?;
        Ok(value)
    }
}

/// The steps of an alternation. However they end, `value` is the value at `point`.
fn descend<O: Conditional + ?Sized>(
    objective: &O,
    mut inner: O::Inner,
    (point, value): (&mut [f64], &mut f64),
    tolerance: f64,
) -> Result<(), Error> {
    let (mut trial, deadline) = (point.to_vec(), Deadline::current());
    for _ in 0..(WORK / objective.cost().max(1)).clamp(2, MOST_STEPS) {
        deadline.check()?;
        objective.minimize_outer(&inner, &mut trial, tolerance)?;
        if trial == point || !objective.domain().contains(&trial) {
            break;
        }
        let (next_inner, next_value) = objective.minimize_inner(&trial)?;
        let gain = *value - next_value;
        if gain >= 0.0 {
            point.copy_from_slice(&trial);
            (inner, *value) = (next_inner, next_value);
        }
        if gain.is_nan() || gain <= 1e-4 * tolerance.min(value.abs()) {
            break;
        }
    }
    Ok(())
}
