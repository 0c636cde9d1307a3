//! Saves a search to files, and keeps other searches from its checkpoint while it runs.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use super::write::write;
use crate::error::Error;
use crate::solver::cluster::Link;
use crate::solver::forest::Forest;
use crate::solver::settings::Settings;
use crate::storage::{CheckpointFile, Save};

/// One rank's side of [`Solver::checkpoint`](crate::Solver::checkpoint).
#[derive(Debug)]
pub(in crate::solver) struct Keeper {
    /// As the caller spelled it.
    path: PathBuf,
    /// Only rank 0 has it.
    file: Option<CheckpointFile>,
    /// Whether the search has stopped, and left the file to others until it is run on.
    is_released: bool,
}

impl Keeper {
    /// Locks the checkpoint, if `settings` name one.
    pub(in crate::solver) fn claim(settings: &Settings) -> Result<Option<Self>, Error> {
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

    pub(in crate::solver) fn release(&mut self) {
        self.file.iter_mut().for_each(CheckpointFile::release);
        self.is_released = true;
    }

    /// Takes the file back if it has been released. All ranks learn whether that succeeded.
    pub(in crate::solver) fn reclaim(&mut self, link: Option<&Link>) -> Result<(), Error> {
        if !std::mem::take(&mut self.is_released) {
            return Ok(());
        }
        let own = self.file.as_mut().map_or(Ok(()), CheckpointFile::reclaim);
        let own = own.map_err(|cause| in_file(cause, &self.path));
        let reclaimed = link.map_or(own.clone(), |link| link.agree(own));
        reclaimed.inspect_err(|_| self.release())
    }

    pub(in crate::solver) fn save(
        &self,
        forest: &Forest<'_>,
        link: Option<&Link>,
    ) -> Result<(), Error> {
        save_to(self.file.as_ref(), &self.path, forest, link)
    }
}

/// Saves `forest` to `path`, which may or may not be the file of its `keeper`.
pub(in crate::solver) fn save_file(
    keeper: Option<&Keeper>,
    path: &Path,
    forest: &Forest<'_>,
    link: Option<&Link>,
) -> Result<(), Error> {
    let own = keeper.and_then(|keeper| keeper.file.as_ref());
    save_to(own.filter(|file| file.is_at(path)), path, forest, link)
}

/// Saves `forest` to `file`, or without one claims `path` for as long as that takes.
fn save_to(
    file: Option<&CheckpointFile>,
    path: &Path,
    forest: &Forest<'_>,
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
    write(forest, link, open, Save::commit).map_err(|error| in_file(error, path))
}

/// Names the file in an error about a checkpoint.
pub(in crate::solver) fn in_file(error: impl Into<Error>, file: &Path) -> Error {
    let mut error = error.into();
    if let Error::Checkpoint { path, .. } = &mut error {
        *path = Some(file.to_owned());
    }
    error
}
