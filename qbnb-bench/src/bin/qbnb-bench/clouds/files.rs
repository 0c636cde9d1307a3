//! The files that the commands read and write.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use qbnb_bench::cloud_file::Reader;
use qbnb_problems::cloud::Cloud;

use crate::failure::Failure;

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

/// Refuses, before a search that may be long, `outputs` that cannot be files or would destroy one
/// of the command's own.
pub fn check_outputs(inputs: &[&Path], outputs: &[&Option<PathBuf>]) -> Result<(), Failure> {
    let mut taken: Vec<PathBuf> = inputs.iter().filter_map(|path| resolve(path)).collect();
    for path in outputs.iter().copied().flatten() {
        let refusal =
            |cause| Failure::usage(format_args!("cannot write {}: {cause}", path.display()));
        let place = resolve(path).ok_or_else(|| refusal("its folder does not exist"))?;
        if place.is_dir() {
            return Err(refusal("it is a folder"));
        }
        if taken.contains(&place) {
            return Err(refusal("it is also another file of this command"));
        }
        taken.push(place);
    }
    Ok(())
}

/// The one name of the file at `path`, which need not exist if its folder does.
fn resolve(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| {
        let folder = std::path::absolute(path)
            .ok()?
            .parent()?
            .canonicalize()
            .ok()?;
        Some(folder.join(path.file_name()?))
    })
}

pub fn write(path: &Path, text: &str) -> Result<(), Failure> {
    fs::write(path, text)
        .map_err(|error| Failure::other(format_args!("{}: {error}", path.display())))
}
