//! The experiments. Each is a function from a [`Runner`] to a [`Section`] of the report.

mod appendix_b;
mod figure1;
mod figure2;
mod figure3;
mod rastrigin;
mod table1;
mod table2;
mod watched;

use crate::error::StudyError;
use crate::report::Section;
use crate::runner::Runner;

/// A figure or table of the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Experiment {
    /// Lower bounds against quasi-lower bounds, in one dimension.
    Figure1,
    /// The sampling scheme of constrained-qBnB(2).
    Figure2,
    /// Five algorithms on Rastrigin's function.
    Figure3,
    /// The nine problems of Dixon and Szegő.
    Table1,
    /// Minimisers inside the box and on its faces.
    Table2,
    /// First-order against second-order bounds, on registration and k-means.
    AppendixB,
}

impl Experiment {
    /// Every experiment, in the paper's order.
    pub const ALL: &'static [Self] = &[
        Self::Figure1,
        Self::Figure2,
        Self::Figure3,
        Self::Table1,
        Self::Table2,
        Self::AppendixB,
    ];

    /// Its name on the command line and in the data files, such as `table1`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Figure1 => "figure1",
            Self::Figure2 => "figure2",
            Self::Figure3 => "figure3",
            Self::Table1 => "table1",
            Self::Table2 => "table2",
            Self::AppendixB => "appendix-b",
        }
    }

    /// The names of its plots, so that their files can be checked before it runs.
    pub(crate) fn plots(self) -> &'static [&'static str] {
        match self {
            Self::Figure1 => &["figure1a", "figure1b"],
            Self::Figure2 => &["figure2a", "figure2b"],
            Self::Figure3 => &["figure3a", "figure3b", "figure3c", "figure3d"],
            Self::Table1 | Self::Table2 => &[],
            Self::AppendixB => &[
                "appendix-b-closest-2d",
                "appendix-b-bijective-2d",
                "appendix-b-bijective-3d",
                "appendix-b-k-means",
            ],
        }
    }

    pub(crate) fn run(self, runner: &mut Runner<'_>) -> Result<Section, StudyError> {
        runner.experiment = self.name();
        match self {
            Self::Figure1 => figure1::run(runner),
            Self::Figure2 => figure2::run(runner),
            Self::Figure3 => figure3::run(runner),
            Self::Table1 => table1::run(runner),
            Self::Table2 => table2::run(runner),
            Self::AppendixB => appendix_b::run(runner),
        }
    }
}
