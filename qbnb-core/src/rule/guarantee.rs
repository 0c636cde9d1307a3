//! What a bound rests on.

use std::fmt;

/// What the bounds of a rule, and so of a solution, rest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Guarantee {
    /// Proved, with every rounding error accounted for.
    Proved,
    /// True in exact arithmetic, and computed in floats.
    UpToRounding,
    /// True up to rounding if something that was not checked holds.
    Assuming(Assumptions),
}

/// What a rule takes on trust.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Assumptions {
    stated_constant: bool,
    interior_minimizer: bool,
}

impl Assumptions {
    /// Whether a constant that the caller stated has to be valid.
    #[must_use]
    pub fn stated_constant(self) -> bool {
        self.stated_constant
    }

    /// Whether the gradient has to vanish at a global minimiser, as it does inside the box.
    #[must_use]
    pub fn interior_minimizer(self) -> bool {
        self.interior_minimizer
    }
}

impl Guarantee {
    /// Rests on a constant that the caller stated.
    pub const STATED_CONSTANT: Self = Self::Assuming(Assumptions {
        stated_constant: true,
        interior_minimizer: false,
    });

    /// Rests on a global minimiser inside the box.
    pub const INTERIOR_MINIMIZER: Self = Self::Assuming(Assumptions {
        stated_constant: false,
        interior_minimizer: true,
    });

    /// A bit for rounding, and one for each assumption. Checkpoints depend on them.
    pub(crate) fn to_bits(self) -> u64 {
        match self {
            Self::Proved => 0,
            Self::UpToRounding => 1,
            Self::Assuming(Assumptions {
                stated_constant,
                interior_minimizer,
            }) => 1 | u64::from(stated_constant) << 1 | u64::from(interior_minimizer) << 2,
        }
    }

    pub(crate) fn from_bits(bits: u64) -> Option<Self> {
        match bits {
            0 => Some(Self::Proved),
            1 => Some(Self::UpToRounding),
            3 | 5 | 7 => Some(Self::Assuming(Assumptions {
                stated_constant: bits & 2 != 0,
                interior_minimizer: bits & 4 != 0,
            })),
            _ => None,
        }
    }

    /// The guarantee of a result that rests on both.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Assuming(a), Self::Assuming(b)) => Self::Assuming(Assumptions {
                stated_constant: a.stated_constant || b.stated_constant,
                interior_minimizer: a.interior_minimizer || b.interior_minimizer,
            }),
            (weaker @ Self::Assuming(_), _) | (weaker, Self::Proved) | (_, weaker) => weaker,
        }
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Proved => "proved under rounding",
            Self::UpToRounding => "true up to rounding",
            Self::Assuming(assumptions) => {
                match (assumptions.stated_constant, assumptions.interior_minimizer) {
                    (true, true) => {
                        "true if the stated constant is valid and a minimiser lies inside the box"
                    }
                    (true, false) => "true if the stated constant is valid",
                    (false, true) => "true if a minimiser lies inside the box",
                    (false, false) => "true up to rounding",
                }
            }
        })
    }
}
