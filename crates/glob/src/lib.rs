#![doc = include_str!("../README.md")]

mod access;
mod field;
mod fs;
mod globber;
mod ignore;
mod lazy;
mod matcher;
mod order;
mod plan;
mod schedule;
mod search;
mod syntax;
mod walk;
mod windows;

use std::path::PathBuf;

use shword_word::{Budget, Fields, Options, Result, ShellOption};

pub use field::{field_pattern, may_be_pattern};
pub use fs::{
    ConfinedFileSystem, FileKind, FileSystem, Listing, MemoryFileSystem, Metadata, RealFileSystem,
    Visitor, is_absent,
};
pub use globber::{Globber, Outcome};
pub use lazy::Paths;
pub use syntax::has_wildcards;

/// The existing paths that match `pattern`, sorted, with `extglob` and `globstar` on.
///
/// It fails if it passes a default limit, or if the [file system](FileSystem) fails. On Windows a
/// backslash separates names, and `[*]` is the way to write a plain star.
pub fn glob(pattern: impl AsRef<[u8]>) -> Result<Vec<PathBuf>> {
    let mut fields = Fields::new();
    on_this_machine().find(
        &windows::from_native(pattern.as_ref()),
        &mut Budget::default(),
        &mut fields,
    )?;
    Ok(fields.to_paths())
}

/// Like [`glob`], but finds the paths one at a time, and expands braces first.
///
/// ```
/// for path in shword_glob::iter("**/*.{rs,md}").exclude(["target", "**/tests"]).take(3) {
///     println!("{}", path?.display());
/// }
/// # Ok::<(), shword_word::Error>(())
/// ```
pub fn iter(pattern: impl AsRef<[u8]>) -> Paths<'static> {
    on_this_machine().iter([windows::from_native(pattern.as_ref())])
}

fn on_this_machine() -> Globber<'static> {
    let options = Options::new().with(ShellOption::ExtGlob).with(ShellOption::GlobStar);
    Globber::new(&RealFileSystem).options(options)
}
