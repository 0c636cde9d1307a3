//! What is known, from the syntax alone, about how a value depends on the point.

/// How a value depends on the point. A collection or an iterator has the flow of its items.
///
/// This only decides where conversions are written. Soundness does not rest on it: a traced
/// number has a type of its own, so a wrong guess is a compile error and never a wrong formula.
#[derive(Clone, Debug, PartialEq)]
pub enum Flow {
    /// It does not depend on the point, and keeps the type that it has in the original.
    Plain,
    /// It may: its type could hold `f64`, `Traced`, or neither.
    Maybe,
    /// All its numbers depend on the point.
    Point,
    /// A tuple whose parts are not all plain.
    Tuple(Vec<Flow>),
}

impl Flow {
    pub fn maybe_if(condition: bool) -> Self {
        if condition { Self::Maybe } else { Self::Plain }
    }

    pub fn tuple(parts: Vec<Self>) -> Self {
        if parts.iter().all(Self::is_plain) {
            Self::Plain
        } else {
            Self::Tuple(parts)
        }
    }

    /// The flow of a number computed from `operands`.
    pub fn computed(operands: &[Self]) -> Self {
        if operands.contains(&Self::Point) {
            Self::Point
        } else {
            Self::unknown(operands)
        }
    }

    /// The flow of whatever unknown code makes of `inputs`.
    pub fn unknown(inputs: &[Self]) -> Self {
        Self::maybe_if(!inputs.iter().all(Self::is_plain))
    }

    pub fn is_plain(&self) -> bool {
        *self == Self::Plain
    }

    /// Whether the flow tells which of the value's reals are traced.
    pub fn is_certain(&self) -> bool {
        match self {
            Self::Plain | Self::Point => true,
            Self::Maybe => false,
            Self::Tuple(parts) => parts.iter().all(Self::is_certain),
        }
    }

    /// The flow of field `index` of a tuple.
    pub fn part(&self, index: usize) -> Self {
        match self {
            Self::Tuple(parts) => parts.get(index).cloned().unwrap_or(Self::Maybe),
            _ => self.clone(),
        }
    }
}
