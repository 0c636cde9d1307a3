//! `qbnb-bench kmeans`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use qbnb_core::strategy::BestFirst;
use qbnb_problems::cloud::KMeans;

use super::files::{self, Input};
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
    pub fn run(&self) -> Result<(), Failure> {
        let started = Instant::now();
        let outputs = [&self.out, &self.labels, &self.picture];
        files::check(&[&self.file], &self.options, &outputs)?;
        let cloud = self.input.read(&self.file)?;
        let problem = KMeans::new(&cloud, self.clusters)
            .map_err(|error| Failure::other(format_args!("{}: {error}", self.file.display())))?;
        let (solution, mut printout) =
            self.bound
                .solve(BestFirst::default(), &problem, &self.options, started)?;

        let (centres, labels) = (problem.centres(solution.point())?, solution.inner());
        let members = |cluster| {
            cloud
                .points()
                .zip(labels)
                .filter(move |&(_, &label)| label == cluster)
                .map(|(point, _)| point)
        };
        let sizes: Vec<usize> = (0..self.clusters)
            .map(|cluster| members(cluster).count())
            .collect();
        printout
            .restate_point(centres.points().flatten().copied().collect())
            .line(format_args!(
                "{} points in clusters of {sizes:?}, whose centres are",
                cloud.size()
            ))
            .line(table(centres.points()))
            .field("centres", centres.points().collect::<Vec<_>>())
            .field("sizes", sizes)
            .field("labels", &labels[..]);

        let list_labels = || Ok(labels.iter().map(|label| format!("{label}\n")).collect());
        let draw = || {
            let clusters = (0..self.clusters).map(|cluster| {
                Layer::dots(format!("cluster {cluster}"), cluster, members(cluster))
            });
            let layers: Vec<_> = clusters
                .chain([Layer::marks("centres", centres.points())])
                .collect();
            Ok(picture::draw(&layers)?)
        };
        Failure::gather([
            printout.print(self.options.json),
            files::write_cloud(self.out.as_deref(), || Ok(centres.clone())),
            write(self.labels.as_deref(), list_labels),
            write(self.picture.as_deref(), draw),
        ])
    }
}
