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
    valid_rule: bool,
}

impl Assumptions {
    const NONE: Self = Self {
        stated_constant: false,
        interior_minimizer: false,
        valid_rule: false,
    };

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

    /// Whether a rule that states no guarantee has to be valid.
    #[must_use]
    pub fn valid_rule(self) -> bool {
        self.valid_rule
    }
}

impl Guarantee {
    /// Rests on a constant that the caller stated.
    pub const STATED_CONSTANT: Self = Self::Assuming(Assumptions {
        stated_constant: true,
        ..Assumptions::NONE
    });

    /// Rests on a global minimiser inside the box.
    pub const INTERIOR_MINIMIZER: Self = Self::Assuming(Assumptions {
        interior_minimizer: true,
        ..Assumptions::NONE
    });

    /// Rests on a rule of which nothing is known. It is the guarantee of one that states none.
    pub const VALID_RULE: Self = Self::Assuming(Assumptions {
        valid_rule: true,
        ..Assumptions::NONE
    });

    /// A bit for rounding, and one for each assumption. Checkpoints depend on them.
    pub(crate) fn to_bits(self) -> u64 {
        match self {
            Self::Proved => 0,
            Self::UpToRounding => 1,
            Self::Assuming(assumed) => {
                1 | u64::from(assumed.stated_constant) << 1
                    | u64::from(assumed.interior_minimizer) << 2
                    | u64::from(assumed.valid_rule) << 3
            }
        }
    }

    pub(crate) fn from_bits(bits: u64) -> Option<Self> {
        match bits {
            0 => Some(Self::Proved),
            1 => Some(Self::UpToRounding),
            3..16 if bits & 1 != 0 => Some(Self::Assuming(Assumptions {
                stated_constant: bits & 2 != 0,
                interior_minimizer: bits & 4 != 0,
                valid_rule: bits & 8 != 0,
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
                valid_rule: a.valid_rule || b.valid_rule,
            }),
            (weaker @ Self::Assuming(_), _) | (weaker, Self::Proved) | (_, weaker) => weaker,
        }
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let assumed = match *self {
            Self::Proved => return f.write_str("proved under rounding"),
            Self::UpToRounding | Self::Assuming(Assumptions::NONE) => {
                return f.write_str("true up to rounding");
            }
            Self::Assuming(assumed) => assumed,
        };
        let conditions = [
            (assumed.valid_rule, "the rule is valid"),
            (assumed.stated_constant, "the stated constant is valid"),
            (
                assumed.interior_minimizer,
                "a minimiser lies inside the box",
            ),
        ];
        let needed = conditions.into_iter().filter(|&(is_needed, _)| is_needed);
        let needed: Vec<&str> = needed.map(|(_, condition)| condition).collect();
        write!(f, "true if {}", needed.join(" and "))
    }
}
