use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::resolve::{DeadEnd, Node, Place, Tree};
use super::{FileKind, FileSystem, RealFileSystem, Visitor};

/// One directory tree of this machine. Nothing outside it is looked at, or seems to exist.
///
/// Relative paths start at the root of the tree. Absolute paths keep their meaning, and work if
/// they begin with the root. A path that steps outside matches nothing, even if it comes back, and
/// a link that leads outside is not even listed.
///
/// Paths are checked and then opened, so this does not hold against someone who can replace a
/// directory of the tree with a link during the walk. Following the links of the tree is not
/// charged to the `work` limit.
#[derive(Clone, Debug)]
pub struct ConfinedFileSystem {
    root: PathBuf,
    /// The root as the caller knows it, which may be through links.
    root_as_given: PathBuf,
}

impl ConfinedFileSystem {
    /// The tree below `root`, or an error if that is no directory.
    pub fn new(root: impl AsRef<Path>) -> io::Result<Self> {
        let root_as_given = std::path::absolute(root)?;
        let root = root_as_given.canonicalize()?;
        if !root.is_dir() {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        Ok(Self { root, root_as_given })
    }

    /// The root of the tree, as an absolute path without links.
    pub fn root(&self) -> &Path {
        &self.root
    }
}

impl Tree for ConfinedFileSystem {
    fn node(&self, path: &Path) -> Option<Node> {
        let path = self.root.join(path);
        let file_type = path.symlink_metadata().ok()?.file_type();
        if file_type.is_symlink() {
            return path.read_link().ok().map(Node::Link);
        }
        Some(if file_type.is_dir() { Node::Directory } else { Node::File })
    }

    fn below_root<'p>(&self, absolute: &'p Path) -> Option<&'p Path> {
        absolute
            .strip_prefix(&self.root_as_given)
            .or_else(|_| absolute.strip_prefix(&self.root))
            .ok()
    }

    fn is_its_own_parent(&self) -> bool {
        self.root.parent().is_none()
    }
}

impl FileSystem for ConfinedFileSystem {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        let directory = Place::directory(self, directory).ok_or(io::ErrorKind::NotFound)?;
        RealFileSystem.list(&self.root.join(&directory), &mut |name, kind| {
            if kind == FileKind::Link && !self.exists(&directory.join(name.to_path_lossy())) {
                return ControlFlow::Continue(());
            }
            visit(name, kind)
        })
    }

    fn exists(&self, path: &Path) -> bool {
        Place::of(self, path)
            .is_ok_and(|place| !matches!(place.follow(self), Err(DeadEnd::Outside)))
    }

    fn is_directory(&self, path: &Path) -> bool {
        Place::directory(self, path).is_some()
    }

    fn work_per_component(&self) -> usize {
        2_000
    }
}
