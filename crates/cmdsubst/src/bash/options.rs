//! The part of the script that gives the shell the options of the scope.

use shword_word::{Options, Scope, ShellOption, is_name};

use super::script::Dialect;

/// The options of `set -o` that a command takes from an inherited `SHELLOPTS`, besides those of
/// the settings. Among those left out are `history`, which rewrites the history file,
/// `xtrace`, which would show the script with all its values, and `errexit`, which bash turns off
/// in `$(…)`.
const INHERITED_SET_OPTIONS: [&str; 6] =
    ["allexport", "errtrace", "functrace", "noclobber", "physical", "pipefail"];

pub(super) fn set_options(dialect: Dialect, scope: &Scope<'_>, script: &mut Vec<u8>) {
    use ShellOption::{BraceExpand, NoGlob, NoUnset, Posix};
    if dialect == Dialect::Bash {
        set_inherited_options(scope, script);
    }
    for &option in ShellOption::ALL {
        let (on, off) = match (option, dialect) {
            (NoGlob | NoUnset, _) | (BraceExpand | Posix, Dialect::Bash) => ("set -o", "set +o"),
            (_, Dialect::Bash) => ("shopt -s", "shopt -u"),
            (_, Dialect::Posix) => continue,
        };
        if scope.has(option) != Options::new().has(option) {
            let switch = if scope.has(option) { on } else { off };
            script.extend(format!("{switch} {}\n", option.name()).bytes());
        }
    }
}

/// Bash starts with `-p`, and so has passed over `SHELLOPTS` and `BASHOPTS`.
fn set_inherited_options(scope: &Scope<'_>, script: &mut Vec<u8>) {
    for name in inherited_options("SHELLOPTS", scope) {
        if INHERITED_SET_OPTIONS.contains(&name.as_str()) {
            script.extend(format!("set -o {name}\n").bytes());
        }
    }
    for name in inherited_options("BASHOPTS", scope) {
        if ShellOption::from_name(&name).is_none() {
            script.extend(format!("shopt -s {name}\n").bytes());
        }
    }
}

fn inherited_options(variable: &str, scope: &Scope<'_>) -> Vec<String> {
    let list = scope.text(variable).filter(|_| scope.inherits(variable)).unwrap_or_default();
    let names = list.split(|&byte| byte == b':').filter(|name| is_name(name));
    names.map(|name| String::from_utf8_lossy(name).into_owned()).collect()
}
