//! The experiments of Dym's *Quasi Branch and Bound for Smooth Global Optimization*.
//!
//! A [`Study`] runs them, with any rules of your own beside the paper's, and its [`Report`] writes
//! the tables, plots and data. The `qbnb-bench` program is built on this library.

pub mod cloud_file;
mod constants;
mod contender;
mod error;
mod experiment;
mod report;
mod run;
mod runner;
mod study;

pub use constants::Constants;
pub use error::StudyError;
pub use experiment::Experiment;
pub use report::Report;
pub use run::Run;
pub use study::Study;
