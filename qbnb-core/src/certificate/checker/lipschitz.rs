//! Lipschitz constants in inari, as a second opinion on those of the lanes.

use super::entries::Entries;
use super::function::Values;
use super::program::point;
use crate::arithmetic::{Interval, check_environment};
use crate::error::Error;
use crate::objective::{Order, Problem};

impl Problem {
    /// As [`lipschitz_on`](Self::lipschitz_on), computed in inari.
    ///
    /// # Errors
    /// If `cube` has the wrong dimension, or the derivatives are too large to build.
    pub fn inari_lipschitz_on(&self, order: Order, cube: &[Interval]) -> Result<f64, Error> {
        Error::check_dimension(self.dimension(), cube.len())?;
        check_environment()?;
        let cube: Vec<inari::Interval> = cube.iter().map(|&edge| edge.into()).collect();
        let mut entries = Entries::new(self.evaluated()?, order as usize)?;
        let regularity = Values::of(self)?.on(&cube).1;
        let exists = match order {
            Order::First => regularity.is_lipschitz(),
            _ => regularity.is_smooth(),
        };
        let mut sum = point(0.0);
        for (axes, entry) in entries.on(&cube) {
            // An entry stands for each distinct ordering of its axes, which are sorted.
            let distinct = axes[..order as usize].chunk_by(|a, b| a == b).count();
            let orderings = match (order, distinct) {
                (_, 1) => 1.0,
                (Order::Second, _) => 2.0,
                (_, 2) => 3.0,
                _ => 6.0,
            };
            sum += point(orderings) * entry.sqr();
        }
        Ok(if exists {
            sum.sqrt().sup()
        } else {
            f64::INFINITY
        })
    }
}
