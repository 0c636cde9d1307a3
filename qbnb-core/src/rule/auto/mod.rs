//! The default rule, and the small rules that it is made of. All are rigorous under rounding.

mod concavity;
mod interval_newton;
mod interval_qbnb2;
mod interval_value;
mod mean_value;
mod monotonicity;
mod quadratic_model;
mod recipe;
mod smear_split;
mod stage;

pub use concavity::Concavity;
pub use interval_newton::IntervalNewton;
pub use interval_qbnb2::IntervalQbnb2;
pub use interval_value::IntervalValue;
pub use mean_value::MeanValue;
pub use monotonicity::Monotonicity;
pub use quadratic_model::QuadraticModel;
pub use recipe::Auto;
pub use smear_split::SmearSplit;
