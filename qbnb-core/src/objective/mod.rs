//! What is minimised, and what a rule may ask of it.

mod black_box;
mod derivatives;
mod enclosure;
mod isolation;
mod lipschitz;
mod on_demand;
mod point_value;
mod problem;
mod traced;
mod traits;
mod undefined;

pub use crate::expression::Regularity;
pub use black_box::BlackBox;
pub use enclosure::{Enclosures, Order};
pub use problem::Problem;
pub use traits::{Differentiable, Enclosable, Objective, Part, TwiceDifferentiable};
