//! Which watched rules rest, and for how long.
//!
//! It goes by counts of cubes and never by a clock, so a search is the same on any machine.

use super::pending_splits::PendingSplits;
use crate::cube::{ACCOUNTS, Gain};
use crate::storage::{Decoder, Encoder, Malformed};

/// No watched rule runs before this many cubes. A search that ends sooner has little to gain.
const FIRST_TRIAL: u64 = 256;
/// After n rounds in a row in which a rule did not pay, it rests for 2ⁿ times the cubes of the last.
/// One that has never paid starts with the first of these counts, and none passes the second.
const FAILURES: (u32, u32) = (3, 8);
/// No rest is longer than this many times the cubes so far, since that is what it may waste.
const LONGEST_REST: u64 = 4;

/// The rest of one account.
#[derive(Clone, Copy, Debug)]
struct Rest {
    account: usize,
    failures: u32,
    /// The tree's count of cubes at which it ends.
    until: u64,
}

/// The accounts whose rules have run in one tree.
#[derive(Clone, Debug, Default)]
pub(super) struct Rests(Vec<Rest>);

impl Rests {
    /// A bit for each account that rests in a round which begins after `cubes`.
    pub(super) fn resting(&self, cubes: u64) -> u64 {
        if cubes < FIRST_TRIAL {
            return u64::MAX;
        }
        let resting = self.0.iter().filter(|rest| cubes < rest.until);
        resting.fold(0, |bits, rest| bits | 1 << rest.account)
    }

    /// Whether a round in which these accounts are `resting` tries a rule that has lately not paid.
    pub(super) fn is_trial(&self, resting: u64) -> bool {
        let is_on_trial = |rest: &Rest| rest.failures > 0 && resting >> rest.account & 1 == 0;
        self.0.iter().any(is_on_trial)
    }

    /// Takes in what the rules have gained in `round`, at whose end the tree has `cubes`.
    pub(super) fn judge(&mut self, round: &PendingSplits, cubes: u64) {
        let ((gains, round_cubes), resting) = (round.gains(), round.thresholds().resting);
        for Gain { account, .. } in gains.iter() {
            if self.0.iter().all(|rest| rest.account != account) {
                self.0.push(Rest {
                    account,
                    failures: FAILURES.0,
                    until: 0,
                });
            }
        }
        for rest in &mut self.0 {
            let has_paid = |gain: Gain| gain.account == rest.account && pays(gain, round_cubes);
            if gains.iter().any(has_paid) {
                rest.failures = 0;
            } else if resting >> rest.account & 1 == 0 {
                rest.failures = (rest.failures + 1).min(FAILURES.1);
                let length = round_cubes.saturating_mul(1 << rest.failures);
                rest.until = cubes.saturating_add(length.min(cubes.saturating_mul(LONGEST_REST)));
            }
        }
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        out.list(&self.0, |out, rest| {
            out.size(rest.account);
            out.word(rest.failures.into());
            out.word(rest.until);
        });
    }

    pub(super) fn decode(input: &mut Decoder<'_>) -> Result<Self, Malformed> {
        let rests = input.list(|input| {
            Ok(Rest {
                account: input.index(ACCOUNTS)?,
                failures: input.index(FAILURES.1 as usize + 1)? as u32,
                until: input.word()?,
            })
        });
        rests.map(Self)
    }
}

/// Whether a rule has earned its turns. Where the rules before it close few cubes, the tree is
/// growing, and so each cube that it closes spares many: it then has to earn only as many as they close.
fn pays(gain: Gain, round_cubes: u64) -> bool {
    let closed_before = round_cubes.saturating_sub(gain.tried);
    gain.earned > Gain::PARTS.saturating_mul(gain.tried.min(closed_before))
}
