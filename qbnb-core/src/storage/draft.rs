//! Replaces a file so that a kill or a full disk at any moment leaves the old one or the new one.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use super::place::Place;

/// The next contents of a file, beside it. Dropping it without a [`commit`](Self::commit) removes it.
#[derive(Debug)]
pub(super) struct Draft {
    file: BufWriter<File>,
    path: PathBuf,
    target: Place,
}

impl Draft {
    pub(super) fn create(target: &Place) -> io::Result<Self> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);

        let old = target.occupant()?;
        remove_abandoned(target);
        let (file, path) = loop {
            let path = target.draft_path(DRAFTS.fetch_add(1, Ordering::Relaxed));
            match File::create_new(&path) {
                // A process on another machine, or in another container, may have the same number.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                file => break (file?, path),
            }
        };
        // Not every file system has locks, and the data is safe without one.
        let _ = file.try_lock();
        if let Some(old) = old {
            inherit_access(&file, &old);
        }
        Ok(Self {
            file: BufWriter::new(file),
            path,
            target: target.clone(),
        })
    }

    /// Finds out whether a draft can be made, and whether the disk has any room for it.
    pub(super) fn rehearse(target: &Place) -> io::Result<()> {
        let mut draft = Self::create(target)?;
        draft.write_all(&[0])?;
        draft.flush()
    }

    /// Puts the draft in the file's place, once all of it is on the disk.
    pub(super) fn commit(mut self) -> io::Result<()> {
        self.file.flush()?;
        self.file.get_ref().sync_all()?;
        fs::rename(&self.path, self.target.path())?;
        // This makes the new name outlast a power cut. Some systems cannot sync a directory, and
        // there the worst case is the file as it was before.
        let _ = File::open(self.target.folder()).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // After a commit there is nothing of this name.
        let _ = fs::remove_file(&self.path);
    }
}

/// Gives `file` the group, owner and permissions of `old`, as far as the system allows each.
fn inherit_access(file: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, None, Some(old.gid()));
        let _ = fchown(file, Some(old.uid()), None);
    }
    let _ = file.set_permissions(old.permissions());
}

/// Removes the drafts of killed processes. A living one holds a lock on its own.
fn remove_abandoned(target: &Place) {
    for entry in fs::read_dir(target.folder())
        .into_iter()
        .flatten()
        .flatten()
    {
        if target.has_draft_named(&entry.file_name())
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::options().write(true).open(entry.path())
            && file.try_lock().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}
