//! Writes the results of a search as checkpoints are written, so that a failure destroys nothing.
//!
//! ```no_run
//! use qbnb_core::{Problem, Solver, output_file};
//!
//! let problem = Problem::trace([0.0..=6.0], |x| x[0].sin())?;
//! output_file::check("sine.cert")?;
//! let mut search = Solver::new().record(true).start(&problem)?;
//! println!("{}", search.run()?);
//! output_file::write("sine.cert", search.certificate()?.to_string())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::Path;

use super::draft::Draft;
use super::lock::Lock;
use super::place::Place;

/// Finds out whether [`write()`] can be expected to succeed, and changes nothing.
///
/// # Errors
/// As [`write()`], except that the disk may fill later, and that a pipe is not tried.
pub fn check(path: impl AsRef<Path>) -> io::Result<()> {
    let place = Place::of(path.as_ref())?;
    if place.is_stream()? {
        // Opening a pipe would wait for its reader, and closing it would send the reader away.
        #[cfg(unix)]
        if std::os::unix::fs::FileTypeExt::is_fifo(&place.path().metadata()?.file_type()) {
            return Ok(());
        }
        return open_stream(&place).map(drop);
    }
    let old = open_old(&place)?;
    match Draft::rehearse(&place) {
        Err(error) if old.is_some() && forbids_replacing(&error) => Ok(()),
        rehearsed => rehearsed,
    }
}

/// Replaces the file at `path` with `contents`. A kill or a full disk leaves it as it was.
///
/// Symbolic links are followed, and permissions kept. A pipe, a device or an open file such as
/// `/dev/stdout` gets `contents` after what it has had. A file that may be written but not
/// replaced, as in a read-only folder, is overwritten once it has grown to its new size.
///
/// # Errors
/// If the file cannot be written, or is the checkpoint of a search that is running.
pub fn write(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> io::Result<()> {
    let (place, contents) = (Place::of(path.as_ref())?, contents.as_ref());
    if place.is_stream()? {
        return open_stream(&place)?.write_all(contents);
    }
    let old = open_old(&place)?;
    let replaced = Draft::create(&place).and_then(|mut draft| {
        draft.write_all(contents)?;
        draft.commit()
    });
    match (replaced, old) {
        (Err(error), Some(old)) if forbids_replacing(&error) => overwrite(old, contents),
        (replaced, _) => replaced,
    }
}

/// Whether two paths get in each other's way if either is written, here or as a checkpoint.
///
/// They do if they lead to one file, which need not exist, or one of them to the lock or a draft
/// of the other. Two streams never do, since nothing that they have had is replaced.
#[must_use]
pub fn collide(a: impl AsRef<Path>, b: impl AsRef<Path>) -> bool {
    let (Ok(a), Ok(b)) = (Place::of(a.as_ref()), Place::of(b.as_ref())) else {
        return false;
    };
    let is_stream = |place: &Place| place.is_stream().unwrap_or(false);
    !(is_stream(&a) && is_stream(&b)) && (a.covers(&b) || b.covers(&a))
}

fn open_stream(place: &Place) -> io::Result<File> {
    File::options().append(true).open(place.path())
}

/// The file at `place`, if there is one. Opening it shows that it is not protected from writing.
fn open_old(place: &Place) -> io::Result<Option<File>> {
    if Lock::is_taken(place) {
        let cause = "it is the checkpoint of a search that is running";
        return Err(io::Error::new(ErrorKind::ResourceBusy, cause));
    }
    match File::options().write(true).open(place.path()) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        file => file.map(Some),
    }
}

/// Whether the folder takes no new names, or the file is mounted on its own, as in a container.
fn forbids_replacing(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy
    )
}

/// Writes what goes beyond the old end first, since that is the part that a full disk refuses.
fn overwrite(mut file: File, contents: &[u8]) -> io::Result<()> {
    let old_length = file.seek(SeekFrom::End(0))?;
    let (head, tail) = contents.split_at(old_length.min(contents.len() as u64) as usize);
    if let Err(error) = file.write_all(tail).and_then(|()| file.sync_all()) {
        return file.set_len(old_length).and(Err(error));
    }
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}
