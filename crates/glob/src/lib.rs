#![doc = include_str!("../README.md")]

mod fs;
mod globber;
mod ignore;
mod matcher;
mod plan;
mod schedule;
mod syntax;
mod walk;

use std::path::PathBuf;

use shword_word::{Budget, Fields, Options, Result, ShellOption};

pub use fs::{ConfinedFileSystem, FileKind, FileSystem, MemoryFileSystem, RealFileSystem, Visitor};
pub use globber::{Globber, Outcome};
pub use syntax::has_wildcards;

/// The existing paths that match `pattern`, sorted, with `extglob` and `globstar` on.
///
/// The only errors are those of the default limits.
pub fn glob(pattern: impl AsRef<[u8]>) -> Result<Vec<PathBuf>> {
    let options = Options::new().with(ShellOption::ExtGlob).with(ShellOption::GlobStar);
    let mut fields = Fields::new();
    let globber = Globber::new(&RealFileSystem).options(options);
    globber.find(pattern.as_ref(), &mut Budget::default(), &mut fields)?;
    Ok(fields.to_paths())
}
