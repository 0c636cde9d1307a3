//! What a rule can have enclosed.

/// Something that interval arithmetic encloses for each cube of a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// The value over the cube.
    Value,
    /// The gradient, and the value, over the cube.
    Gradient,
    /// The Hessian over the cube.
    Hessian,
    /// The value at the sample, which is offered as an upper bound.
    SampleValue,
    /// The gradient, and the value, at the sample.
    SampleGradient,
    /// The residuals at the sample, of a [sum of squares](crate::Problem::residuals). The "value"
    /// is the constant that is added to their squares.
    SampleResiduals,
    /// The Jacobian of those residuals over the cube. It holds where the function is Lipschitz.
    ///
    /// This and the residuals are lost when the batch is packed.
    Jacobian,
}

impl Quantity {
    /// Each at the index that is its discriminant.
    pub(super) const ALL: [Self; 7] = [
        Self::Value,
        Self::Gradient,
        Self::Hessian,
        Self::SampleValue,
        Self::SampleGradient,
        Self::SampleResiduals,
        Self::Jacobian,
    ];
}
