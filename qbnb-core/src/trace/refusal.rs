//! What a function may not do with the point, and what to write instead.

use std::panic::Location;

use super::recording;
use crate::error::Error;

/// A use of a number that needs its value, which a number that depends on the point lacks.
#[derive(Clone, Copy, Debug)]
pub(super) enum Refusal {
    Branch,
    Jump,
    Sign,
    Conversion,
    PlainFunction,
    HiddenHelper,
}

impl Refusal {
    /// Ends the recording with an error that names the caller's line.
    #[track_caller]
    pub(super) fn raise(self) -> ! {
        let (action, advice) = match self {
            Self::Branch => (
                "compares or tests",
                "write the choice with `min`, `max`, `abs` or `clamp`, or solve each case on its own domain",
            ),
            Self::Jump => (
                "rounds, or takes a remainder of,",
                "solve each continuous piece on its own domain",
            ),
            Self::Sign => (
                "takes the sign of",
                "use `abs`, or solve each sign on its own domain",
            ),
            Self::Conversion => (
                "casts or converts",
                "keep it an `f64`, and pass whole numbers as data",
            ),
            Self::PlainFunction => (
                "calls code that takes a plain `f64` with",
                "mark that function `#[qbnb_core::traceable]`, or make it generic over `num_traits::Float`",
            ),
            Self::HiddenHelper => (
                "calls a function that hides a marked one of the same name, with",
                "mark this one `#[qbnb_core::traceable]` too, or rename it",
            ),
        };
        recording::abandon(Error::Untraceable {
            action,
            advice,
            location: Location::caller(),
        })
    }
}
