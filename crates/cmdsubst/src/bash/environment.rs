//! Which variables the new shell inherits, and which its script assigns.
//!
//! The two differ in bash. An inherited `GLOBIGNORE` does nothing, and an assigned one hides files.
//! So what this process inherited, the shell inherits too, and only the rest is assigned.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use shword_word::Scope;

use super::script::Dialect;

/// Linux refuses to start a program if one string of its environment is longer than 128 KiB.
const LONGEST_VALUE: usize = 100 << 10;

/// Whether the variable `name` chooses a part of the locale.
pub(super) fn names_a_locale(name: &str) -> bool {
    name == "LANG" || name.starts_with("LC_")
}

/// The environment that the shell starts in.
pub(super) fn start_environment(dialect: Dialect, scope: &Scope<'_>) -> Vec<(OsString, OsString)> {
    let is_passed = |(name, value): &(OsString, OsString)| {
        let name = name.to_string_lossy();
        // `sh` may be a bash that lacks `-p`, and would import functions and options.
        let is_for_bash = name.starts_with("BASH") || name == "SHELLOPTS";
        // With no variables at all, a command still finds its programs and locales.
        (scope.inherits(&name) || name == "PATH" || name == "LOCPATH")
            && !is_always_assigned(&name)
            && value.len() <= LONGEST_VALUE
            && (dialect == Dialect::Bash || !is_for_bash)
    };
    let mut entries: Vec<_> = std::env::vars_os().filter(is_passed).collect();
    // Bash takes these only at its start. `pwd` prints this `PWD`, symbolic links and all.
    for name in ["PWD", "UID", "EUID"].into_iter().filter(|name| !scope.inherits(name)) {
        let text = scope.text(name).filter(|it| it.len() <= LONGEST_VALUE && !it.contains(&0));
        entries.extend(text.map(|text| (name.into(), OsStr::from_bytes(&text).into())));
    }
    entries
}

/// Whether the script has to assign the variable `name`.
pub(super) fn needs_assignment(name: &str, scope: &Scope<'_>) -> bool {
    !scope.inherits(name)
        || is_always_assigned(name)
        || std::env::var_os(name).is_some_and(|value| value.len() > LONGEST_VALUE)
}

/// The variables that would make a new shell differ from a subshell if it inherited them.
fn is_always_assigned(name: &str) -> bool {
    match name {
        // Bash would add one to it again.
        "SHLVL" => true,
        // The script sets it last, so that assigning `HISTFILESIZE` finds no file to cut.
        "HISTFILE" => true,
        // The script is not written for POSIX mode.
        "POSIXLY_CORRECT" | "POSIX_PEDANTIC" => true,
        // Bash would warn before each command if the locale is not installed.
        _ => names_a_locale(name),
    }
}
