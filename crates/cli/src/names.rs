//! What a path leads to: the end of its links, or an open descriptor.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// As on Linux, a longer chain of links counts as a circle.
const MOST_LINKS: usize = 40;

/// The folders whose entries are this process's descriptors.
const DESCRIPTOR_FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

/// `path`, what it links to, and so on. The last one need not exist.
pub(crate) fn chain_of_links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.with_file_name(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS + 1)
}

/// A copy of the descriptor that `path` names, as `/dev/stdout` or a link to `/dev/fd/3` does.
///
/// Opening the path would give a position of its own, so that in `{ shword … -o /dev/stdout;
/// echo; } >log` the `echo` would write over the result.
pub(crate) fn descriptor(path: &Path) -> io::Result<Option<File>> {
    let is_ours = |folder: &Path| {
        let is_folder = |ours: &&str| fs::canonicalize(ours).is_ok_and(|ours| ours == folder);
        DESCRIPTOR_FOLDERS.iter().any(is_folder)
    };
    let mut numbered = chain_of_links(path).filter_map(|step| numbered_entry(&step));
    numbered.find(|(folder, _)| is_ours(folder)).map(|(_, number)| inherited(number)).transpose()
}

/// Whether `path` names a descriptor of another process, which would not see a new file.
pub(crate) fn is_foreign_descriptor(path: &Path) -> bool {
    let mut numbered = chain_of_links(path).filter_map(|step| numbered_entry(&step));
    numbered.any(|(folder, _)| folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// The real folder of `path` and its name, if that is a number.
fn numbered_entry(path: &Path) -> Option<(PathBuf, i32)> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    Some((fs::canonicalize(Path::new(".").join(path.parent()?)).ok()?, number))
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "only the system can tell whether a number is an open descriptor")]
fn inherited(number: i32) -> io::Result<File> {
    // SAFETY: `F_GETFD` only reads flags, and fails for a number that is not open.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    // One that closes on exec cannot have been inherited: shword opened it, perhaps on the template.
    if flags == -1 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::other(format!("descriptor {number} is not open")));
    }
    // SAFETY: the descriptor is open, and nothing in shword closes an inherited one.
    let borrowed = unsafe { std::os::fd::BorrowedFd::borrow_raw(number) };
    borrowed.try_clone_to_owned().map(File::from)
}

#[cfg(not(unix))]
fn inherited(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Standard input or output as a file, on which every failure is an error.
#[cfg(unix)]
pub(crate) fn as_file(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub(crate) fn as_file(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Whether both are known to be the same file, folder or pipe.
#[cfg(unix)]
pub(crate) fn is_same(first: io::Result<Metadata>, second: io::Result<Metadata>) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |found: io::Result<Metadata>| found.ok().map(|it| (it.dev(), it.ino()));
    identity(first).is_some_and(|first| Some(first) == identity(second))
}

#[cfg(not(unix))]
pub(crate) fn is_same(_: io::Result<Metadata>, _: io::Result<Metadata>) -> bool {
    false
}
