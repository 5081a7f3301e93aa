#![doc = include_str!("../README.md")]

mod access;
mod field;
mod fs;
mod globber;
mod ignore;
mod matcher;
mod order;
mod plan;
mod schedule;
mod syntax;
mod walk;

use std::path::PathBuf;

use shword_word::{Budget, Fields, Options, Result, ShellOption};

pub use field::{field_pattern, may_be_pattern};
pub use fs::{
    ConfinedFileSystem, FileKind, FileSystem, Listing, MemoryFileSystem, Metadata, RealFileSystem,
    Visitor,
};
pub use globber::{Globber, Outcome};
pub use syntax::has_wildcards;

/// The existing paths that match `pattern`, sorted, with `extglob` and `globstar` on.
///
/// It fails if it passes a default limit, or if the [file system](FileSystem) fails.
pub fn glob(pattern: impl AsRef<[u8]>) -> Result<Vec<PathBuf>> {
    let options = Options::new().with(ShellOption::ExtGlob).with(ShellOption::GlobStar);
    let mut fields = Fields::new();
    let globber = Globber::new(&RealFileSystem).options(options);
    globber.find(pattern.as_ref(), &mut Budget::default(), &mut fields)?;
    Ok(fields.to_paths())
}
