//! Sampling rules: where in a cube the function is evaluated.

mod centre;
mod traits;

pub use centre::Centre;
pub use traits::Sampler;
