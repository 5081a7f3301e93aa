//! The rights to a file, where the standard library cannot copy them to another.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

use super::{Method, open_to_overwrite};

pub(super) fn make_private(_: &mut OpenOptions) {}

/// A renamed draft would have the folder's access list. The old file keeps its own.
pub(super) fn inherit(_: &File, target: &Path) -> io::Result<Method> {
    open_to_overwrite(target).map(|_| Method::Overwrite)
}
