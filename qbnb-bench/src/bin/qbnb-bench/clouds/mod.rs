//! The commands that work on point clouds: `register` and `kmeans`.

mod files;
mod kmeans;
mod limits;
mod picture;
mod register;
mod solve;

pub use kmeans::Kmeans;
pub use register::Register;
