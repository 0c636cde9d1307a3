//! Quasi-lower bound rules: the default, its stages, and the paper's.

mod auto;
mod guarantee;
mod local_search;
mod paper;
mod then;
mod traits;

pub use crate::cube::{Batch, Cube, Quantity};
pub use auto::{
    Auto, Concavity, GaussNewton, IntervalNewton, IntervalQbnb2, IntervalValue, MeanValue,
    Monotonicity, Paced, QuadraticModel, SectionMeanValue, SmearSplit,
};
pub use guarantee::{Assumptions, Guarantee};
pub use local_search::WithLocalSearch;
pub use paper::{
    AlphaBb, Constant, ConstrainedQbnb2, ConstrainedQbnb23, Lipschitz, LipschitzGradient, OnDomain,
    PerCube, Qbnb2, Qbnb3, Qbnb23, Refined,
};
pub use then::Then;
pub use traits::Rule;
