//! Appendix B: point-cloud files, registration, k-means and conditional problems.

mod conditional;
mod experiment;
mod files;
mod instances;
mod kmeans;
mod limits;
mod registration;
