//! What the checker answers.

use crate::cube::Reason;

/// How a certificate was found to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Verified {
    pub(super) reasons: usize,
    pub(super) repaired: usize,
}

impl Verified {
    /// The number of times that a cube was shrunk or closed.
    #[must_use]
    pub fn reasons(&self) -> usize {
        self.reasons
    }

    /// How many of those did not follow from the stated reason alone, and were proved by a
    /// subdivision of the checker's own. A certificate of another release may need some.
    #[must_use]
    pub fn repaired(&self) -> usize {
        self.repaired
    }
}

/// Why a certificate proves nothing about a problem. Lines are those of its text, counted from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It was made for another function, or for other data.
    #[error("the certificate is for another function")]
    OtherFunction,

    /// It was made for another box.
    #[error("the certificate is for another domain")]
    OtherDomain,

    /// It divides the variables in a way that the function does not.
    #[error("the parts of the certificate are not the independent parts of the function")]
    OtherParts,

    /// The point is not in the box.
    #[error("the point lies outside the domain")]
    PointOutside,

    /// The function may be undefined at the point.
    #[error("the function cannot be shown to be defined at the point")]
    PointUndefined,

    /// The point does not attain the upper bound.
    #[error("the upper bound {claimed:?} is too low: the value at the point may be {proved:?}")]
    #[non_exhaustive]
    UpperBound {
        /// The bound in the certificate.
        claimed: f64,
        /// The least that can be shown.
        proved: f64,
    },

    /// The lower bound is above the sum of those of the parts.
    #[error("the lower bound {claimed:?} is too high: the proof is for {proved:?}")]
    #[non_exhaustive]
    LowerBound {
        /// The bound in the certificate.
        claimed: f64,
        /// The sum over the parts.
        proved: f64,
    },

    /// The splits make a cube that nothing closes.
    #[error("a cube is missing: the part that ends on line {line} does not cover the domain")]
    #[non_exhaustive]
    MissingCube {
        /// The last line of the part.
        line: usize,
    },

    /// A move comes after the last cube is closed, or splits outside its cube.
    #[error("the move on line {line} does not fit the cubes that the moves before it leave")]
    #[non_exhaustive]
    Misplaced {
        /// The line of the move.
        line: usize,
    },

    /// A reason does not hold.
    #[error(
        "the reason `{}` on line {line} does not hold: values below {lower_bound:?} are not ruled out in {cube:?}",
        reason.name()
    )]
    #[non_exhaustive]
    Unproved {
        /// The line of the move.
        line: usize,
        /// The reason that it gives.
        reason: Reason,
        /// The lower bound of its part.
        lower_bound: f64,
        /// The cube, in the variables of that part.
        cube: Vec<std::ops::RangeInclusive<f64>>,
    },

    /// The check could not be made, as in another floating-point mode. The certificate may hold.
    #[error("the certificate could not be checked: {cause}")]
    #[non_exhaustive]
    Unchecked {
        /// What stood in the way.
        cause: String,
    },

    /// A rewritten form or a derivative is wrong. That is a fault of qbnb, not of the certificate.
    #[error("qbnb's {what} of the function disagrees with the formula as traced at {point:?}")]
    #[non_exhaustive]
    Inconsistent {
        /// The value, the gradient or the Hessian.
        what: &'static str,
        /// Where they were compared.
        point: Vec<f64>,
    },
}
