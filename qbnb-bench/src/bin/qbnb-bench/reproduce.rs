//! `qbnb-bench reproduce`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use qbnb_bench::{Experiment, Report, Study, StudyError};

use crate::failure::Failure;
use crate::options::{count, positive_count};
use crate::output::print;
use crate::{files, progress};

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
        let is_chosen =
            |one: &&Experiment| self.experiments.is_empty() || self.experiments.contains(one);
        let experiments: Vec<_> = Experiment::ALL.iter().filter(is_chosen).copied().collect();
        let outputs = Report::prepare(&self.out, &experiments).map_err(failure)?;
        files::check_apart(&[], outputs.iter().map(PathBuf::as_path))?;

        let (started, spinner) = (Instant::now(), progress::spinner());
        spinner.enable_steady_tick(Duration::from_millis(200));
        let show = |search: &str| spinner.set_message(search.to_owned());
        let report = self.study().run_with(&experiments, show);
        spinner.finish_and_clear();

        let report = report.map_err(failure)?;
        let (searches, elapsed) = (report.runs().len(), started.elapsed());
        let summary = format!("{report}\n\n{searches} searches in {elapsed:.1?}.");
        match report.write(&self.out) {
            Ok(page) => print(format_args!("{summary} The report is {}", page.display())),
            Err(error) => Failure::gather([print(summary), Err(failure(error))]),
        }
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
