//! The program over a long run: signals, kills, a full disk, minimisers and MPI.

// They watch processes through /proc.
#![cfg(target_os = "linux")]

mod checkpoints;
mod minimizers;
#[cfg(feature = "mpi")]
mod mpi;
#[cfg(feature = "mpi")]
mod mpi_programs;
mod outputs;
mod process;
