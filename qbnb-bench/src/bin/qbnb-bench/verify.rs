//! `qbnb-bench verify`.

use std::path::PathBuf;

use clap::Args;
use qbnb_core::certificate::Certificate;
use qbnb_problems::Entry;

use crate::failure::Failure;
use crate::list::problem_named;

#[derive(Debug, Args)]
pub struct Verify {
    /// A problem that `list` shows
    #[arg(value_name = "NAME", value_parser = problem_named)]
    entry: &'static Entry,

    /// What `solve --certificate` wrote
    #[arg(value_name = "FILE")]
    path: PathBuf,
}

impl Verify {
    pub fn run(&self) -> Result<(), Failure> {
        let failure = |cause: &dyn std::error::Error| {
            Failure::other(format_args!("cannot read {}: {cause}", self.path.display()))
        };
        let bytes = std::fs::read(&self.path).map_err(|cause| failure(&cause))?;
        // Bytes that are no text are then reported with their line.
        let certificate = String::from_utf8_lossy(&bytes).parse();
        self.check(&certificate.map_err(|cause| failure(&cause))?)
    }

    #[cfg(feature = "inari")]
    fn check(&self, certificate: &Certificate) -> Result<(), Failure> {
        use qbnb_core::arithmetic::Interval;

        let verified = certificate
            .verify(&self.entry.problem()?)
            .map_err(|cause| {
                Failure::other(format_args!("{} is rejected: {cause}", self.path.display()))
            })?;
        let (name, point) = (self.entry.name(), certificate.point());
        let minimum = Interval::between(certificate.lower_bound(), certificate.upper_bound());
        crate::output::print(format_args!(
            "verified with inari: the minimum of {name} is in {minimum}\n\
             the upper bound holds at {point:?}\n\
             {} cubes and {} reasons, of which {} needed subdivision",
            certificate.cubes(),
            verified.reasons(),
            verified.repaired(),
        ))
    }

    #[cfg(not(feature = "inari"))]
    fn check(&self, _: &Certificate) -> Result<(), Failure> {
        Err(Failure::other(format_args!(
            "nothing was verified, because this program was built without the feature `inari`\n\
             In the source tree, with m4 and a C compiler installed, run\n  \
             cargo run-inari --release -p qbnb-bench -- verify {} {}",
            self.entry.name(),
            self.path.display()
        )))
    }
}
