//! `qbnb-bench solve`.

use std::time::Instant;

use clap::Args;
use qbnb_problems::Entry;

use crate::certificate::CertificateOption;
use crate::failure::Failure;
use crate::files;
use crate::list::problem_named;
use crate::method::Method;
use crate::minimizers::{self, MinimizerOptions};
use crate::options::SearchOptions;
use crate::output::Printout;

#[derive(Debug, Args)]
pub struct Solve {
    /// A problem that `list` shows
    #[arg(value_name = "NAME", value_parser = problem_named)]
    entry: &'static Entry,

    #[command(flatten)]
    certificate: CertificateOption,

    #[command(flatten)]
    method: Method,

    #[command(flatten)]
    options: SearchOptions,

    #[command(flatten)]
    minimizers: MinimizerOptions,
}

impl Solve {
    pub fn run(&self) -> Result<(), Failure> {
        let outputs = [self.certificate.path(), self.minimizers.picture()];
        let outputs: Vec<_> = outputs.into_iter().flatten().collect();
        files::check(&[], self.options.checkpoint.as_deref(), &outputs)?;

        let started = Instant::now();
        let problem = self.entry.problem()?;
        let tracing = started.elapsed();

        let solver = self.certificate.solver(&self.method, &self.options)?;
        let solver = self.minimizers.configure(solver, &problem)?;
        let stop = self
            .method
            .run(solver, (self.entry, &problem), &self.options)?;

        let mut printout = Printout::new(&stop.solution, tracing).after_save(stop.saved);
        printout
            .line(format_args!("known minimum {:?}", self.entry.minimum()))
            .field("problem", self.entry.name())
            .field("known_minimum", self.entry.minimum());
        self.method.describe(&mut printout);
        minimizers::describe(&stop.solution, &mut printout);
        let subject = (self.entry.name(), &problem);
        // The result is printed first, so that it is not lost with a file that fails.
        Failure::gather([
            printout.print(self.options.json),
            self.certificate.write(&stop.search),
            self.minimizers.draw(subject, &stop.solution, &stop.search),
        ])
    }
}
