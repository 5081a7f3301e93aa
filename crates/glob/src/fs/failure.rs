//! Tells "nothing is there" from "the system could not say".

use std::io::{self, ErrorKind};

/// Whether `cause` says that a path is missing, closed, no directory or a circle of links.
/// A [`FileSystem`](crate::FileSystem) takes that for "nothing is there", and any other for a failure.
pub fn is_absent(cause: &io::Error) -> bool {
    match cause.kind() {
        ErrorKind::NotFound | ErrorKind::PermissionDenied | ErrorKind::NotADirectory => true,
        // No file has a NUL in its name.
        ErrorKind::InvalidInput => true,
        _ => cause.raw_os_error().is_some_and(|code| codes::ABSENT.contains(&code)),
    }
}

/// Whether `cause` says that a path, or a name in it, is too long for the system.
pub(crate) fn is_too_long(cause: &io::Error) -> bool {
    cause.raw_os_error() == Some(codes::TOO_LONG)
}

// These have no `ErrorKind` in Rust 1.85.
#[cfg(unix)]
mod codes {
    use rustix::io::Errno;

    /// `SRCH` comes from `/proc`, for a process that has just ended.
    pub(super) const ABSENT: &[i32] = &[Errno::LOOP.raw_os_error(), Errno::SRCH.raw_os_error()];
    pub(super) const TOO_LONG: i32 = Errno::NAMETOOLONG.raw_os_error();
}

#[cfg(windows)]
mod codes {
    /// `ERROR_NOT_READY` (a drive with no disk), `ERROR_INVALID_NAME`, `ERROR_BAD_PATHNAME`,
    /// `ERROR_CANT_ACCESS_FILE` and `ERROR_CANT_RESOLVE_FILENAME` (a circle of links).
    pub(super) const ABSENT: &[i32] = &[21, 123, 161, 1920, 1921];
    /// `ERROR_FILENAME_EXCED_RANGE`.
    pub(super) const TOO_LONG: i32 = 206;
}

#[cfg(not(any(unix, windows)))]
mod codes {
    /// WASI's `ELOOP`.
    pub(super) const ABSENT: &[i32] = &[32];
    /// WASI's `ENAMETOOLONG`.
    pub(super) const TOO_LONG: i32 = 37;
}
