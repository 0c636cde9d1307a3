//! What a certificate says.

use std::fmt;

use crate::arithmetic::Interval;
use crate::cube::Reason;
use crate::domain::Domain;
use crate::objective::Objective;

/// Bounds on the minimum of one function on one box, with their proof.
///
/// [`Search::certificate`](crate::Search::certificate) makes one. It prints as the text of a file,
/// from which [`str::parse`] gets it back exactly. With the feature `inari`, `verify` checks it;
/// until then, one that was read is only a claim.
#[derive(Clone, PartialEq)]
pub struct Certificate {
    pub(crate) subject: Subject,
    pub(crate) lower_bound: f64,
    pub(crate) upper_bound: f64,
    pub(crate) point: Vec<f64>,
    pub(crate) parts: Vec<Part>,
}

impl Certificate {
    /// No value of the function on the box is below this.
    #[must_use]
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The value at [`point`](Self::point) is not above this.
    #[must_use]
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// A point of the box at which the function is defined.
    #[must_use]
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The box.
    #[must_use]
    pub fn domain(&self) -> &Domain {
        &self.subject.domain
    }

    /// The number of cubes into which the proof divides the box.
    #[must_use]
    pub fn cubes(&self) -> usize {
        let moves = self.parts.iter().flat_map(|part| &part.moves);
        moves.filter(|step| matches!(step, Move::Close(_))).count()
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate")
            .field("lower_bound", &self.lower_bound)
            .field("upper_bound", &self.upper_bound)
            .field("point", &self.point)
            .field("cubes", &self.cubes())
            .finish_non_exhaustive()
    }
}

/// The function and the box that a certificate is about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subject {
    /// A hash of the fingerprint. It names a mix-up, and no proof rests on it: the checker works
    /// with the function that it is given.
    pub(super) digest: u64,
    pub(super) domain: Domain,
}

impl Subject {
    pub(crate) fn of(objective: &dyn Objective) -> Self {
        // FNV-1a.
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let fingerprint = objective.fingerprint().into_iter();
        Self {
            digest: fingerprint.fold(0xcbf2_9ce4_8422_2325, mix),
            domain: objective.domain().clone(),
        }
    }
}

/// The proof for the whole function, or for one of its independent parts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub(super) axes: Vec<usize>,
    pub(super) lower_bound: f64,
    /// A tree in pre-order, whose root is the box of `axes`.
    pub(super) moves: Vec<Move>,
}

/// One move of a proof. It follows the minimisers whose value is below the lower bound, until it is
/// plain that there are none.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Move {
    /// Those in the current cube lie within these edges.
    Shrink(Argument, Vec<Interval>),
    /// The lower half of the current cube comes next, and the upper half once that is done.
    Split { axis: usize, at: f64 },
    /// The current cube has none.
    Close(Argument),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Argument {
    pub(super) reason: Reason,
    /// The sample, and then the floats that the rule chose freely, if the reason has any.
    pub(super) evidence: Vec<f64>,
}
