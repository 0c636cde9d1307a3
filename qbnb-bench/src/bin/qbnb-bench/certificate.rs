//! `solve --certificate FILE`.

use std::path::{Path, PathBuf};

use clap::Args;
use qbnb_core::{Search, Solver};

use crate::failure::Failure;
use crate::method::Method;
use crate::options::SearchOptions;
use crate::{files, ranks};

#[derive(Debug, Args)]
pub struct CertificateOption {
    /// Write a proof of the result to FILE, for `verify`
    #[arg(long = "certificate", id = "certificate", value_name = "FILE")]
    path: Option<PathBuf>,
}

impl CertificateOption {
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// A solver that records its search if a certificate is wanted, unless none can come of it.
    pub fn solver(&self, method: &Method, options: &SearchOptions) -> Result<Solver, Failure> {
        match self.path().and_then(|_| obstacle(method, options)) {
            Some(obstacle) => Err(Failure::usage(obstacle)),
            None => Ok(Solver::new().record(self.path.is_some())),
        }
    }

    /// Writes the certificate of `search`. If there is none, the file is left as it was.
    pub fn write(&self, search: &Search<'_>) -> Result<(), Failure> {
        files::write(self.path(), || Ok(search.certificate()?.to_string()))
    }
}

/// Why such a search is sure to give no certificate, if it is.
fn obstacle(method: &Method, options: &SearchOptions) -> Option<&'static str> {
    if !method.gives_reasons() {
        Some("only --rule auto gives the reasons that --certificate needs")
    } else if ranks::share_the_search() {
        Some("--certificate needs a search in one process, not one that ranks share")
    } else if options.checkpoint.as_deref().is_some_and(Path::is_file) {
        Some("--certificate needs a search from its start, and this would resume a checkpoint")
    } else if options.max_cubes == Some(0) {
        Some("--certificate needs a lower bound, and --max-cubes 0 gives none")
    } else {
        None
    }
}
