//! Where a path leads, however it is spelled, and the hidden files that belong beside it.

use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
/// File systems allow names of 255 bytes, and those of the hidden files need some of them.
const LONGEST_STEM: usize = 200;
const DRAFT_ENDING: &str = ".saving";
const LOCK_ENDING: &str = "lock";

/// A name in a folder, which no symbolic link leads on from. The file need not exist.
///
/// Beside `NAME` go its lock, `.NAME.lock`, and its drafts, `.NAME.PROCESS-NUMBER.saving`.
#[derive(Clone, Debug)]
pub(super) struct Place {
    folder: PathBuf,
    name: OsString,
}

impl Place {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut place = Self::as_written(path)?;
        for _ in 0..MOST_LINKS {
            match fs::read_link(place.path()) {
                Ok(link) if !place.is_descriptor() => {
                    place = Self::as_written(&place.folder.join(link))?;
                }
                _ => return Ok(place),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn as_written(path: &Path) -> io::Result<Self> {
        // `file_name` overlooks the endings `/` and `/.`, which only a folder can have.
        let spelling = path.as_os_str().as_encoded_bytes();
        let is_last = |name: &&OsStr| spelling.ends_with(name.as_encoded_bytes());
        let Some(name) = path.file_name().filter(is_last) else {
            let cause = "it is not the name of a file";
            return Err(io::Error::new(ErrorKind::InvalidInput, cause));
        };
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        let folder = match folder.canonicalize() {
            Ok(canonical) => canonical,
            // A process may be barred from the folders above its own.
            Err(_) if folder.is_dir() => folder,
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(io::Error::new(error.kind(), "its folder does not exist"));
            }
            Err(error) => return Err(error),
        };
        let name = name.to_owned();
        Ok(Self { folder, name })
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder.join(&self.name)
    }

    /// What is here, if anything is. A folder is an error.
    pub(super) fn occupant(&self) -> io::Result<Option<Metadata>> {
        match fs::metadata(self.path()) {
            Ok(found) if found.is_dir() => {
                Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"))
            }
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            found => found.map(Some),
        }
    }

    /// Whether this stands for a file that a process has open, as `/dev/stdout` does.
    pub(super) fn is_descriptor(&self) -> bool {
        self.folder.ends_with("fd")
            && (self.folder.starts_with("/proc") || self.folder == Path::new("/dev/fd"))
    }

    /// Whether this can only be written to, and not replaced: a descriptor, a pipe or a device.
    pub(super) fn is_stream(&self) -> io::Result<bool> {
        Ok(self.occupant()?.is_some_and(|found| !found.is_file()) || self.is_descriptor())
    }

    /// Whether both are one name in one folder.
    pub(super) fn is(&self, other: &Self) -> bool {
        self.name == other.name && is_same_file(&self.folder, &other.folder)
    }

    /// Whether `other` is this file under any name, or is one of its hidden files.
    pub(super) fn covers(&self, other: &Self) -> bool {
        // The usual file systems of these two ignore case.
        let ignores_case = cfg!(any(target_os = "macos", windows));
        let has_own_name = self.name == other.name
            || ignores_case && self.name.eq_ignore_ascii_case(&other.name)
            || self.hidden_name(LOCK_ENDING) == other.name
            || self.has_draft_named(&other.name);
        has_own_name && is_same_file(&self.folder, &other.folder)
            || is_same_file(&self.path(), &other.path())
    }

    pub(super) fn lock_path(&self) -> PathBuf {
        self.folder.join(self.hidden_name(LOCK_ENDING))
    }

    pub(super) fn draft_path(&self, number: u64) -> PathBuf {
        let ending = format!("{}-{number}{DRAFT_ENDING}", std::process::id());
        self.folder.join(self.hidden_name(&ending))
    }

    pub(super) fn has_draft_named(&self, name: &OsStr) -> bool {
        let prefix = self.hidden_name("");
        name.as_encoded_bytes()
            .strip_prefix(prefix.as_encoded_bytes())
            .and_then(|rest| rest.strip_suffix(DRAFT_ENDING.as_bytes()))
            .is_some_and(|id| id.iter().all(|&byte| byte.is_ascii_digit() || byte == b'-'))
    }

    fn hidden_name(&self, ending: &str) -> OsString {
        let bytes = self.name.as_encoded_bytes();
        if bytes.len() > LONGEST_STEM {
            return format!(".{:08x}.{ending}", crc32fast::hash(bytes)).into();
        }
        OsString::from_iter([".".as_ref(), &*self.name, ".".as_ref(), ending.as_ref()])
    }
}

/// Whether both exist, and are one file or folder.
fn is_same_file(a: &Path, b: &Path) -> bool {
    let (Ok(first), Ok(second)) = (fs::metadata(a), fs::metadata(b)) else {
        return false;
    };
    a == b || inode(&first).is_some_and(|own| Some(own) == inode(&second))
}

/// What tells a file from all others, on the systems that say.
pub(super) fn inode(file: &Metadata) -> Option<(u64, u64)> {
    cfg_select! {
        unix => {
            use std::os::unix::fs::MetadataExt;
            Some((file.dev(), file.ino()))
        }
        _ => {
            let _ = file;
            None
        }
    }
}
