//! The bound of one cube.

use std::ops::ControlFlow;

use qbnb_core::Error;
use qbnb_core::objective::Objective;
use qbnb_core::rule::Cube;

use super::distance::{Distances, Means, Precision, Reach};
use super::leeway::Leeway;
use super::matching::Matcher;
use super::problem::Registration;
use super::rotations::HALF_TURN;
use crate::cloud::order::Order;
use crate::cloud::rounding::half_widths;

impl Registration {
    pub(in crate::cloud) fn bound(&self, order: Order, cube: &mut Cube<'_>) -> Result<f64, Error> {
        Error::check_dimension(self.domain().dimension(), cube.dimension())?;
        let centre = cube.centre();
        let nearest_to_zero: Vec<f64> = cube
            .edges()
            .map(|edge| 0_f64.clamp(edge.lo(), edge.hi()))
            .collect();
        // Every rotation has a vector in the ball of a half turn.
        if self.split(&nearest_to_zero).0.norm() > HALF_TURN {
            return Ok(f64::INFINITY);
        }
        let (turn, shift) = self.split(&half_widths(cube));
        // The angle between two rotations is at most the distance between their vectors.
        let reach = Reach {
            chord: 2.0 * libm::sin(turn.norm().min(HALF_TURN) / 2.0),
            shift: shift.norm(),
        };
        let sweep = self
            .rotations
            .sweep(&self.source, &self.split(&centre).0, &turn);
        let leeway = Leeway {
            order,
            reach,
            sweep: sweep.min(reach.chord * self.source.spread),
            partner_spread: self.partner_spread,
        };

        match &self.matcher {
            Matcher::Closest(index) => {
                let distances = index.distances()?;
                if cube.depth() == 0 {
                    self.try_starts(distances, cube)?;
                }
                self.bound_closest(distances, &leeway, &centre, cube)
            }
            Matcher::Bijective => {
                let value = self.evaluate(&centre)?;
                cube.offer(&centre, value);
                Ok(self.rounding().lower(leeway.bound(value), value))
            }
        }
    }

    /// The better of `leeway`'s bound and Go-ICP's, which lets each point move on its own.
    ///
    /// Distances are only as precise as the size of the cube calls for.
    fn bound_closest(
        &self,
        distances: &Distances,
        leeway: &Leeway,
        centre: &[f64],
        cube: &mut Cube<'_>,
    ) -> Result<f64, Error> {
        let (pose, upper) = (self.centred_pose(centre), cube.upper_bound().min(f64::MAX));
        let limits = Means {
            squared: leeway.threshold(upper),
            beyond_reach: upper,
        };
        let mut precision = distances.precision(upper, (limits.squared - upper) / 2.0);
        let mut offer = |value| self.best_matchings.offer(self, cube, centre, value);
        loop {
            let measured = distances.measure(&pose, precision, leeway.reach, limits)?;
            let (ControlFlow::Break(means) | ControlFlow::Continue(means)) = measured;
            match precision {
                _ if measured.is_break() => {}
                Precision::Exact => offer(means.squared)?,
                // The centre may be the best pose so far.
                Precision::Shortlists if means.squared < upper => {
                    precision = Precision::Exact;
                    continue;
                }
                // Too high to be the best, but it ranks the centre as a start for ICP.
                Precision::Field | Precision::Shortlists => {
                    offer(distances.upper_bound(means.squared))?
                }
            }
            let bound = leeway.bound(means.squared).max(means.beyond_reach);
            return Ok(self.rounding().lower(bound, means.squared));
        }
    }
}
