//! The frame of a checkpoint: a signature and a version, then records, each behind a checksum.
//!
//! Each checksum covers everything before it but the earlier checksums. No byte is interpreted
//! until one has vouched for it, and no record can go missing or change places unnoticed.

use std::io::{Read, Write};

use crc32fast::Hasher;

use super::error::CheckpointError;

const SIGNATURE: &[u8] = b"QBNBCKPT";
const VERSION: u32 = 2;

/// Writes records. After a failure it ignores them, and [`finish`](Self::finish) reports it.
pub(crate) struct RecordWriter<W> {
    writer: Result<W, CheckpointError>,
    checksum: Hasher,
}

impl<W: Write> RecordWriter<W> {
    pub(crate) fn new(writer: Result<W, CheckpointError>) -> Self {
        let checksum = Hasher::new();
        let mut records = Self { writer, checksum };
        records.put(&[SIGNATURE, &VERSION.to_le_bytes()].concat());
        records
    }

    pub(crate) fn write(&mut self, record: &[u8]) {
        self.put(&(record.len() as u64).to_le_bytes());
        self.put(record);
    }

    pub(crate) fn finish(self) -> Result<W, CheckpointError> {
        let mut writer = self.writer?;
        writer.flush().map_err(CheckpointError::writing)?;
        Ok(writer)
    }

    fn put(&mut self, bytes: &[u8]) {
        let Ok(writer) = &mut self.writer else { return };
        self.checksum.update(bytes);
        let checksum = self.checksum.clone().finalize().to_le_bytes();
        if let Err(error) = writer
            .write_all(bytes)
            .and_then(|()| writer.write_all(&checksum))
        {
            self.writer = Err(CheckpointError::writing(error));
        }
    }
}

/// Reads records, and not a byte beyond the last that is asked for.
pub(crate) struct RecordReader<'r> {
    reader: &'r mut dyn Read,
    checksum: Hasher,
    bytes: Vec<u8>,
    version: u32,
}

impl<'r> RecordReader<'r> {
    pub(crate) fn new(reader: &'r mut dyn Read) -> Result<Self, CheckpointError> {
        let mut records = Self {
            reader,
            checksum: Hasher::new(),
            bytes: Vec::new(),
            version: VERSION,
        };
        let version = records.get_array().map(|preamble: [u8; 12]| {
            let [.., a, b, c, d] = preamble;
            u32::from_le_bytes([a, b, c, d])
        });
        if records.bytes.iter().zip(SIGNATURE).any(|(a, b)| a != b) {
            return Err(CheckpointError::NotACheckpoint);
        }
        match version? {
            0 => Err(CheckpointError::Invalid("there is no version 0")),
            version @ 1..=VERSION => Ok(Self { version, ..records }),
            found => Err(CheckpointError::NewerVersion {
                found,
                supported: VERSION,
            }),
        }
    }

    pub(crate) fn read(&mut self) -> Result<&[u8], CheckpointError> {
        let length = u64::from_le_bytes(self.get_array()?);
        self.get(length)
    }

    /// The version of the format that the records are in.
    pub(crate) fn version(&self) -> u32 {
        self.version
    }

    /// The checksum of all that has been read.
    pub(crate) fn checksum(&self) -> u32 {
        self.checksum.clone().finalize()
    }

    fn get_array<const N: usize>(&mut self) -> Result<[u8; N], CheckpointError> {
        let bytes = self.get(N as u64)?;
        Ok(std::array::from_fn(|index| bytes[index]))
    }

    /// Reads `length` bytes and their checksum. The buffer grows only as they arrive.
    fn get(&mut self, length: u64) -> Result<&[u8], CheckpointError> {
        self.bytes.clear();
        let mut limited = (&mut self.reader).take(length.saturating_add(4));
        limited
            .read_to_end(&mut self.bytes)
            .map_err(CheckpointError::reading)?;
        let (bytes, stored) = (self.bytes.split_last_chunk())
            .filter(|(bytes, _)| bytes.len() as u64 == length)
            .ok_or(CheckpointError::Truncated)?;
        self.checksum.update(bytes);
        if self.checksum() == u32::from_le_bytes(*stored) {
            Ok(bytes)
        } else {
            Err(CheckpointError::Damaged)
        }
    }
}
