//! Replacing a file all at once, or not at all.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// As on Linux, a longer chain of links counts as a circle.
const MOST_LINKS: usize = 40;

/// The new contents of a file. Dropping it leaves the old ones.
pub(crate) enum Replacement {
    /// A file beside the target, which will be renamed to it.
    Draft { draft: NamedTempFile, target: PathBuf, old: Option<Box<Metadata>> },
    /// A device or a pipe, which has no contents to keep.
    Stream(File),
}

impl Replacement {
    pub(crate) fn begin(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Ok(old) if !old.is_file() || is_descriptor(path) => {
                return File::options().append(true).open(path).map(Self::Stream);
            }
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(cause),
            old => old.ok().map(Box::new),
        };
        let target = past_links(path);
        let mut options = File::options();
        options.write(true).create_new(true);
        // The old file may be private. A new one gets what the umask allows, as with `>`.
        #[cfg(unix)]
        if old.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let directory = target.parent().unwrap_or(Path::new(""));
        let draft = tempfile::Builder::new()
            .prefix(".shword-")
            .make_in(directory, |path| options.open(path))?;
        Ok(Self::Draft { draft, target, old })
    }

    pub(crate) fn file(&self) -> &File {
        match self {
            Self::Draft { draft, .. } => draft.as_file(),
            Self::Stream(file) => file,
        }
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        let Self::Draft { draft, target, old } = self else { return Ok(()) };
        if let Some(old) = old {
            keep_owner(draft.as_file(), &old);
            draft.as_file().set_permissions(old.permissions())?;
        }
        // Some file systems report a full disk only now.
        draft.as_file().sync_all()?;
        draft.persist(target).map(drop).map_err(|failed| failed.error)
    }
}

/// Whether `path` stands for an open descriptor, whose owner would not see a new file.
fn is_descriptor(path: &Path) -> bool {
    let prefixes = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    prefixes.iter().any(|prefix| path.starts_with(prefix))
}

/// What `path` leads to, which need not exist. Renaming onto a link would replace the link.
fn past_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&path) else { break };
        path.set_file_name(next);
    }
    path
}

/// Only root may give a file away, and others only to their own groups, so this may do nothing.
#[cfg(unix)]
fn keep_owner(new: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(new, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
