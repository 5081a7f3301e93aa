use std::io;
use std::path::Path;

use super::{FileKind, FileSystem, Visitor};

/// The files of this machine.
#[derive(Clone, Copy, Debug, Default)]
pub struct RealFileSystem;

impl FileSystem for RealFileSystem {
    fn list(&self, directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        return list_in_place(directory, visit);
        #[cfg(not(target_os = "linux"))]
        return list_portably(directory, visit);
    }

    fn exists(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok()
    }

    fn is_directory(&self, path: &Path) -> bool {
        path.is_dir()
    }
}

/// Reads names where the kernel has put them, which saves a call a directory and two allocations
/// a name.
#[cfg(target_os = "linux")]
fn list_in_place(directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
    use rustix::fs::{AtFlags, FileType, Mode, OFlags, RawDir, open, statat};

    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    let descriptor = open(directory, flags, Mode::empty())?;
    let mut buffer = [std::mem::MaybeUninit::uninit(); 32 << 10];
    let mut entries = RawDir::new(&descriptor, &mut buffer);
    while let Some(entry) = entries.next() {
        let entry = entry?;
        let file_type = match entry.file_type() {
            // Some file systems keep no type in their entries.
            FileType::Unknown => statat(&descriptor, entry.file_name(), AtFlags::SYMLINK_NOFOLLOW)
                .map_or(FileType::Unknown, |status| FileType::from_raw_mode(status.st_mode)),
            known => known,
        };
        let kind = match file_type {
            FileType::Directory => FileKind::Directory,
            FileType::Symlink => FileKind::Link,
            _ => FileKind::File,
        };
        let name = entry.file_name().to_bytes();
        if !matches!(name, b"." | b"..") && visit(name, kind).is_break() {
            break;
        }
    }
    Ok(())
}

#[cfg(any(test, not(target_os = "linux")))]
fn list_portably(directory: &Path, visit: &mut Visitor<'_>) -> io::Result<()> {
    for entry in directory.read_dir()? {
        let entry = entry?;
        let kind = match entry.file_type() {
            Ok(file_type) if file_type.is_dir() => FileKind::Directory,
            Ok(file_type) if file_type.is_symlink() => FileKind::Link,
            _ => FileKind::File,
        };
        if visit(entry.file_name().as_encoded_bytes(), kind).is_break() {
            break;
        }
    }
    Ok(())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::ops::ControlFlow;

    use super::*;

    #[test]
    fn both_ways_of_listing_see_names_and_kinds() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir(root.path().join("d")).unwrap();
        std::fs::write(root.path().join("f"), "").unwrap();
        std::os::unix::fs::symlink("d", root.path().join("l")).unwrap();
        for list in [list_in_place, list_portably] {
            let mut entries = Vec::new();
            list(root.path(), &mut |name, kind| {
                entries.push(format!("{} {kind:?}", name.escape_ascii()));
                ControlFlow::Continue(())
            })
            .unwrap();
            entries.sort();
            assert_eq!(entries, ["d Directory", "f File", "l Link"]);
        }
    }
}
