//! Follows a path name by name, as the system does, for the file systems that cannot leave that
//! to the system.

use std::io;
use std::path::{Component, Path, PathBuf};

/// Linux gives up after this many.
const MOST_LINKS: usize = 40;

/// What is at a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Node {
    Directory,
    File,
    Link(PathBuf),
}

/// Why a path leads nowhere.
#[derive(Debug)]
pub(super) enum DeadEnd {
    Missing,
    Outside,
    /// The system could not say what is on the way.
    Failed(io::Error),
}

impl From<io::Error> for DeadEnd {
    fn from(cause: io::Error) -> Self {
        if super::is_absent(&cause) { Self::Missing } else { Self::Failed(cause) }
    }
}

impl From<DeadEnd> for io::Error {
    fn from(dead_end: DeadEnd) -> Self {
        match dead_end {
            DeadEnd::Missing | DeadEnd::Outside => io::ErrorKind::NotFound.into(),
            DeadEnd::Failed(cause) => cause,
        }
    }
}

/// A tree of files. Its own paths are relative to its root, and free of `.`, `..` and links.
pub(super) trait Tree {
    /// What is at one of the tree's own paths.
    fn node(&self, path: &Path) -> Result<Node, DeadEnd>;

    /// The part of an absolute path that comes after the root, if it goes through the root.
    fn below_root<'p>(&self, absolute: &'p Path) -> Option<&'p Path>;

    /// Whether the `..` of the root is the root again, and not a way out.
    fn is_its_own_parent(&self) -> bool;
}

/// A place in a tree.
#[derive(Debug)]
pub(super) struct Place {
    pub(super) path: PathBuf,
    pub(super) node: Node,
    links_followed: usize,
}

impl Place {
    /// Where `path` leads from the root. A link at its end is not followed yet.
    pub(super) fn of(tree: &impl Tree, path: &Path) -> Result<Self, DeadEnd> {
        Self { path: PathBuf::new(), node: Node::Directory, links_followed: 0 }.go(tree, path)
    }

    /// The tree's own path for the directory that `path` leads to.
    pub(super) fn directory(tree: &impl Tree, path: &Path) -> Result<PathBuf, DeadEnd> {
        Ok(Self::of(tree, path)?.enter(tree)?.path)
    }

    /// Where this place leads, if it is a link.
    pub(super) fn follow(mut self, tree: &impl Tree) -> Result<Self, DeadEnd> {
        while let Node::Link(target) = self.node {
            if self.links_followed == MOST_LINKS {
                return Err(DeadEnd::Missing);
            }
            self.path.pop();
            let links_followed = self.links_followed + 1;
            self = Self { path: self.path, node: Node::Directory, links_followed }
                .go(tree, &target)?;
        }
        Ok(self)
    }

    fn enter(self, tree: &impl Tree) -> Result<Self, DeadEnd> {
        let place = self.follow(tree)?;
        if place.node == Node::Directory { Ok(place) } else { Err(DeadEnd::Missing) }
    }

    fn go(mut self, tree: &impl Tree, path: &Path) -> Result<Self, DeadEnd> {
        let mut rest = path;
        if path.has_root() {
            rest = tree.below_root(path).ok_or(DeadEnd::Outside)?;
            self.path.clear();
        }
        for component in rest.components() {
            self = self.enter(tree)?;
            match component {
                Component::Normal(name) => {
                    self.path.push(name);
                    self.node = tree.node(&self.path)?;
                }
                Component::CurDir => {}
                Component::ParentDir if self.path.pop() || tree.is_its_own_parent() => {}
                _ => return Err(DeadEnd::Outside),
            }
        }
        // `components` drops these endings, which ask for a directory.
        match path.as_os_str().as_encoded_bytes() {
            [.., b'/'] | [.., b'/', b'.'] => self.enter(tree),
            _ => Ok(self),
        }
    }
}
