//! `qbnb-bench reproduce`.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use qbnb_bench::{Experiment, Study, StudyError};

use crate::failure::Failure;
use crate::options::{count, positive_count};
use crate::output::print;
use crate::progress;

#[derive(Debug, Args)]
pub struct Reproduce {
    /// The experiments to run [default: all]
    #[arg(value_name = "EXPERIMENT", value_parser = experiment_named())]
    experiments: Vec<Experiment>,

    /// The directory for the report, its plots and its data
    #[arg(long, value_name = "DIR", default_value = "qbnb-report")]
    out: PathBuf,

    /// Allow each search the paper's time limit, in place of a budget of cubes. This takes hours
    #[arg(long)]
    full: bool,

    /// Let no search bound more cubes than this, for a quick look
    #[arg(long, value_name = "N", value_parser = count, allow_hyphen_values = true)]
    max_cubes: Option<u64>,

    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = positive_count, allow_hyphen_values = true)]
    threads: Option<usize>,
}

impl Reproduce {
    pub fn run(&self) -> Result<(), Failure> {
        // Better to learn now than after the work that the report has nowhere to go.
        fs::create_dir_all(&self.out)
            .and_then(|()| tempfile::tempfile_in(&self.out))
            .map_err(|cause| {
                Failure::other(format_args!("cannot write {}: {cause}", self.out.display()))
            })?;
        let is_chosen =
            |one: &&Experiment| self.experiments.is_empty() || self.experiments.contains(one);
        let experiments: Vec<_> = Experiment::ALL.iter().filter(is_chosen).copied().collect();

        let (started, spinner) = (Instant::now(), progress::spinner());
        spinner.enable_steady_tick(Duration::from_millis(200));
        let report = (self.study()).run_with(&experiments, |search| {
            spinner.set_message(search.to_owned())
        });
        spinner.finish_and_clear();

        let report = report.map_err(failure)?;
        let page = report.write(&self.out).map_err(failure)?;
        print(format_args!(
            "{report}\n\n{} searches in {:.1?}. The report is {}",
            report.runs().len(),
            started.elapsed(),
            page.display()
        ))
    }

    fn study(&self) -> Study {
        let study = if self.full {
            Study::new().full()
        } else {
            Study::new()
        };
        let study = self.max_cubes.into_iter().fold(study, Study::max_cubes);
        self.threads.into_iter().fold(study, Study::threads)
    }
}

fn experiment_named() -> impl TypedValueParser<Value = Experiment> {
    let all = || Experiment::ALL.iter().copied();
    PossibleValuesParser::new(all().map(Experiment::name)).try_map(move |name| {
        all()
            .find(|one| one.name() == name)
            .ok_or("no such experiment")
    })
}

fn failure(error: StudyError) -> Failure {
    match error {
        StudyError::Search {
            cause: cause @ qbnb_core::Error::InvalidSetting { .. },
            ..
        } => cause.into(),
        other => Failure::other(other),
    }
}
