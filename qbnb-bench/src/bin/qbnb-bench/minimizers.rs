//! `solve --minimizers` and `solve --picture FILE`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use qbnb_core::{Problem, Search, Solution, Solver};
use serde_json::json;

use crate::failure::Failure;
use crate::options::{non_negative, positive_count};
use crate::output::Printout;
use crate::{files, picture};

#[derive(Debug, Args)]
#[command(next_help_heading = "Minimisers")]
#[command(group = ArgGroup::new("cover").args(["minimizers", "picture"]).multiple(true))]
pub struct MinimizerOptions {
    /// Also enclose every global minimiser
    #[arg(long, alias = "minimisers")]
    minimizers: bool,

    /// Also draw the function, the cubes and the minimisers as SVG, for one or two variables
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,

    /// Split the boxes around the minimisers until no edge is longer than this
    #[arg(long, value_name = "SIZE", default_value = "1e-6", requires = "cover")]
    #[arg(value_parser = non_negative, allow_hyphen_values = true)]
    box_size: f64,

    /// Stop splitting them before there are more than this
    #[arg(long, value_name = "N", default_value = "100000", requires = "cover")]
    #[arg(value_parser = positive_count, allow_hyphen_values = true)]
    max_boxes: usize,
}

impl MinimizerOptions {
    pub fn picture(&self) -> Option<&Path> {
        self.picture.as_deref()
    }

    pub fn configure(&self, solver: Solver, problem: &Problem) -> Result<Solver, Failure> {
        let with_cover = |solver: Solver| solver.minimizers(self.box_size, self.max_boxes);
        match (&self.picture, problem.dimension()) {
            (Some(_), 1 | 2) => Ok(with_cover(solver).record(true)),
            (Some(_), dimension) => Err(Failure::usage(format_args!(
                "--picture needs a problem of one or two variables, and this has {dimension}"
            ))),
            (None, _) if self.minimizers => Ok(with_cover(solver)),
            (None, _) => Ok(solver),
        }
    }

    /// Writes the picture, if one is wanted.
    pub fn draw(
        &self,
        (name, problem): (&str, &Problem),
        solution: &Solution,
        search: &Search<'_>,
    ) -> Result<(), Failure> {
        files::write(self.picture(), || {
            picture::draw((name, problem), solution, search.visits())
        })
    }
}

/// Adds the regions of `solution`, if it has any, to the JSON object.
pub fn describe(solution: &Solution, printout: &mut Printout) {
    let Some(minimizers) = solution.minimizers() else {
        return;
    };
    printout
        .field("minimizers", json!(minimizers.regions()))
        .field("minimizers_resolved", minimizers.is_resolved());
}
