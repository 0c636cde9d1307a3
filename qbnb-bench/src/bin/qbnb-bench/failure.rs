//! Why a command failed, and the exit code that says so.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::ExitCode;

use qbnb_core::{Error, SolveError};

/// A message for standard error, and an exit code.
#[derive(Clone, Debug)]
pub struct Failure {
    message: String,
    code: u8,
}

impl Failure {
    /// An argument is wrong. The code is the one that clap uses.
    pub fn usage(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            code: 2,
        }
    }

    /// The arguments made sense, but the work could not be done.
    pub fn other(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            code: 1,
        }
    }

    /// This rank has nothing more to do, since rank 0 reports the outcome for all.
    pub fn left_to_rank_0() -> Self {
        Self {
            message: String::new(),
            code: 0,
        }
    }

    /// Every failure among `outcomes`, each of which has been tried whatever became of the others.
    pub fn gather(outcomes: impl IntoIterator<Item = Result<(), Self>>) -> Result<(), Self> {
        let failures = outcomes.into_iter().filter_map(Result::err);
        let joined = failures.reduce(|first, next| Self {
            message: format!("{first}\nerror: {next}"),
            code: first.code,
        });
        joined.map_or(Ok(()), Err)
    }

    pub fn report(self) -> ExitCode {
        if self.code != 0 {
            // If standard error is closed too, the code is all that is left to tell.
            let _ = writeln!(io::stderr(), "error: {}", self.message);
        }
        ExitCode::from(self.code)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidSetting { .. } => Self::usage(error),
            Error::NoConstant { name, .. } => Self::other(format_args!(
                "intervals give no finite {name} on the whole box, where the function may not be \
                 smooth: use `--rule auto`, or `--constants per-cube`"
            )),
            _ => Self::other(error),
        }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error.solution() {
            Some(solution) => Self::other(format_args!("{error}\nthe search {solution}")),
            None => Error::from(error).into(),
        }
    }
}
