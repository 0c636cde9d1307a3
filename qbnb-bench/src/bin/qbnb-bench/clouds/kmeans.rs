//! `qbnb-bench kmeans`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use qbnb_core::strategy::BestFirst;
use qbnb_problems::cloud::{Cloud, KMeans};

use super::files::{self, Input};
use super::limits::Limits;
use super::picture::{self, Layer};
use super::solve::{Bound, table};
use crate::failure::Failure;
use crate::files::write;
use crate::options::{SearchOptions, positive_count};

#[derive(Debug, Args)]
pub struct Kmeans {
    /// The points: an XYZ, CSV, TSV or PLY file
    file: PathBuf,

    /// The number of clusters
    #[arg(short = 'k', long, value_name = "K", value_parser = positive_count, allow_hyphen_values = true)]
    clusters: usize,

    #[command(flatten)]
    input: Input,

    /// The lower bound
    #[arg(long, value_enum, default_value_t)]
    bound: Bound,

    /// Write the centres, as PLY, CSV, TSV or XYZ according to the name
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Write the index of each point's centre, counted from 0, one to a line
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,

    /// Draw the clusters and their centres as SVG
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,

    #[command(flatten)]
    options: SearchOptions,
}

impl Kmeans {
    pub fn run(self) -> Result<(), Failure> {
        let outputs = [&self.out, &self.labels, &self.picture];
        files::check(&[&self.file], &self.options, &outputs)?;
        let limits = Limits::start(&self.options)?;
        let command = Arc::new(self);
        let shared = Arc::clone(&command);
        match limits.wait_for(move || shared.set_up())? {
            Some((cloud, problem)) => command.solve(&cloud, &problem, &limits),
            None => limits.print_early_stop(&["centres", "sizes", "labels"]),
        }
    }

    fn set_up(&self) -> Result<(Cloud, KMeans), Failure> {
        let cloud = self.input.read(&self.file)?;
        let problem = KMeans::new(&cloud, self.clusters)
            .map_err(|error| Failure::other(format_args!("{}: {error}", self.file.display())))?;
        Ok((cloud, problem))
    }

    fn solve(&self, cloud: &Cloud, problem: &KMeans, limits: &Limits) -> Result<(), Failure> {
        let (solution, mut printout) = self.bound.solve(BestFirst::default(), problem, limits)?;

        let (centres, labels) = (problem.centres(solution.point())?, solution.inner());
        let mut sizes = vec![0_usize; self.clusters];
        labels.iter().for_each(|&label| sizes[label] += 1);
        printout
            .restate_point(centres.points().flatten().copied().collect())
            .line(format_args!(
                "{} points in clusters of {sizes:?}, whose centres are",
                cloud.size()
            ))
            .line(table(centres.points()))
            .field("centres", centres.points().collect::<Vec<_>>())
            .field("sizes", &sizes[..]);

        let list_labels = || {
            let lines: Vec<String> = (0..self.clusters)
                .map(|label| format!("{label}\n"))
                .collect();
            Ok(labels.iter().map(|&label| &*lines[label]).collect())
        };
        let draw = || {
            let step = |&size: &usize| picture::step(size, labels.len());
            let steps: Vec<usize> = sizes.iter().map(step).collect();
            let (mut members, mut met) = (vec![Vec::new(); self.clusters], vec![0; self.clusters]);
            for (point, &label) in cloud.points().zip(labels) {
                if met[label] % steps[label] == 0 {
                    members[label].push(point);
                }
                met[label] += 1;
            }
            let clusters = members.into_iter().enumerate().map(|(cluster, points)| {
                Layer::dots(format!("cluster {cluster}"), cluster, points.into_iter())
            });
            let layers: Vec<_> = clusters
                .chain([Layer::marks("centres", centres.points())])
                .collect();
            Ok(picture::draw(&layers)?)
        };
        Failure::gather([
            printout.print_with(self.options.json, &[("labels", labels)]),
            files::write_cloud(self.out.as_deref(), || Ok(centres.clone())),
            write(self.labels.as_deref(), list_labels),
            write(self.picture.as_deref(), draw),
        ])
    }
}
