//! Measures what a rule gains, so that the search can rest it where it does not pay.

use super::Batch;
use crate::arithmetic::Interval;
use crate::cube::results::{ACCOUNTS, Gain, Gains};
use crate::error::Error;

/// Closing a cube spares its two halves, and about as many of their descendants.
const CUBES_SPARED: f64 = 4.0;

impl Batch {
    /// Runs `rule` on the cubes that still need work, in the rounds in which it is likely to pay.
    /// Rows change. It is what [`Watched`](crate::rule::Watched) calls.
    ///
    /// The search keeps an account under `name` of the volume that the rule takes out of those cubes.
    /// `cost` is its time for a cube, as a share of that of the rules before it. Outside a search it
    /// always runs.
    ///
    /// # Errors
    /// Those of `rule`, or if `cost` is not positive.
    #[inline]
    pub fn while_it_pays(
        &mut self,
        name: &str,
        cost: f64,
        rule: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if cost.is_nan() || cost <= 0.0 {
            return Err(Error::invalid_setting("cost of a rule", cost, "positive"));
        }
        let account = account_of(name);
        if self.thresholds.resting >> account & 1 == 1 {
            return Ok(());
        }
        self.pack();
        if self.is_empty() {
            return Ok(());
        }
        let before = self.cubes.edges().clone();
        let mut rows = Vec::new();
        for row in 0..self.len() {
            let first_row = self.cubes.first_row(row);
            rows.resize(rows.len().max(first_row + 1), 0);
            rows[first_row] = row;
        }
        rule(self)?;

        // Every cube counts as closed, less what is left of those that are not.
        let earnings = |share: f64| (share * CUBES_SPARED / cost * Gain::PARTS as f64) as u32;
        let tried = before.rows() as u64;
        let mut earned = tried * u64::from(earnings(1.0));
        for row in (0..self.len()).filter(|&row| self.needs_work(row)) {
            let old = before.intervals(rows[self.cubes.first_row(row)]);
            let left = self.cubes.edges().intervals(row).zip(old).map(share_of);
            earned -= u64::from(earnings(left.product()));
        }
        self.gains.add(Gain {
            account,
            tried,
            earned,
        });
        Ok(())
    }

    /// Hands over what the watched rules have gained since [`begin`](Self::begin).
    pub(crate) fn take_gains(&mut self) -> Gains {
        std::mem::take(&mut self.gains)
    }

    fn needs_work(&self, row: usize) -> bool {
        let bound: f64 = self.cubes.bound(row);
        bound < self.thresholds.cutoff && !self.thresholds.discards(bound)
    }
}

/// The share of an edge that is left. It is at most 1, and 1 of a fixed edge.
#[inline]
fn share_of((left, old): (Interval, Interval)) -> f64 {
    ((left.hi() - left.lo()) / (old.hi() - old.lo())).min(1.0)
}

/// FNV-1a. Two names that meet in one account only share their rests. Checkpoints depend on it.
#[inline]
fn account_of(name: &str) -> usize {
    let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    name.bytes().fold(0x811c_9dc5, mix) as usize % ACCOUNTS
}
