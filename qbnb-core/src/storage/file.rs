//! Replaces a file so that a kill or a full disk at any moment leaves the old one or the new one.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// A draft of `NAME` is called `.NAME.PROCESS-NUMBER.saving`.
const SUFFIX: &str = ".saving";

/// The draft of a file, beside it. Dropping it without a [`commit`](Self::commit) removes it.
#[derive(Debug)]
pub(crate) struct AtomicFile {
    file: BufWriter<File>,
    draft: PathBuf,
    target: PathBuf,
    directory: PathBuf,
}

impl AtomicFile {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);

        let target = behind_links(path)?;
        let old = fs::metadata(&target).ok();
        let (Some(directory), Some(name), true) = (
            target.parent(),
            target.file_name(),
            old.as_ref().is_none_or(fs::Metadata::is_file),
        ) else {
            let kind = io::ErrorKind::InvalidInput;
            return Err(io::Error::new(kind, "it is not a regular file"));
        };
        let mut name = OsString::from_iter([".".as_ref(), name, ".".as_ref()]);
        remove_abandoned(directory, name.as_encoded_bytes());
        let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
        name.push(format!("{}-{number}{SUFFIX}", std::process::id()));

        let draft = directory.join(name);
        let file = File::create_new(&draft)?;
        // Not every file system has locks or permissions, and the data is safe without either.
        let _ = file.try_lock();
        let _ = old.map(|old| file.set_permissions(old.permissions()));
        Ok(Self {
            file: BufWriter::new(file),
            draft,
            directory: directory.to_owned(),
            target,
        })
    }

    /// Puts the draft in the file's place, once all of it is on the disk.
    pub(crate) fn commit(mut self) -> io::Result<()> {
        self.file.flush()?;
        self.file.get_ref().sync_all()?;
        fs::rename(&self.draft, &self.target)?;
        // This makes the new name outlast a power cut. Some systems cannot sync a directory, and
        // there the worst case is the file as it was before.
        let _ = File::open(&self.directory).and_then(|directory| directory.sync_all());
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        // After a commit there is nothing of this name.
        let _ = fs::remove_file(&self.draft);
    }
}

/// The absolute path of the file that `path` leads to, which need not exist.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..40 {
        let Ok(link) = fs::read_link(&path) else {
            return Ok(path);
        };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Removes the drafts of killed processes. A living one holds a lock on its own.
fn remove_abandoned(directory: &Path, prefix: &[u8]) {
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let is_draft = (entry.file_name().as_encoded_bytes().strip_prefix(prefix))
            .and_then(|rest| rest.strip_suffix(SUFFIX.as_bytes()))
            .is_some_and(|id| id.iter().all(|&byte| byte.is_ascii_digit() || byte == b'-'));
        if is_draft
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::options().write(true).open(entry.path())
            && file.try_lock().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}
