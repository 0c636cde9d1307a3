//! The rules of the paper, in floats.

mod alpha_bb;
mod combined;
mod constant;
mod constrained_qbnb2;
mod evidence;
mod lipschitz;
mod lipschitz_gradient;
mod probes;
mod qbnb2;
mod qbnb3;
mod slice;

pub use alpha_bb::AlphaBb;
pub use combined::{ConstrainedQbnb23, Qbnb23};
pub use constant::{Constant, OnDomain, PerCube, Refined};
pub use constrained_qbnb2::ConstrainedQbnb2;
pub use lipschitz::Lipschitz;
pub use lipschitz_gradient::LipschitzGradient;
pub use qbnb2::Qbnb2;
pub use qbnb3::Qbnb3;
