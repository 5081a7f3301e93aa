//! Standard input.

use std::fs::File;
use std::io;

/// Standard input, with no buffer. Every failed read is an error: `io::stdin` takes a descriptor
/// that is not open for reading, as under `nohup`, for an empty one.
pub(crate) fn stdin() -> io::Result<File> {
    crate::names::as_file(io::stdin())
}
