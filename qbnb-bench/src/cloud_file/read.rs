//! From a path or bytes to a cloud.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use qbnb_problems::cloud::Cloud;

use super::error::{Cause, Fault, FileError};
use super::{ply, table, text};

/// The size of the largest file that is read: 256 MiB.
pub const MAX_FILE_BYTES: usize = 256 << 20;

const TOO_LARGE: Cause = Cause::TooLarge {
    what: "file",
    limit: MAX_FILE_BYTES,
};

/// The points of a file, and what was left out of them.
#[derive(Clone, Debug)]
pub struct CloudFile {
    cloud: Cloud,
    notes: Vec<String>,
}

impl CloudFile {
    /// The points, in the file's order.
    #[must_use]
    pub fn cloud(&self) -> &Cloud {
        &self.cloud
    }

    /// One remark for each title or column that is not in the cloud.
    #[must_use]
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Reads XYZ, CSV, TSV, PLY and count-then-points files.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    columns: Vec<String>,
}

impl Reader {
    /// A reader that takes the columns named x, y and z, or else every column of numbers.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the coordinates from these columns, each a name or a number counted from 1.
    #[must_use]
    pub fn columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.columns = columns.into_iter().map(Into::into).collect();
        self
    }

    /// Reads the file at `path`.
    ///
    /// # Errors
    /// If it cannot be read, is larger than [`MAX_FILE_BYTES`], or is wrong or ambiguous.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<CloudFile, FileError> {
        let path = path.as_ref();
        let bytes = load(path).map_err(|fault| fault.in_file(path))?;
        self.parse(path, &bytes)
    }

    /// Reads the contents of a file, which errors call `name`.
    ///
    /// # Errors
    /// If they are larger than [`MAX_FILE_BYTES`], wrong or ambiguous.
    pub fn parse(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<CloudFile, FileError> {
        self.interpret(bytes)
            .map_err(|fault| fault.in_file(name.as_ref()))
    }

    fn interpret(&self, bytes: &[u8]) -> Result<CloudFile, Fault> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(TOO_LARGE.into());
        }
        let mut notes = Vec::new();
        let cloud = if let Some((header, body)) = ply::split_binary(bytes) {
            ply::read_binary(header, body, &self.columns, &mut notes)?
        } else {
            let text = text::decode(bytes)?;
            if ply::is_ply(&text) {
                ply::read_ascii(&text, &self.columns, &mut notes)?
            } else {
                table::read(&text, &self.columns, &mut notes)?
            }
        };
        Ok(CloudFile { cloud, notes })
    }
}

fn load(path: &Path) -> Result<Vec<u8>, Fault> {
    let file = File::open(path)?;
    if file.metadata()?.len() > MAX_FILE_BYTES as u64 {
        return Err(TOO_LARGE.into());
    }
    // A pipe has no length to check, so read one byte more than is allowed.
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
