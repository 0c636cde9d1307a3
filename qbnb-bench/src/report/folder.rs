//! The folder of a report, and the files in it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use qbnb_core::output_file;

use crate::error::StudyError;

pub(super) const CSV: &str = "runs.csv";
pub(super) const JSON: &str = "runs.json";
pub(super) const PAGE: &str = "report.html";

pub(super) fn plot_file(plot: &str) -> String {
    format!("{plot}.svg")
}

/// Creates `folder`, and returns the paths of a report with these `plots`. No two of them collide.
pub(super) fn lay_out<'a>(
    folder: &Path,
    plots: impl Iterator<Item = &'a str>,
) -> Result<Vec<PathBuf>, StudyError> {
    fs::create_dir_all(folder).map_err(unwritable(folder))?;
    let names = [CSV, JSON, PAGE].map(String::from).into_iter();
    let mut paths: Vec<PathBuf> = Vec::new();
    for path in names
        .chain(plots.map(plot_file))
        .map(|name| folder.join(name))
    {
        // A study may run an experiment twice.
        if paths.contains(&path) {
            continue;
        }
        if let Some(other) = paths
            .iter()
            .find(|other| output_file::collide(&path, other))
        {
            let cause = format!("it is also another file of the report, {}", other.display());
            return Err(unwritable(&path)(io::Error::other(cause)));
        }
        paths.push(path);
    }
    Ok(paths)
}

pub(super) fn unwritable(path: &Path) -> impl Fn(io::Error) -> StudyError {
    |cause| StudyError::Write {
        path: path.to_owned(),
        cause,
    }
}
