//! A tree of names in memory.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::path::{Component, Path, PathBuf};

use super::resolve::{DeadEnd, Node, Place, Tree};
use super::{FileKind, FileSystem, Metadata, Visitor};

/// A tree of names in memory. Its root is both `/` and the working directory.
///
/// The default is empty, so that no pattern matches. Collecting paths makes a file of each, or a
/// directory if it ends in a slash. Parents are made as needed.
#[derive(Clone, Debug, Default)]
pub struct MemoryFileSystem {
    directories: BTreeMap<PathBuf, BTreeMap<OsString, Node>>,
}

impl MemoryFileSystem {
    /// A file system with nothing in it, not even a root.
    pub const fn new() -> Self {
        Self { directories: BTreeMap::new() }
    }

    /// This file system with a file at `path`.
    #[must_use]
    pub fn with_file(self, path: impl AsRef<Path>) -> Self {
        self.with(path.as_ref(), Node::File)
    }

    /// This file system with a directory at `path`.
    #[must_use]
    pub fn with_directory(self, path: impl AsRef<Path>) -> Self {
        self.with(path.as_ref(), Node::Directory)
    }

    /// This file system with a symbolic link at `path`. Its target need not exist.
    #[must_use]
    pub fn with_link(self, path: impl AsRef<Path>, target: impl Into<PathBuf>) -> Self {
        self.with(path.as_ref(), Node::Link(target.into()))
    }

    fn with(mut self, path: &Path, node: Node) -> Self {
        let mut parent = PathBuf::new();
        let mut components = path.components().peekable();
        while let Some(component) = components.next() {
            match component {
                Component::Normal(name) => {
                    let node = if components.peek().is_some() { &Node::Directory } else { &node };
                    let entries = self.directories.entry(parent.clone()).or_default();
                    entries.insert(name.to_owned(), node.clone());
                    parent.push(name);
                }
                Component::ParentDir => _ = parent.pop(),
                _ => {}
            }
        }
        self
    }
}

impl<P: AsRef<Path>> FromIterator<P> for MemoryFileSystem {
    fn from_iter<I: IntoIterator<Item = P>>(paths: I) -> Self {
        paths.into_iter().fold(Self::new(), |files, path| {
            let is_directory = path.as_ref().as_os_str().as_encoded_bytes().ends_with(b"/");
            if is_directory { files.with_directory(path) } else { files.with_file(path) }
        })
    }
}

impl Tree for MemoryFileSystem {
    fn node(&self, path: &Path) -> Result<Node, DeadEnd> {
        let find = || self.directories.get(path.parent()?)?.get(path.file_name()?);
        find().cloned().ok_or(DeadEnd::Missing)
    }

    fn below_root<'p>(&self, absolute: &'p Path) -> Option<&'p Path> {
        absolute.strip_prefix("/").ok()
    }

    fn is_its_own_parent(&self) -> bool {
        true
    }
}

impl FileSystem for MemoryFileSystem {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        let path = Place::directory(self, directory).ok().filter(|_| !self.directories.is_empty());
        let entries = self.directories.get(&path.ok_or(io::ErrorKind::NotFound)?);
        _ = entries.into_iter().flatten().try_for_each(|(name, node)| {
            let kind = match node {
                Node::Directory => FileKind::Directory,
                Node::File => FileKind::File,
                Node::Link(_) => FileKind::Link,
            };
            visit(name.as_encoded_bytes(), kind)
        });
        Ok(())
    }

    fn exists(&self, path: &Path) -> bool {
        !self.directories.is_empty() && Place::of(self, path).is_ok()
    }

    fn is_directory(&self, path: &Path) -> bool {
        !self.directories.is_empty() && Place::directory(self, path).is_ok()
    }

    fn metadata(&self, _: &Path) -> io::Result<Metadata> {
        Ok(Metadata::default())
    }

    fn work_per_component(&self) -> usize {
        100
    }
}
