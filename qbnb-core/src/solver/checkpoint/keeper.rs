//! Saves a search to files, and keeps other searches from its checkpoint while it runs.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use super::write::write;
use crate::error::Error;
use crate::solver::cluster::Link;
use crate::solver::config::Settings;
use crate::solver::scheduling::Scheduler;
use crate::storage::{CheckpointFile, Save};

/// One rank's side of [`Solver::checkpoint`](crate::Solver::checkpoint).
#[derive(Debug)]
pub(crate) struct Keeper {
    /// As the caller spelled it.
    path: PathBuf,
    /// Only rank 0 has it.
    file: Option<CheckpointFile>,
    /// Whether the search has stopped, and left the file to others until it is run on.
    is_released: bool,
}

impl Keeper {
    /// Locks the checkpoint, if `settings` name one.
    pub(crate) fn claim(settings: &Settings) -> Result<Option<Self>, Error> {
        let Some(path) = &settings.checkpoint else {
            return Ok(None);
        };
        // A file that cannot be written should not cost a run to find out.
        let claim = || CheckpointFile::claim(path).and_then(|file| file.rehearse().map(|()| file));
        let file = (settings.place().0 == 0).then(claim).transpose();
        Ok(Some(Self {
            path: path.clone(),
            file: file.map_err(|cause| in_file(cause, path))?,
            is_released: false,
        }))
    }

    pub(crate) fn release(&mut self) {
        self.file.iter_mut().for_each(CheckpointFile::release);
        self.is_released = true;
    }

    /// Takes the file back if it has been released. All ranks learn whether that succeeded.
    pub(crate) fn reclaim(&mut self, link: Option<&Link>) -> Result<(), Error> {
        if !std::mem::take(&mut self.is_released) {
            return Ok(());
        }
        let own = self.file.as_mut().map_or(Ok(()), CheckpointFile::reclaim);
        let own = own.map_err(|cause| in_file(cause, &self.path));
        let reclaimed = link.map_or(own.clone(), |link| link.agree(own));
        reclaimed.inspect_err(|_| self.release())
    }

    pub(crate) fn save(&self, scheduler: &Scheduler<'_>, link: Option<&Link>) -> Result<(), Error> {
        save_to(self.file.as_ref(), &self.path, scheduler, link)
    }
}

/// Saves `scheduler` to `path`, which may or may not be the file of its `keeper`.
pub(crate) fn save_file(
    keeper: Option<&Keeper>,
    path: &Path,
    scheduler: &Scheduler<'_>,
    link: Option<&Link>,
) -> Result<(), Error> {
    let own = keeper.and_then(|keeper| keeper.file.as_ref());
    save_to(own.filter(|file| file.is_at(path)), path, scheduler, link)
}

/// Saves `scheduler` to `file`, or without one claims `path` for as long as that takes.
fn save_to(
    file: Option<&CheckpointFile>,
    path: &Path,
    scheduler: &Scheduler<'_>,
    link: Option<&Link>,
) -> Result<(), Error> {
    let claimed = OnceCell::new();
    let open = || match file {
        Some(file) => file.begin_save(),
        None => {
            let file = CheckpointFile::claim(path)?;
            claimed.get_or_init(|| file).begin_save()
        }
    };
    write(scheduler, link, open, Save::commit).map_err(|error| in_file(error, path))
}

/// Names the file in an error about a checkpoint.
pub(super) fn in_file(error: impl Into<Error>, file: &Path) -> Error {
    let mut error = error.into();
    if let Error::Checkpoint { path, .. } = &mut error {
        *path = Some(file.to_owned());
    }
    error
}
