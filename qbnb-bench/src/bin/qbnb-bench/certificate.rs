//! `solve --certificate FILE`.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use qbnb_core::{Search, Solver};

use crate::failure::Failure;
use crate::method::Method;

#[derive(Debug, Args)]
pub struct CertificateOption {
    /// Write a proof of the result to FILE, for `verify`
    #[arg(long = "certificate", id = "certificate", value_name = "FILE")]
    path: Option<PathBuf>,
}

impl CertificateOption {
    /// A solver that records its search if a certificate is wanted.
    pub fn solver(&self, method: &Method) -> Result<Solver, Failure> {
        if self.path.is_some() && !method.gives_reasons() {
            return Err(Failure::usage(
                "only --rule auto gives the reasons that --certificate needs",
            ));
        }
        Ok(Solver::new().record(self.path.is_some()))
    }

    /// Writes the certificate of `search`. If there is none, the file is left as it was.
    pub fn write(&self, search: &Search<'_>) -> Result<(), Failure> {
        let Some(path) = &self.path else {
            return Ok(());
        };
        let failure = |cause: &dyn std::error::Error| {
            Failure::other(format_args!("cannot write {}: {cause}", path.display()))
        };
        let certificate = search.certificate().map_err(|cause| failure(&cause))?;
        let written = File::create(path).and_then(|file| {
            let mut file = BufWriter::new(file);
            write!(file, "{certificate}")?;
            file.flush()
        });
        written.map_err(|cause| failure(&cause))
    }
}
