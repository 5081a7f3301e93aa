//! Standard input.

use std::io::{self, Read};

/// Standard input, with no buffer. Every failed read is an error: `io::stdin` takes a descriptor
/// that is not open for reading, as under `nohup`, for an empty one.
pub(crate) fn stdin() -> io::Result<impl Read + 'static> {
    #[cfg(unix)]
    return std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().map(std::fs::File::from);
    #[cfg(not(unix))]
    Ok(io::stdin())
}
