//! Sampling rules: where in a cube the function is evaluated.

mod centre;
mod face_aware;
mod traits;

pub use centre::Centre;
pub use face_aware::FaceAware;
pub use traits::Sampler;
