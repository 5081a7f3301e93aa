//! One directory tree of this machine.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::resolve::{DeadEnd, Node, Place, Tree};
use super::{FileKind, FileSystem, Listing, Metadata, RealFileSystem, Visitor};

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

    /// Whether the entry at `place` is no link, or one that does not lead out of the tree.
    fn stays_inside(&self, place: Result<Place, DeadEnd>) -> io::Result<bool> {
        match place.map(|place| place.follow(self)) {
            Ok(Ok(_) | Err(DeadEnd::Missing)) => Ok(true),
            Ok(Err(DeadEnd::Failed(cause))) | Err(DeadEnd::Failed(cause)) => Err(cause),
            Ok(Err(DeadEnd::Outside)) | Err(_) => Ok(false),
        }
    }
}

impl Tree for ConfinedFileSystem {
    fn node(&self, path: &Path) -> Result<Node, DeadEnd> {
        let path = self.root.join(path);
        let file_type = path.symlink_metadata()?.file_type();
        if file_type.is_symlink() {
            return Ok(Node::Link(path.read_link()?));
        }
        Ok(if file_type.is_dir() { Node::Directory } else { Node::File })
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
        let mut read_some = self.open(directory)?;
        while read_some(visit)?.is_continue() {}
        Ok(())
    }

    fn exists(&self, path: &Path) -> bool {
        self.try_exists(path).unwrap_or(false)
    }

    fn is_directory(&self, path: &Path) -> bool {
        self.try_is_directory(path).unwrap_or(false)
    }

    fn try_exists(&self, path: &Path) -> io::Result<bool> {
        self.stays_inside(Place::of(self, path))
    }

    fn try_is_directory(&self, path: &Path) -> io::Result<bool> {
        Ok(Place::directory(self, path).map(|_| true)?)
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        RealFileSystem.metadata(&self.root.join(Place::of(self, path)?.follow(self)?.path))
    }

    fn has_windows_paths(&self) -> bool {
        cfg!(windows)
    }

    fn open(&self, directory: &Path) -> io::Result<Listing<'_>> {
        let directory = Place::directory(self, directory)?;
        let mut read_some = RealFileSystem.open(&self.root.join(&directory))?;
        Ok(Box::new(move |visit| {
            let mut failure = None;
            let flow = read_some(&mut |name, kind| {
                if kind != FileKind::Link {
                    return visit(name, kind);
                }
                match self.try_exists(&directory.join(name.to_path_lossy())) {
                    Ok(true) => visit(name, kind),
                    Ok(false) => ControlFlow::Continue(()),
                    Err(cause) => {
                        failure = Some(cause);
                        ControlFlow::Break(())
                    }
                }
            });
            failure.map_or(flow, Err)
        }))
    }

    fn work_per_component(&self) -> usize {
        2_000
    }
}
