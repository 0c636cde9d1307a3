//! The arguments that a certificate can give.

/// The argument by which a cube was bounded, shrunk or discarded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// That of [`IntervalValue`](crate::rule::IntervalValue).
    Value,
    /// That of [`Monotonicity`](crate::rule::Monotonicity).
    Monotonicity,
    /// That of [`MeanValue`](crate::rule::MeanValue).
    MeanValue,
    /// That of [`SectionMeanValue`](crate::rule::SectionMeanValue).
    SectionMeanValue,
    /// That of [`GaussNewton`](crate::rule::GaussNewton).
    GaussNewton,
    /// That of [`Concavity`](crate::rule::Concavity).
    Concavity,
    /// That of [`IntervalQbnb2`](crate::rule::IntervalQbnb2).
    Qbnb2,
    /// That of [`QuadraticModel`](crate::rule::QuadraticModel).
    QuadraticModel,
    /// That of [`IntervalNewton`](crate::rule::IntervalNewton).
    Newton,
    /// That of a rule which gives no reasons, such as the paper's.
    Unstated,
    /// That of [`Propagation`](crate::rule::Propagation).
    Propagation,
    /// That of [`AffineBound`](crate::rule::AffineBound).
    Affine,
}

impl Reason {
    /// A short name that stays the same in every release, such as `mean-value`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Monotonicity => "monotonicity",
            Self::MeanValue => "mean-value",
            Self::SectionMeanValue => "section-mean-value",
            Self::GaussNewton => "gauss-newton",
            Self::Concavity => "concavity",
            Self::Qbnb2 => "qbnb2",
            Self::QuadraticModel => "quadratic-model",
            Self::Newton => "newton",
            Self::Propagation => "propagation",
            Self::Affine => "affine",
            Self::Unstated => "unstated",
        }
    }

    /// The reason of this name that a certificate may give.
    pub(crate) fn named(name: &str) -> Option<Self> {
        use Reason::*;
        [
            Value,
            Monotonicity,
            MeanValue,
            SectionMeanValue,
            Concavity,
            Qbnb2,
            QuadraticModel,
            Newton,
            GaussNewton,
            Propagation,
            Affine,
        ]
        .into_iter()
        .find(|reason| reason.name() == name)
    }
}
