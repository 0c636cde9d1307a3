//! The files that the commands read and write.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use qbnb_bench::cloud_file::{self, Reader};
use qbnb_problems::cloud::Cloud;

use crate::failure::Failure;
use crate::files;
use crate::options::SearchOptions;

/// How the points of a file are found.
#[derive(Debug, Args)]
pub struct Input {
    /// The columns that hold the coordinates, by name or by number from 1, such as 2,3,4
    /// [default: x, y and z if a header names them, and otherwise every column of numbers]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,
}

impl Input {
    /// Reads `path`, and tells on standard error what was left out of it.
    pub fn read(&self, path: &Path) -> Result<Cloud, Failure> {
        let file = Reader::new()
            .columns(&self.columns)
            .read(path)
            .map_err(Failure::other)?;
        for note in file.notes() {
            // A closed standard error is no reason to stop.
            let _ = writeln!(io::stderr(), "note: {}: {note}", path.display());
        }
        Ok(file.cloud().clone())
    }
}

/// [Checks](files::check) the files of a command. One that will not do is a wrong argument.
pub fn check(
    inputs: &[&Path],
    options: &SearchOptions,
    outputs: &[&Option<PathBuf>],
) -> Result<(), Failure> {
    let outputs: Vec<_> = outputs.iter().filter_map(|path| path.as_deref()).collect();
    files::check(inputs, options.checkpoint.as_deref(), &outputs).map_err(Failure::usage)
}

/// Writes what `cloud` makes to `path`, if a file is wanted.
pub fn write_cloud(
    path: Option<&Path>,
    cloud: impl FnOnce() -> Result<Cloud, Failure>,
) -> Result<(), Failure> {
    let Some(path) = path else {
        return Ok(());
    };
    cloud_file::write(path, &cloud()?)
        .map_err(|error| Failure::other(format_args!("cannot write {error}")))
}
