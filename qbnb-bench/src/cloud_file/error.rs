//! What is wrong with a file, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use qbnb_problems::cloud::CloudError;

/// A file that could not be read or written.
#[derive(Debug)]
pub struct FileError {
    path: PathBuf,
    fault: Fault,
}

impl FileError {
    /// The file.
    #[must_use]
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line at fault, counted from 1, if one line is.
    #[must_use]
    pub fn line(&self) -> Option<usize> {
        self.fault.line
    }

    /// What is wrong.
    #[must_use]
    pub fn cause(&self) -> &Cause {
        &self.fault.cause
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.line() {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.cause())
    }
}

impl std::error::Error for FileError {}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The system refused to read or write it.
    #[error(transparent)]
    Io(#[from] io::Error),

    /// The file, or one line, is past the stated limit.
    #[error("the {what} is longer than the limit of {limit} bytes")]
    #[non_exhaustive]
    TooLarge {
        /// `"file"` or `"line"`.
        what: &'static str,
        /// The most bytes that are accepted.
        limit: usize,
    },

    /// It is neither text nor binary PLY.
    #[error("this is neither text nor PLY, or it is damaged: save it as XYZ, CSV, TSV or PLY")]
    NotText,

    /// It holds no row of numbers.
    #[error("the file holds no points")]
    NoPoints,

    /// A row is longer or shorter than the others.
    #[error("expected {expected} values in this row, found {found}")]
    #[non_exhaustive]
    Ragged {
        /// The length of the other rows.
        expected: usize,
        /// The length of this one.
        found: usize,
    },

    /// A line above the points could be a title or a damaged point.
    #[error("this is either a title or a damaged point: correct it, or start the line with #")]
    AmbiguousTitle,

    /// A coordinate is left blank.
    #[error("column {0} has no value")]
    MissingValue(usize),

    /// A coordinate is not a number.
    #[error("{0:?} is not a number")]
    NotANumber(String),

    /// A coordinate is NaN, infinite or huge.
    #[error("{0:?} is not a finite number within ±1e100")]
    OutOfRange(String),

    /// Every comma in the file's numbers could separate thousands.
    #[error(
        "the comma in {0:?} could mark decimals or thousands: \
         write decimal points and no thousands separators"
    )]
    AmbiguousComma(String),

    /// Some numbers have a decimal point and others a comma.
    #[error(
        "{0:?} has another decimal mark than the numbers before it: \
         use one mark and no thousands separators"
    )]
    MixedDecimalMarks(String),

    /// The file announces another number of rows than it holds.
    #[error("the file announces {announced} rows but holds {found}")]
    #[non_exhaustive]
    WrongCount {
        /// The number announced.
        announced: usize,
        /// The number present.
        found: usize,
    },

    /// A single column starts with the number of rows that follow.
    #[error(
        "this is either the number of points or the first point: \
         delete it, or put a header above it"
    )]
    AmbiguousCount,

    /// A column that was asked for is absent, or is there twice.
    #[error("expected one column {name:?}, found {found}")]
    #[non_exhaustive]
    Column {
        /// Its name or number.
        name: String,
        /// How many columns answer to it.
        found: usize,
    },

    /// The file breaks the PLY format.
    #[error("invalid PLY: {0}")]
    Ply(String),

    /// The numbers do not make a cloud.
    #[error(transparent)]
    Cloud(#[from] CloudError),
}

impl Cause {
    pub(super) fn at(self, line: usize) -> Fault {
        Fault {
            line: Some(line),
            cause: self,
        }
    }
}

/// A cause and its line, before the file's name is attached.
#[derive(Debug)]
pub(super) struct Fault {
    line: Option<usize>,
    cause: Cause,
}

impl Fault {
    pub(super) fn in_file(self, path: &Path) -> FileError {
        FileError {
            path: path.to_owned(),
            fault: self,
        }
    }
}

impl<C: Into<Cause>> From<C> for Fault {
    fn from(cause: C) -> Self {
        Self {
            line: None,
            cause: cause.into(),
        }
    }
}
