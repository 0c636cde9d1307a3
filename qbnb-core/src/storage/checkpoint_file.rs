//! The file of one search, which no other may replace meanwhile.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::draft::Draft;
use super::error::CheckpointError;
use super::lock::Lock;
use super::place::Place;

/// A search's claim on its checkpoint.
///
/// The lock keeps others out while the search runs. The stamp shows whether one came all the same:
/// while the search stood still, or on a file system without locks.
#[derive(Debug)]
pub(crate) struct CheckpointFile {
    place: Place,
    lock: Option<Lock>,
    /// That of the file as this search found it, or last saved it.
    stamp: Mutex<Option<Stamp>>,
}

impl CheckpointFile {
    /// Locks the file at `path`, which need not exist.
    pub(crate) fn claim(path: &Path) -> Result<Self, CheckpointError> {
        let place = Place::of(path).map_err(CheckpointError::writing)?;
        if place.is_stream().map_err(CheckpointError::writing)? {
            let cause = io::Error::new(ErrorKind::InvalidInput, "it is not a regular file");
            return Err(CheckpointError::writing(cause));
        }
        let lock = Some(lock(&place)?);
        let stamp = Mutex::new(Stamp::of(&place)?);
        Ok(Self { place, lock, stamp })
    }

    /// Finds out whether a save can be expected to succeed.
    pub(crate) fn rehearse(&self) -> Result<(), CheckpointError> {
        Draft::rehearse(&self.place).map_err(CheckpointError::writing)
    }

    pub(crate) fn is_at(&self, path: &Path) -> bool {
        Place::of(path).is_ok_and(|place| place.is(&self.place))
    }

    /// Lets other searches have the file.
    pub(crate) fn release(&mut self) {
        self.lock = None;
    }

    /// Takes the file back after a [`release`](Self::release), unless another has saved to it.
    pub(crate) fn reclaim(&mut self) -> Result<(), CheckpointError> {
        if let Some(lock) = self.missing_lock()? {
            self.check_stamp()?;
            self.lock = Some(lock);
        }
        Ok(())
    }

    pub(crate) fn begin_save(&self) -> Result<Save<'_>, CheckpointError> {
        Ok(Save {
            file: self,
            _lock: self.missing_lock()?,
            draft: Draft::create(&self.place).map_err(CheckpointError::writing)?,
        })
    }

    /// Takes the lock, unless this has it.
    fn missing_lock(&self) -> Result<Option<Lock>, CheckpointError> {
        if self.lock.as_ref().is_some_and(Lock::is_in_place) {
            return Ok(None);
        }
        lock(&self.place).map(Some)
    }

    fn check_stamp(&self) -> Result<(), CheckpointError> {
        match Stamp::of(&self.place)? {
            Some(found) if Some(found) != *self.stamp() => Err(CheckpointError::Superseded),
            // A file that has been removed holds nobody's work.
            _ => Ok(()),
        }
    }

    fn stamp(&self) -> MutexGuard<'_, Option<Stamp>> {
        self.stamp.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn lock(place: &Place) -> Result<Lock, CheckpointError> {
    let lock = Lock::take(place).map_err(CheckpointError::writing)?;
    lock.ok_or(CheckpointError::InUse)
}

/// A save under way. Dropping it without a [`commit`](Self::commit) leaves the file as it was.
#[derive(Debug)]
pub(crate) struct Save<'f> {
    file: &'f CheckpointFile,
    draft: Draft,
    /// Set if the search does not hold the lock itself.
    _lock: Option<Lock>,
}

impl Save<'_> {
    pub(crate) fn commit(self) -> Result<(), CheckpointError> {
        self.file.check_stamp()?;
        self.draft.commit().map_err(CheckpointError::writing)?;
        *self.file.stamp() = Stamp::of(&self.file.place)?;
        Ok(())
    }
}

impl Write for Save<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.flush()
    }
}

/// Tells one checkpoint from another, without trusting the clocks or caches of a shared disk.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Stamp {
    length: u64,
    /// The last bytes, which are a checksum of all the others.
    checksum: [u8; 4],
}

impl Stamp {
    /// That of the file at `place`, if there is one.
    fn of(place: &Place) -> Result<Option<Self>, CheckpointError> {
        match File::open(place.path()).and_then(Self::read) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            stamp => stamp.map(Some).map_err(CheckpointError::reading),
        }
    }

    fn read(mut file: File) -> io::Result<Self> {
        let (length, mut checksum) = (file.metadata()?.len(), [0; 4]);
        if let Some(start) = length.checked_sub(checksum.len() as u64) {
            file.seek(SeekFrom::Start(start))?;
            file.read_exact(&mut checksum)?;
        }
        Ok(Self { length, checksum })
    }
}
