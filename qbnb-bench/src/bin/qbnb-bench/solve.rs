//! `qbnb-bench solve`.

use std::time::Instant;

use clap::Args;
use qbnb_problems::Entry;

use crate::certificate::CertificateOption;
use crate::failure::Failure;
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
        let started = Instant::now();
        let problem = self.entry.problem()?;
        let tracing = started.elapsed();

        let solver = self.certificate.solver(&self.method)?;
        let solver = self.minimizers.configure(solver, &problem)?;
        let (solution, search) = self
            .method
            .run(solver, (self.entry, &problem), &self.options)?;

        let mut printout = Printout::new(&solution, tracing);
        printout
            .line(format_args!("known minimum {:?}", self.entry.minimum()))
            .field("problem", self.entry.name())
            .field("known_minimum", self.entry.minimum());
        self.method.describe(&mut printout);
        minimizers::describe(&solution, &mut printout);
        // The result is printed first, so that it is not lost with a file that fails.
        printout.print(self.options.json)?;
        self.certificate.write(&search)?;
        self.minimizers
            .draw((self.entry.name(), &problem), &solution, &search)
    }
}
