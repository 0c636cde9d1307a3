//! k-means: the k centres with the least mean squared distance from each point to its nearest.

mod bounds;
mod labels;
mod problem;
mod sample;

pub use problem::KMeans;
