//! The report of a study: a page for people, and plots and data as files.

pub(crate) mod chart;
mod data;
pub(crate) mod format;
mod html;
mod section;
mod svg;

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

pub(crate) use section::{Cell, Section, Table};

use crate::error::StudyError;
use crate::run::Run;
use crate::runner::Limits;

/// What a [`Study`](crate::Study) found. It prints as a short summary.
#[derive(Clone, Debug)]
pub struct Report {
    sections: Vec<Section>,
    runs: Vec<Run>,
    limits: Limits,
}

impl Report {
    pub(crate) fn new(sections: Vec<Section>, runs: Vec<Run>, limits: Limits) -> Self {
        Self {
            sections,
            runs,
            limits,
        }
    }

    /// Every search, in the order in which they ran.
    #[must_use]
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Writes the report into `directory`, which is created if need be, and returns the page's path.
    ///
    /// The page is `report.html`, and needs no other file. Beside it go each plot as SVG,
    /// `runs.csv` with a row for each search, and `runs.json`, which also has their generations.
    /// Files of those names are replaced.
    ///
    /// # Errors
    /// If the directory or a file cannot be written.
    pub fn write(&self, directory: impl AsRef<Path>) -> Result<PathBuf, StudyError> {
        let directory = directory.as_ref();
        let failure = |path: &Path, cause| StudyError::Write {
            path: path.to_owned(),
            cause,
        };
        let save = |name: &str, contents: io::Result<Vec<u8>>| {
            let path = directory.join(name);
            match contents.and_then(|bytes| fs::write(&path, bytes)) {
                Ok(()) => Ok(path),
                Err(cause) => Err(failure(&path, cause)),
            }
        };
        fs::create_dir_all(directory).map_err(|cause| failure(directory, cause))?;
        save("runs.csv", data::csv(&self.runs))?;
        save("runs.json", data::json(&self.runs))?;
        for chart in self.sections.iter().flat_map(Section::all_charts) {
            save(
                &format!("{}.svg", chart.name),
                svg::draw(chart).map(Into::into),
            )?;
        }
        save("report.html", html::page(&self.sections, self.limits))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = |section: &Section| format!("{}\n  {}", section.title, section.summary);
        let summaries: Vec<_> = self.sections.iter().map(summary).collect();
        f.write_str(&summaries.join("\n"))
    }
}
