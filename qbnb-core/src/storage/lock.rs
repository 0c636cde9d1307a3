//! Keeps a file for one writer, among processes and within one.
//!
//! Each save gives the name to a new file, so the lock is on an empty one beside it. The system
//! ends the lock with its process, and the empty file that a kill leaves stands in nobody's way.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::PathBuf;

use super::place::{Place, inode};

/// Held until it is dropped. On a file system without locks it keeps nobody out.
#[derive(Debug)]
pub(super) struct Lock {
    file: File,
    path: PathBuf,
}

impl Lock {
    /// The lock of `place`, or `None` if another holds it.
    pub(super) fn take(place: &Place) -> io::Result<Option<Self>> {
        loop {
            let path = place.lock_path();
            let mut options = File::options();
            options.read(true).write(true).create(true).truncate(false);
            // One that another user left may be open only to reading, which will do.
            let file = options
                .open(&path)
                .or_else(|error| File::open(&path).map_err(|_| error))?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(_)) => return Ok(Some(Self { file, path })),
                Ok(()) => {}
            }
            // The last holder may have removed the file since it was opened here.
            let lock = Self { file, path };
            if lock.is_in_place() {
                return Ok(Some(lock));
            }
        }
    }

    /// Whether anybody holds the lock of `place`. Any number may ask at once.
    pub(super) fn is_taken(place: &Place) -> bool {
        let is_locked =
            |file: File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
        let path = place.lock_path();
        path.is_file() && File::open(path).is_ok_and(is_locked)
    }

    /// Whether others who come for the lock still find this file.
    pub(super) fn is_in_place(&self) -> bool {
        let [held, found] = [self.file.metadata(), fs::metadata(&self.path)];
        held.ok().map(|file| inode(&file)) == found.ok().map(|file| inode(&file))
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Without inodes, the next to come could not tell that it had locked a removed file.
        let is_removable = |file: fs::Metadata| file.len() == 0 && inode(&file).is_some();
        if self.is_in_place() && self.file.metadata().is_ok_and(is_removable) {
            let _ = fs::remove_file(&self.path);
        }
    }
}
