//! Rigid registration: the rotation and translation that bring a source closest to a target.

mod assignment;
mod background;
mod distance;
mod estimate;
mod leeway;
mod matching;
mod pose;
mod problem;
mod rotations;
mod shape;
mod starts;

pub use pose::Pose;
pub use problem::Registration;
