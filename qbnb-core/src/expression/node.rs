//! One step of a formula, and its name in a graph.

use crate::arithmetic::{Binary, Unary};

/// The place of a node in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(super) u32);

impl Id {
    /// The constant 0 of every graph.
    pub(crate) const ZERO: Self = Self(0);
    /// The constant 1 of every graph.
    pub(crate) const ONE: Self = Self(1);
    /// The constant -1 of every graph.
    pub(crate) const MINUS_ONE: Self = Self(2);
    /// The constant 2 of every graph.
    pub(crate) const TWO: Self = Self(3);

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One step of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Variable(u32),
    /// The bits of a finite float.
    Constant(u64),
    /// A constant of another graph, too long to copy, of which only an enclosure is known here. Its
    /// place there tells it from others with the same enclosure.
    Enclosed(u32),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
}

impl Node {
    #[inline]
    pub(crate) fn operands(self) -> impl Iterator<Item = Id> {
        let (operands, count) = match self {
            Self::Variable(_) | Self::Constant(_) | Self::Enclosed(_) => ([Id::ZERO; 2], 0),
            Self::Unary(_, a) => ([a, a], 1),
            Self::Binary(_, a, b) => ([a, b], 2),
        };
        operands.into_iter().take(count)
    }
}
