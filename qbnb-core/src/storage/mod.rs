//! Bytes for files and messages: exact, checked, and replaced atomically.

mod codec;
mod error;
mod file;
mod records;

pub(crate) use codec::{Decoder, Encoder, Malformed, require};
pub use error::CheckpointError;
pub(crate) use file::AtomicFile;
pub(crate) use records::{RecordReader, RecordWriter};
