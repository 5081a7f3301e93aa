//! The functions that expand text in one call, on the process's environment.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use shword_word::{Field, Fields, Result};

use crate::short::{self, FromEnvironment};
use crate::{Context, Unset};

/// Expands a config value: `$NAME`, `${…}` with bash's operators, and a leading `~`. `$$` is one
/// `$`, and all else is text, quotes and backslashes included.
///
/// ```
/// # use shword_pipeline as shword;
/// assert_eq!(shword::value(r"C:\Bob's\${SOME_APP:-demo}")?, r"C:\Bob's\demo");
/// assert_eq!(shword::value("$SOME_DIR/cache").unwrap_err().message(), "SOME_DIR is not set");
/// # Ok::<(), shword_word::Error>(())
/// ```
///
/// # Errors
///
/// A variable is unset and has no default, a `${NAME` is malformed or never closed, or the result
/// is not UTF-8.
pub fn value(text: impl AsRef<str>) -> Result<String> {
    value_of(text.as_ref())
}

/// Like [`value`], for a path, which need not be UTF-8.
pub fn value_path(text: impl AsRef<OsStr>) -> Result<PathBuf> {
    path_of(Context::Value, Unset::Refuse, text.as_ref().as_encoded_bytes())
}

/// Expands `text` to the arguments of a command.
///
/// # Errors
///
/// The text is malformed or asks for a command, an operator such as `${x:?}` fails, a limit is
/// passed, or a result is not UTF-8. [`os_args`] takes any bytes.
pub fn args(text: impl AsRef<[u8]>) -> Result<Vec<String>> {
    strings_of(text.as_ref())
}

/// Like [`args`], for the operating system.
pub fn os_args(text: impl AsRef<[u8]>) -> Result<Vec<OsString>> {
    Ok(fields_of(Context::Words, Unset::Expand, text.as_ref())?.to_os_strings())
}

/// Expands shell text to one string, as the right side of an assignment: with quotes and
/// backslashes, and with no braces, splitting or globs. For text that was not written for a shell,
/// use [`value`].
///
/// # Errors
///
/// As for [`args`].
pub fn string(text: impl AsRef<[u8]>) -> Result<String> {
    assignment_of(text.as_ref())
}

/// Like [`string`], for a path, which need not be UTF-8.
pub fn path(text: impl AsRef<[u8]>) -> Result<PathBuf> {
    path_of(Context::Assignment, Unset::Expand, text.as_ref())
}

// The functions below are not generic, so the short path is compiled here and not in each caller.

fn value_of(text: &str) -> Result<String> {
    let world = FromEnvironment::new(Unset::Refuse);
    match short::value(&world, text) {
        Some(string) => Ok(string),
        None => world.expander().walk(Context::Value, text.as_bytes())?.into_string(),
    }
}

fn assignment_of(text: &[u8]) -> Result<String> {
    let world = FromEnvironment::new(Unset::Expand);
    match short::assignment(&world, text) {
        Some(string) => Ok(string),
        None => world.expander().walk(Context::Assignment, text)?.into_string(),
    }
}

fn strings_of(text: &[u8]) -> Result<Vec<String>> {
    let world = FromEnvironment::new(Unset::Expand);
    match short::strings(&world, text) {
        Some(strings) => Ok(strings),
        None => world.expander().walk(Context::Words, text)?.to_strings(),
    }
}

fn path_of(context: Context, unset: Unset, text: &[u8]) -> Result<PathBuf> {
    Ok(Field::new(&fields_of(context, unset, text)?.into_bytes()).to_path_buf())
}

fn fields_of(context: Context, unset: Unset, text: &[u8]) -> Result<Fields> {
    let world = FromEnvironment::new(unset);
    match short::fields(&world, context, text) {
        Some(fields) => Ok(fields),
        None => Ok(world.expander().walk(context, text)?.into_fields()),
    }
}
