//! The functions that expand text in one call, on the process's environment.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use shword_pipeline::{Context, Expander, Unset};
use shword_tilde::SystemHomes;
use shword_word::{Environment, Field, Result, Scope};

/// Expands a config value: `$NAME`, `${…}` with bash's operators, and a leading `~`. `$$` is one
/// `$`, and all else is text, quotes and backslashes included.
///
/// ```
/// assert_eq!(shword::value(r"C:\Bob's\${SOME_APP:-demo}")?, r"C:\Bob's\demo");
/// assert_eq!(shword::value("$SOME_DIR/cache").unwrap_err().message(), "SOME_DIR is not set");
/// # Ok::<(), shword::Error>(())
/// ```
///
/// # Errors
///
/// A variable is unset and has no default, a `${NAME` is malformed or never closed, or the result
/// is not UTF-8.
pub fn value(text: impl AsRef<str>) -> Result<String> {
    Expander::from_env().unset(Unset::Refuse).value(text.as_ref())
}

/// Like [`value`], for a path, which need not be UTF-8.
pub fn value_path(text: impl AsRef<OsStr>) -> Result<PathBuf> {
    let expander = Expander::from_env().unset(Unset::Refuse);
    expander.expand_as(Context::Value, text.as_ref().as_encoded_bytes())?.into_path()
}

/// Replaces a leading `~` or `~user` with that home directory, and changes nothing else. If there
/// is no such user, the path stays as it is.
///
/// ```
/// let path = shword::expand_tilde("~/$5 bills");
/// assert!(path.is_absolute() && path.ends_with("$5 bills"));
/// ```
pub fn expand_tilde(path: impl AsRef<Path>) -> PathBuf {
    let path = path.as_ref();
    with_home(path).unwrap_or_else(|| path.to_owned())
}

fn with_home(path: &Path) -> Option<PathBuf> {
    let Component::Normal(first) = path.components().next()? else { return None };
    let user = first.as_encoded_bytes().strip_prefix(b"~")?;
    let home = shword_tilde::expand(user, &mut Scope::new(&Environment), &SystemHomes).ok()??;
    // Joining the components would lose a `/` at the end, which some programs heed.
    let rest = &path.as_os_str().as_encoded_bytes()[first.len()..];
    Some(Field::new(&[&home, rest].concat()).to_path_buf())
}

/// Expands `text` to the arguments of a command.
///
/// # Errors
///
/// The text is malformed or asks for a command, an operator such as `${x:?}` fails, a limit is
/// passed, or a result is not UTF-8. [`os_args`] takes any bytes.
pub fn args(text: impl AsRef<[u8]>) -> Result<Vec<String>> {
    Expander::from_env().expand(text)?.to_strings()
}

/// Like [`args`], for the operating system.
pub fn os_args(text: impl AsRef<[u8]>) -> Result<Vec<OsString>> {
    Ok(Expander::from_env().expand(text)?.to_os_strings())
}

/// Expands shell text to one string, as the right side of an assignment: with quotes and
/// backslashes, and with no braces, splitting or globs. For text that was not written for a shell,
/// use [`value`].
///
/// # Errors
///
/// As for [`args`].
pub fn string(text: impl AsRef<[u8]>) -> Result<String> {
    Expander::from_env().string(text)
}

/// Like [`string`], for a path, which need not be UTF-8.
pub fn path(text: impl AsRef<[u8]>) -> Result<PathBuf> {
    Expander::from_env().expand_as(Context::Assignment, text)?.into_path()
}
