//! Lower bounds on the least mean squared distance f*, from its value F at a cube's centre.
//!
//! Let the cube hold an optimal pose (R*, t*), and keep that pose's partners q. Doing so bounds F
//! from above. The source is centred and the pose is stationary. So if the centre (R, t) differs
//! from it by the angle θ, with c = 2 sin(θ/2) and Π the projection off the axis,
//!
//! ```text
//! F <= f* + |t - t*|² + c² mean ⟨Π R* p, Π (q - t*)⟩.
//! ```
//!
//! Let m² = c² mean |Π R* p|² be the mean square of the motion that the turn causes. By Cauchy and
//! Schwarz the last term is at most m c times the spread of the partners. As q - t* is R* p plus a
//! residual, it is also at most m² + m c √f*.

use super::distance::Reach;
use crate::cloud::order::Order;

/// How far the value at a cube's centre can be above a minimum in the cube.
#[derive(Debug)]
pub(super) struct Leeway {
    pub(super) order: Order,
    /// Bounds on c and on |t - t*|.
    pub(super) reach: Reach,
    /// A bound on m.
    pub(super) sweep: f64,
    /// A bound on the partners' spread that holds for every matching.
    pub(super) partner_spread: f64,
}

impl Leeway {
    /// The bound, given a lower bound on the `value` at the centre.
    pub(super) fn bound(&self, value: f64) -> f64 {
        match self.order {
            // The triangle inequality, for root mean squares.
            Order::First => square((value.sqrt() - self.displacement().sqrt()).max(0.0)),
            Order::Second => {
                // Solves value = f* + displacement + m c √f* for √f*.
                let half = self.turning() / 2.0;
                let root = ((value - self.displacement()).max(0.0) + square(half)).sqrt() - half;
                square(root)
                    .max(value - square(self.reach.shift) - self.turning() * self.partner_spread)
            }
        }
    }

    /// The value at the centre above which the bound exceeds `upper`: the inverse of `bound`.
    pub(super) fn threshold(&self, upper: f64) -> f64 {
        match self.order {
            Order::First => square(upper.sqrt() + self.displacement().sqrt()),
            Order::Second => {
                let by_residuals = square(self.sweep) + self.turning() * upper.sqrt();
                upper
                    + square(self.reach.shift)
                    + by_residuals.min(self.turning() * self.partner_spread)
            }
        }
    }

    /// m c.
    fn turning(&self) -> f64 {
        self.sweep * self.reach.chord
    }

    /// The most that the source's points move, in the mean square.
    fn displacement(&self) -> f64 {
        square(self.reach.shift) + square(self.sweep)
    }
}

fn square(x: f64) -> f64 {
    x * x
}
