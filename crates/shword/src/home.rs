//! The tilde alone.

use std::path::{Component, Path, PathBuf};

use shword_tilde::SystemHomes;
use shword_word::{Environment, Field, Scope};

/// Replaces a leading `~` or `~user` with that home directory, and changes nothing else.
///
/// The path stays as it is if there is no such user, and also if the accounts cannot be read, as
/// when the process has no descriptor left. [`value_path`](crate::value_path) gives an error for that.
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
