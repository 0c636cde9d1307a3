//! The report of a study: a page for people, and plots and data as files.

pub(crate) mod chart;
mod data;
mod folder;
pub(crate) mod format;
mod html;
mod section;
mod svg;

use std::path::{Path, PathBuf};
use std::{fmt, io};

use qbnb_core::output_file;

pub(crate) use section::{Cell, Section, Table};

use crate::error::StudyError;
use crate::experiment::Experiment;
use crate::run::Run;
use crate::runner::Limits;
use folder::unwritable;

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

    /// Creates `directory`, and checks that a report of `experiments` can be [written](Self::write)
    /// there, before they take their time. Returns the paths of its files, and changes none.
    ///
    /// # Errors
    /// As [`write`](Self::write).
    pub fn prepare(
        directory: impl AsRef<Path>,
        experiments: &[Experiment],
    ) -> Result<Vec<PathBuf>, StudyError> {
        let plots = experiments.iter().flat_map(|one| one.plots()).copied();
        let paths = folder::lay_out(directory.as_ref(), plots)?;
        for path in &paths {
            output_file::check(path).map_err(unwritable(path))?;
        }
        Ok(paths)
    }

    /// Writes the report into `directory`, which is created if need be, and returns the page's path.
    ///
    /// The page is `report.html`, and needs no other file. Beside it go each plot as SVG,
    /// `runs.csv` with a row for each search, and `runs.json`, which also has their generations.
    /// Files of those names are replaced [atomically](output_file::write). In `runs.csv`, text that
    /// a spreadsheet would take for a formula follows an apostrophe.
    ///
    /// # Errors
    /// If the directory cannot be made, or links make two of the files one. If a file cannot be
    /// written, it is left as it was, and the others are still written.
    pub fn write(&self, directory: impl AsRef<Path>) -> Result<PathBuf, StudyError> {
        let directory = directory.as_ref();
        let charts = || self.sections.iter().flat_map(Section::all_charts);
        folder::lay_out(directory, charts().map(|chart| &*chart.name))?;

        let mut outcome = Ok(directory.join(folder::PAGE));
        let mut save = |name: &str, contents: io::Result<Vec<u8>>| {
            let path = directory.join(name);
            let written = contents.and_then(|bytes| output_file::write(&path, bytes));
            if let (Ok(_), Err(cause)) = (&outcome, written) {
                outcome = Err(unwritable(&path)(cause));
            }
        };
        save(folder::CSV, data::csv(&self.runs));
        save(folder::JSON, data::json(&self.runs));
        for chart in charts() {
            let svg = svg::draw(chart).map(Into::into);
            save(&folder::plot_file(&chart.name), svg);
        }
        save(folder::PAGE, html::page(&self.sections, self.limits));
        outcome
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = |section: &Section| format!("{}\n  {}", section.title, section.summary);
        let summaries: Vec<_> = self.sections.iter().map(summary).collect();
        f.write_str(&summaries.join("\n"))
    }
}
