//! The default rule, and the small rules that it is made of. All are rigorous under rounding.

mod affine_bound;
mod concavity;
mod dense;
mod dive;
mod gauss_newton;
mod interval_newton;
mod interval_qbnb2;
mod interval_value;
mod linear_fit;
mod mean_value;
mod monotonicity;
mod paced;
mod polish;
mod propagation;
mod quadratic_model;
mod recipe;
mod section_mean_value;
mod smear_split;

pub use affine_bound::AffineBound;
pub use concavity::Concavity;
pub use gauss_newton::GaussNewton;
pub use interval_newton::IntervalNewton;
pub use interval_qbnb2::IntervalQbnb2;
pub use interval_value::IntervalValue;
pub use mean_value::MeanValue;
pub use monotonicity::Monotonicity;
pub use paced::Paced;
pub use propagation::Propagation;
pub use quadratic_model::QuadraticModel;
pub use recipe::Auto;
pub use section_mean_value::SectionMeanValue;
pub use smear_split::SmearSplit;
