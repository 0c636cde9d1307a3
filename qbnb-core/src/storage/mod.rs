//! Bytes for files and messages: exact, checked, and replaced atomically by one writer at a time.

mod checkpoint_file;
mod codec;
mod draft;
mod error;
mod lock;
pub mod output_file;
mod place;
mod records;

pub(crate) use checkpoint_file::{CheckpointFile, Save};
pub(crate) use codec::{Decoder, Encoder, Malformed, require};
pub use error::CheckpointError;
pub(crate) use records::{RecordReader, RecordWriter};
