//! Point clouds in files, as people and their programs save them.
//!
//! The format is recognised from the contents, never from the name. Whatever is left out of the
//! cloud, other than comments and empty rows, is listed in [`CloudFile::notes`].
//!
//! ```
//! use qbnb_bench::cloud_file::Reader;
//!
//! let file = Reader::new().parse("scan.csv", b"Scan of Monday\r\nx;y\r\n1,5;2\r\n-3;0,25\r\n")?;
//! assert!(file.cloud().points().eq([[1.5, 2.0], [-3.0, 0.25]]));
//! assert_eq!(file.notes(), ["line 1 is taken as a title"]);
//! # Ok::<(), qbnb_bench::cloud_file::FileError>(())
//! ```

mod columns;
mod error;
mod layout;
mod number;
mod ply;
mod read;
mod row;
mod table;
mod text;
mod write;

pub use error::{Cause, FileError};
pub use read::{CloudFile, MAX_FILE_BYTES, Reader};
pub use write::write;
