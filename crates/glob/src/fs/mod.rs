//! Where names come from.

mod confined;
mod failure;
mod memory;
mod real;
mod resolve;

use std::io;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::SystemTime;

pub use confined::ConfinedFileSystem;
pub use failure::is_absent;
pub(crate) use failure::is_too_long;
pub use memory::MemoryFileSystem;
pub use real::RealFileSystem;

/// What a directory entry is, without following it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A directory.
    Directory,
    /// A symbolic link.
    Link,
    /// Anything else, devices and pipes included.
    File,
}

/// Takes the name and kind of each entry of a directory, and may stop the listing.
pub type Visitor<'a> = dyn FnMut(&[u8], FileKind) -> ControlFlow<()> + 'a;

/// What `GLOBSORT` can order files by. The default is an empty file with no known times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// The length in bytes.
    pub size: u64,
    /// The space taken on disk, in blocks of 512 bytes.
    pub blocks: u64,
    /// When the contents last changed.
    pub modified: Option<SystemTime>,
    /// When the contents were last read.
    pub accessed: Option<SystemTime>,
    /// When the contents or the attributes last changed.
    pub changed: Option<SystemTime>,
}

/// Reads a few more entries of an open directory into a visitor, and breaks after the last.
pub type Listing<'a> = Box<dyn FnMut(&mut Visitor<'_>) -> io::Result<ControlFlow<()>> + Send + 'a>;

/// The questions that a glob asks about files. Paths may hold `.`, `..` and links.
///
/// A glob passes over a path whose error is `NotFound`, `PermissionDenied`, `NotADirectory` or the
/// system's for a circle of links. Any other error ends the glob.
pub trait FileSystem: Send + Sync {
    /// Shows `visit` the entries of `directory` in any order, without `.` and `..`.
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()>;

    /// Whether there is anything at `path`. A dangling link is something.
    fn exists(&self, path: &Path) -> bool;

    /// Whether `path` is a directory, or a link that leads to one.
    fn is_directory(&self, path: &Path) -> bool;

    /// [`exists`](Self::exists), for a file system where asking can fail. Globs call this one.
    fn try_exists(&self, path: &Path) -> io::Result<bool> {
        Ok(self.exists(path))
    }

    /// [`is_directory`](Self::is_directory), for a file system where asking can fail. Globs call
    /// this one.
    fn try_is_directory(&self, path: &Path) -> io::Result<bool> {
        Ok(self.is_directory(path))
    }

    /// The size and times of what `path` leads to. Without this method, a `GLOBSORT` that needs
    /// them is an error.
    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let _ = path;
        Err(io::Error::new(io::ErrorKind::Unsupported, "this file system has no sizes or times"))
    }

    /// Opens `directory` to be read a part at a time, so that a lazy glob need not hold all of a
    /// large one. By default the one part is all that [`list`](Self::list) gives.
    fn open(&self, directory: &Path) -> io::Result<Listing<'_>> {
        let directory = directory.to_owned();
        Ok(Box::new(move |visit| self.list(&directory, visit).map(ControlFlow::Break)))
    }

    /// Whether paths are those of Windows. Then a quoted backslash in a pattern separates names as
    /// a slash does, a pattern may start with a drive, and wildcards ignore case.
    fn has_windows_paths(&self) -> bool {
        false
    }

    /// The `work` that each component of a path adds to a question, for a file system that follows
    /// paths more slowly than the kernel does. One is about a nanosecond.
    fn work_per_component(&self) -> usize {
        0
    }
}
