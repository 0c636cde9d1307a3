//! What the watched rules have gained in a round.

/// The accounts that a search keeps, one bit of a word each.
pub(crate) const ACCOUNTS: usize = 64;

/// The work of one watched rule. It is counted in integers, so that sums do not depend on their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gain {
    pub(crate) account: usize,
    /// The cubes on which it ran.
    pub(crate) tried: u64,
    /// On how many cubes it could run for the work that it has saved, in [parts](Self::PARTS).
    pub(crate) earned: u64,
}

impl Gain {
    /// The parts into which `earned` divides a cube.
    pub(crate) const PARTS: u64 = 1024;
}

/// At most one gain for each account, in the order of the accounts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Gains(Vec<Gain>);

impl Gains {
    pub(crate) fn add(&mut self, gain: Gain) {
        match self
            .0
            .binary_search_by_key(&gain.account, |old| old.account)
        {
            Err(place) => self.0.insert(place, gain),
            Ok(place) => {
                let total = &mut self.0[place];
                total.tried = total.tried.saturating_add(gain.tried);
                total.earned = total.earned.saturating_add(gain.earned);
            }
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other.iter().for_each(|gain| self.add(gain));
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Gain> {
        self.0.iter().copied()
    }
}
