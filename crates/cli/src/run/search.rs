//! Finding a program in `PATH`, by bash's rules.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use nix::fcntl::{AT_FDCWD, AtFlags};
use nix::unistd::{AccessFlags, faccessat};
use shword::tilde::{self, SystemHomes};
use shword::{Scope, ShellOption};

/// Where bash looks if it inherits no `PATH`, less the current directory.
const DEFAULT_PATH: &[u8] = b"/usr/local/bin:/usr/local/sbin:/usr/bin:/usr/sbin:/bin:/sbin";

/// The file to run for the command `name`, relative to the directory that it will run in.
///
/// Entries that are missing, closed or circles of links are passed over, and so are directories.
/// A file that cannot be executed is the answer only if there is no better, and then fails with 126.
pub(super) fn find_program(name: &OsStr, scope: &mut Scope<'_>) -> shword::Result<Option<PathBuf>> {
    if name.as_bytes().contains(&b'/') {
        return Ok(Some(name.into()));
    }
    let base = scope.settings().directory.as_deref().unwrap_or(Path::new(""));
    let path =
        scope.text("PATH").or_else(|| Some(std::env::var_os("PATH")?.into_encoded_bytes().into()));
    let mut not_executable = None;
    for entry in path.as_deref().unwrap_or(DEFAULT_PATH).split(|&byte| byte == b':') {
        let candidate = directory_of(entry, scope)?.join(name);
        let seen_from_here = base.join(&candidate);
        if !seen_from_here.is_file() {
            continue;
        }
        if is_executable(&seen_from_here) {
            return Ok(Some(candidate));
        }
        not_executable.get_or_insert(candidate);
    }
    Ok(not_executable)
}

/// An empty entry is the current directory, and `~/bin` works even if it was set in quotes.
fn directory_of(entry: &[u8], scope: &mut Scope<'_>) -> shword::Result<PathBuf> {
    let path = |bytes: &[u8]| PathBuf::from(OsStr::from_bytes(bytes));
    match entry {
        [] => Ok(".".into()),
        [b'~', after @ ..] if !scope.has(ShellOption::Posix) => {
            let end = after.iter().position(|&byte| byte == b'/').unwrap_or(after.len());
            let (prefix, rest) = after.split_at(end);
            let home = tilde::expand(prefix, scope, &SystemHomes)?;
            Ok(home.map_or_else(|| path(entry), |home| path(&[&home, rest].concat())))
        }
        _ => Ok(path(entry)),
    }
}

/// The shell for a script with no `#!`. No relative entry of `PATH` may supply it.
pub(super) fn find_shell() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let directories = std::env::split_paths(&path).chain(["/bin".into()]);
    let mut candidates = directories.map(|directory| directory.join("bash"));
    candidates
        .find(|bash| bash.is_absolute() && bash.is_file() && is_executable(bash))
        .unwrap_or("/bin/sh".into())
}

fn is_executable(path: &Path) -> bool {
    faccessat(AT_FDCWD, path, AccessFlags::X_OK, AtFlags::AT_EACCESS).is_ok()
}
