//! Quasi-lower bound rules: the default, its stages, and the paper's.
//!
//! To write one, implement [`Rule`](trait@Rule) for one cube at a time, or [`Stage`] for a cube in
//! each SIMD lane. The rules here use only what a rule in another crate can.

mod auto;
mod guarantee;
mod inner;
mod local_search;
mod paper;
mod part_by_part;
mod stage;
mod then;
mod traits;
mod watched;

pub use crate::cube::{Batch, Cube, Quantity, Reason};
pub use auto::{
    AffineBound, Auto, Concavity, GaussNewton, IntervalNewton, IntervalQbnb2, IntervalValue,
    MeanValue, Monotonicity, Paced, Propagation, QuadraticModel, SectionMeanValue, SmearSplit,
};
pub use guarantee::{Assumptions, Guarantee};
pub use inner::Inner;
pub use local_search::WithLocalSearch;
pub use paper::{
    AlphaBb, Constant, ConstrainedQbnb2, ConstrainedQbnb23, Lipschitz, LipschitzGradient, OnDomain,
    PerCube, Qbnb2, Qbnb3, Qbnb23, Refined,
};
pub use part_by_part::PartByPart;
pub use qbnb_macros::Rule;
pub use stage::Stage;
#[doc(hidden)]
pub use stage::apply as __apply_stage;
pub use then::Then;
pub use traits::Rule;
pub use watched::Watched;
