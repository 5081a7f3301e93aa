//! The files of this machine.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

#[cfg(target_os = "linux")]
use in_place::Directory;
#[cfg(not(target_os = "linux"))]
use portable::Directory;

use super::{FileKind, FileSystem, Listing, Metadata, Visitor, is_absent};

/// The files of this machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct RealFileSystem;

impl FileSystem for RealFileSystem {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        let mut directory = Directory::open(directory)?;
        while directory.read_some(visit)?.is_continue() {}
        Ok(())
    }

    fn exists(&self, path: &Path) -> bool {
        self.try_exists(path).unwrap_or(false)
    }

    fn is_directory(&self, path: &Path) -> bool {
        self.try_is_directory(path).unwrap_or(false)
    }

    fn try_exists(&self, path: &Path) -> io::Result<bool> {
        path.symlink_metadata().map(|_| true)
    }

    fn try_is_directory(&self, path: &Path) -> io::Result<bool> {
        Ok(path.metadata()?.is_dir())
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let found = path.metadata()?;
        let modified = found.modified().ok();
        #[cfg(unix)]
        let (blocks, changed) = blocks_and_change_time(&found);
        #[cfg(not(unix))]
        let (blocks, changed) = (found.len().div_ceil(512), modified);
        Ok(Metadata {
            size: found.len(),
            blocks,
            modified,
            accessed: found.accessed().ok(),
            changed,
        })
    }

    fn has_windows_paths(&self) -> bool {
        cfg!(windows)
    }

    fn open(&self, directory: &Path) -> io::Result<Listing<'_>> {
        let mut directory = Directory::open(directory)?;
        Ok(Box::new(move |visit| directory.read_some(visit)))
    }
}

#[cfg(unix)]
fn blocks_and_change_time(found: &std::fs::Metadata) -> (u64, Option<std::time::SystemTime>) {
    use std::os::unix::fs::MetadataExt;

    let since_epoch = u64::try_from(found.ctime())
        .map(|seconds| std::time::Duration::new(seconds, found.ctime_nsec() as u32));
    (found.blocks(), since_epoch.ok().and_then(|it| std::time::UNIX_EPOCH.checked_add(it)))
}

/// An entry whose kind cannot be told because it is gone or out of reach counts as a file.
fn kind_or_file(kind: io::Result<FileKind>) -> io::Result<FileKind> {
    kind.or_else(|cause| if is_absent(&cause) { Ok(FileKind::File) } else { Err(cause) })
}

/// Reads names where the kernel has put them. Compared with `std`, that saves one system call for
/// each directory and two allocations for each name.
#[cfg(target_os = "linux")]
mod in_place {
    use std::mem::MaybeUninit;
    use std::os::fd::OwnedFd;

    use rustix::fs::{AtFlags, FileType, Mode, OFlags, RawDir, open, statat};

    use super::{ControlFlow, FileKind, Path, Visitor, io, kind_or_file};

    /// No entry can follow this position. Ext4 gives it with the last entry of a directory, which
    /// saves the call that would only find that out.
    const LAST_POSITION: u64 = i64::MAX as u64;

    pub(super) struct Directory(OwnedFd);

    impl Directory {
        pub(super) fn open(path: &Path) -> io::Result<Self> {
            let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
            Ok(Self(open(path, flags, Mode::empty())?))
        }

        /// Visits the entries that one system call gives.
        pub(super) fn read_some(&mut self, visit: &mut Visitor<'_>) -> io::Result<ControlFlow<()>> {
            let mut buffer = [MaybeUninit::uninit(); 32 << 10];
            let mut entries = RawDir::new(&self.0, &mut buffer);
            while let Some(entry) = entries.next() {
                let entry = entry?;
                let kind = match entry.file_type() {
                    // Some file systems keep no type in their entries.
                    FileType::Unknown => {
                        let status = statat(&self.0, entry.file_name(), AtFlags::SYMLINK_NOFOLLOW);
                        let file_type = status.map(|it| FileType::from_raw_mode(it.st_mode));
                        kind_or_file(file_type.map(kind_of).map_err(io::Error::from))?
                    }
                    known => kind_of(known),
                };
                let name = entry.file_name().to_bytes();
                if !matches!(name, b"." | b"..") && visit(name, kind).is_break() {
                    break;
                }
                if entry.next_entry_cookie() == LAST_POSITION {
                    break;
                }
                if entries.is_buffer_empty() {
                    return Ok(ControlFlow::Continue(()));
                }
            }
            Ok(ControlFlow::Break(()))
        }
    }

    fn kind_of(file_type: FileType) -> FileKind {
        match file_type {
            FileType::Directory => FileKind::Directory,
            FileType::Symlink => FileKind::Link,
            _ => FileKind::File,
        }
    }
}

#[cfg(any(test, not(target_os = "linux")))]
mod portable {
    use std::fs::{FileType, ReadDir};

    use super::{ControlFlow, FileKind, Path, Visitor, io, kind_or_file};

    pub(super) struct Directory(ReadDir);

    impl Directory {
        pub(super) fn open(path: &Path) -> io::Result<Self> {
            path.read_dir().map(Self)
        }

        /// Visits one entry.
        pub(super) fn read_some(&mut self, visit: &mut Visitor<'_>) -> io::Result<ControlFlow<()>> {
            let Some(entry) = self.0.next().transpose()? else { return Ok(ControlFlow::Break(())) };
            let kind = kind_or_file(entry.file_type().map(kind_of))?;
            Ok(visit(entry.file_name().as_encoded_bytes(), kind))
        }
    }

    fn kind_of(file_type: FileType) -> FileKind {
        if file_type.is_symlink() {
            FileKind::Link
        } else if file_type.is_dir() {
            FileKind::Directory
        } else {
            FileKind::File
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn both_ways_of_listing_see_names_and_kinds() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir(root.path().join("d")).unwrap();
        std::fs::write(root.path().join("f"), "").unwrap();
        std::os::unix::fs::symlink("d", root.path().join("l")).unwrap();
        let mut portable = portable::Directory::open(root.path()).unwrap();
        let portable: Listing<'_> = Box::new(move |visit| portable.read_some(visit));
        for mut read_some in [RealFileSystem.open(root.path()).unwrap(), portable] {
            let mut entries = Vec::new();
            let mut keep = |name: &[u8], kind| {
                entries.push(format!("{} {kind:?}", name.escape_ascii()));
                ControlFlow::Continue(())
            };
            while read_some(&mut keep).unwrap().is_continue() {}
            entries.sort();
            assert_eq!(entries, ["d Directory", "f File", "l Link"]);
        }
    }
}
