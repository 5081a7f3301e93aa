use std::collections::HashMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use tempfile::TempDir;

use crate::case::split_link;

/// Leaves a bash able to run only the builtins that print, with no program in reach. Restricted
/// mode forbids a command with a slash, a change of `PATH` and a redirection that writes.
pub(crate) const LOCK_DOWN: &str = "PATH=/dev/null; set -r; enable -n . : [ alias bg bind break \
    builtin caller cd command compgen complete compopt continue dirs disown eval exec exit export \
    false fc fg getopts hash help history jobs kill let local logout popd pushd pwd read readarray \
    readonly return set shift shopt source suspend test times trap true type typeset ulimit umask \
    unalias unset wait enable\n";

/// A temporary folder that holds the file trees of cases.
#[derive(Debug)]
pub struct Sandbox {
    folder: TempDir,
    trees: HashMap<Vec<Vec<u8>>, PathBuf>,
}

impl Sandbox {
    /// Makes the folder. Dropping the sandbox removes it.
    pub fn new() -> io::Result<Self> {
        Ok(Self { folder: tempfile::tempdir()?, trees: HashMap::new() })
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }

    /// A directory that holds `files`. Cases only read, so those with the same files share one.
    pub(crate) fn tree(&mut self, files: &[Vec<u8>]) -> io::Result<PathBuf> {
        if let Some(root) = self.trees.get(files) {
            return Ok(root.clone());
        }
        // Two levels down, so that `../*` does not see the other trees.
        let root = self.path().join(self.trees.len().to_string()).join("up/here");
        fs::create_dir_all(&root)?;
        files.iter().try_for_each(|entry| create(&root, entry))?;
        self.trees.insert(files.to_vec(), root.clone());
        Ok(root)
    }
}

fn create(root: &Path, entry: &[u8]) -> io::Result<()> {
    let (name, target) = split_link(entry);
    let mut path = root.to_owned();
    for component in Path::new(OsStr::from_bytes(name)).components() {
        fs::create_dir_all(&path)?;
        path.push(component);
        if !matches!(component, Component::Normal(_)) || path.is_symlink() {
            return Err(io::Error::other(format!("`{}` leaves its tree", name.escape_ascii())));
        }
    }
    match target {
        Some(target) => symlink(OsStr::from_bytes(target), path),
        None if name.ends_with(b"/") => fs::create_dir_all(path),
        None => fs::write(path, [name, b"\n"].concat()),
    }
}
