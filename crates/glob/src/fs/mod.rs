//! Where names come from.

mod confined;
mod memory;
mod real;
mod resolve;

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

pub use confined::ConfinedFileSystem;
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

/// The three questions that a glob asks about files. Paths may hold `.`, `..` and links.
pub trait FileSystem: Send + Sync {
    /// Shows `visit` the entries of `directory` in any order, without `.` and `..`.
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()>;

    /// Whether there is anything at `path`. A dangling link is something.
    fn exists(&self, path: &Path) -> bool;

    /// Whether `path` is a directory, or a link that leads to one.
    fn is_directory(&self, path: &Path) -> bool;

    /// The `work` that each component of a path adds to a question, for a file system that follows
    /// paths more slowly than the kernel does. One is about a nanosecond.
    fn work_per_component(&self) -> usize {
        0
    }
}
