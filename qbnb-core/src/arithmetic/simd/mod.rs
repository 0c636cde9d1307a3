//! The vector of each instruction set, and the choice among them at run time.
//!
//! # Safety
//! The x86-64 vectors run instructions that a CPU may lack, from safe methods. That is sound
//! because their types are private to this module, which hands them to other code only as the type
//! parameter of [`Kernel::run`], after it has seen that the CPU has those instructions.

#[macro_use]
mod forward;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dispatch;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod plain;

pub(crate) use dispatch::dispatch_scalar;
pub use dispatch::{InstructionSet, Kernel, UnsupportedInstructionSet, dispatch};
