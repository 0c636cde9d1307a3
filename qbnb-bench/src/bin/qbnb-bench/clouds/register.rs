//! `qbnb-bench register`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use qbnb_core::strategy::BreadthFirst;
use qbnb_problems::cloud::{Cloud, CloudError, Registration};

use super::files::{self, Input};
use super::limits::Limits;
use super::picture::{self, Layer};
use super::solve::{Bound, table};
use crate::failure::Failure;
use crate::files::write;
use crate::options::{SearchOptions, positive_count};

#[derive(Debug, Args)]
pub struct Register {
    /// The cloud that moves: an XYZ, CSV, TSV or PLY file of 2D or 3D points
    source: PathBuf,

    /// The cloud that stays
    target: PathBuf,

    /// How source points are paired with target points
    #[arg(long, value_enum, default_value_t)]
    matching: Matching,

    /// Use only the first N points of the source
    #[arg(long, value_name = "N", value_parser = positive_count, allow_hyphen_values = true)]
    points: Option<usize>,

    #[command(flatten)]
    input: Input,

    /// The lower bound
    #[arg(long, value_enum, default_value_t)]
    bound: Bound,

    /// Write the whole source, aligned, as PLY, CSV, TSV or XYZ according to the name
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Draw the target and the aligned source as SVG
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,

    #[command(flatten)]
    options: SearchOptions,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum Matching {
    /// Each source point with the closest target point
    #[default]
    Closest,
    /// One to one, between clouds of equal size
    Bijective,
}

impl Register {
    pub fn run(self) -> Result<(), Failure> {
        let outputs = [&self.out, &self.picture];
        files::check(&[&self.source, &self.target], &self.options, &outputs)?;
        let limits = Limits::start(&self.options)?;
        let command = Arc::new(self);
        let shared = Arc::clone(&command);
        match limits.wait_for(move || shared.set_up())? {
            Some((clouds, problem)) => command.solve(clouds, &problem, &limits),
            None => limits.print_early_stop(&["rotation", "translation", "matching"]),
        }
    }

    /// The source and the target, and the problem that they pose.
    fn set_up(&self) -> Result<([Cloud; 2], Registration), Failure> {
        let source = self.input.read(&self.source)?;
        let target = self.input.read(&self.target)?;
        let problem = self
            .problem(&source, &target)
            .map_err(|error| self.refusal(&error))?;
        Ok(([source, target], problem))
    }

    fn solve(
        &self,
        [source, target]: [Cloud; 2],
        problem: &Registration,
        limits: &Limits,
    ) -> Result<(), Failure> {
        // Neighbouring poses in turn find the same parts of the target in the cache.
        let strategy = BreadthFirst::default();
        let (solution, mut printout) = self.bound.solve(strategy, problem, limits)?;

        let pose = problem.pose(solution.point())?;
        let rotation = pose.rotation();
        printout
            .restate_point([&rotation.concat(), pose.translation()].concat())
            .line(format_args!(
                "{} source points p go to R p + t, where R is",
                solution.inner().len()
            ))
            .line(table(rotation.iter().map(Vec::as_slice)))
            .line("and t is")
            .line(table([pose.translation()].into_iter()))
            .field("rotation", rotation)
            .field("translation", pose.translation());

        let aligned = || pose.apply(&source).map_err(Failure::other);
        let draw = || {
            let aligned = pose.apply(&Cloud::new(picture::thinned(source.points()))?)?;
            let layers = [
                Layer::backdrop("target", picture::thinned(target.points())),
                Layer::dots("aligned source", 0, aligned.points()),
            ];
            Ok(picture::draw(&layers)?)
        };
        Failure::gather([
            printout.print_with(self.options.json, &[("matching", solution.inner())]),
            files::write_cloud(self.out.as_deref(), aligned),
            write(self.picture.as_deref(), draw),
        ])
    }

    fn problem(&self, source: &Cloud, target: &Cloud) -> Result<Registration, CloudError> {
        let source = Cloud::new(source.points().take(self.points.unwrap_or(usize::MAX)))?;
        match self.matching {
            Matching::Closest => Registration::closest_point(&source, target),
            Matching::Bijective => Registration::bijective(&source, target),
        }
    }

    fn refusal(&self, error: &CloudError) -> Failure {
        let advice = match error {
            CloudError::DifferentDimensions { .. } | CloudError::UnsupportedDimension { .. } => {
                "; --columns chooses the coordinates"
            }
            _ => "",
        };
        Failure::other(format_args!(
            "{} onto {}: {error}{advice}",
            self.source.display(),
            self.target.display()
        ))
    }
}
