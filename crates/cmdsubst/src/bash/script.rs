//! The script that turns a new shell into a copy of the scope.
//!
//! Every value and key is written in `'…'`, and a name only if it is a valid one, so no data is
//! ever read as code.

use std::os::fd::RawFd;
use std::path::Path;

use shword_quote::single_quote;
use shword_word::{Attribute, Scope, ShellOption, Value, Variable, VariableMap, is_name};

use super::environment::{names_a_locale, needs_assignment};
use super::options::set_options;

/// Variables that bash lets nobody set, or sets again after each command.
const BASH_OWNED: &[&str] = &[
    "_",
    "BASHOPTS",
    "BASH_ARGC",
    "BASH_ARGV",
    "BASH_LINENO",
    "BASH_SOURCE",
    "BASH_VERSINFO",
    "PPID",
    "SHELLOPTS",
];

/// The last byte of the report if the command has bad syntax. No message of bash's holds a NUL.
const REJECTED: u8 = 0;

/// The language that the shell speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Bash,
    Posix,
}

impl Dialect {
    pub(super) fn of(shell: &Path) -> Self {
        match shell.file_name() {
            Some(name) if name.as_encoded_bytes().starts_with(b"bash") => Self::Bash,
            _ => Self::Posix,
        }
    }
}

/// The argument of `-c`. It reads the script from `descriptor`, then runs what that left in `$1`.
/// If there is a `status` descriptor, the command's exit status is written to it.
pub(super) fn loader(dialect: Dialect, descriptor: RawFd, status: Option<RawFd>) -> String {
    let path = format!("/dev/fd/{descriptor}");
    let load = match dialect {
        Dialect::Bash => format!(
            "set +p; if [ -r {path} ]; then . {path}; else eval \"$(cat <&{descriptor})\"; fi \
             2>/dev/null; exec {descriptor}<&-"
        ),
        // `sh` cannot name a descriptor above 9 to close it, but the pipe is empty by then.
        Dialect::Posix => format!(". {path}"),
    };
    match (status, dialect) {
        (None, _) => format!("{load}; eval \"$1\""),
        (Some(fd), Dialect::Bash) => format!("{load}; (eval \"$1\") {fd}>&-; echo $? >&{fd}"),
        (Some(fd), Dialect::Posix) => format!("{load}; (eval \"$1\"); echo $? >/dev/fd/{fd}"),
    }
}

/// The script that restores `scope` and leaves `command` ready to run.
pub(super) fn prepare(dialect: Dialect, command: &[u8], scope: &Scope<'_>) -> Vec<u8> {
    // Assigning `HISTFILESIZE` cuts the history file to that length, even in a script.
    let mut script = b"HISTFILE=/dev/null\n".to_vec();
    if dialect == Dialect::Bash {
        assign("BASH_ARGV0", scope.settings().shell_name(), &mut script);
        continue_counting_seconds(scope, &mut script);
    }
    let mut names = scope.names();
    names.retain(|name| {
        is_name(name.as_bytes())
            && !BASH_OWNED.contains(&name.as_str())
            && needs_assignment(name, scope)
    });
    let (locale_names, other_names): (Vec<_>, Vec<_>) = names.iter().partition(|name| {
        names_a_locale(name)
            && scope.get(name).is_some_and(|it| matches!(it.value, Value::Scalar(_)))
    });
    for name in other_names.into_iter().filter(|name| *name != "HISTFILE") {
        restore(dialect, name, scope, &mut script);
    }
    script.extend(b"unset -v HISTFILE\n");
    restore(dialect, "HISTFILE", scope, &mut script);
    set_command(command, scope, &mut script);
    // The locale comes after the data: under UTF-8, bash takes quadratic time over a long value.
    set_locale(dialect, &locale_names, scope, &mut script);
    set_options(dialect, scope, &mut script);
    script
}

/// The new bash counts `SECONDS` itself, but from its own start.
fn continue_counting_seconds(scope: &Scope<'_>, script: &mut Vec<u8>) {
    let seconds = scope.inherits("SECONDS").then(|| scope.text("SECONDS")).flatten();
    if let Some(seconds) = seconds.filter(|text| text.iter().all(u8::is_ascii_digit)) {
        assign("SECONDS", &seconds, script);
    }
}

/// Puts the shell in the locale of the settings. If the variables `names` choose that locale, they
/// keep their spelling, and otherwise `LC_ALL` is exported.
fn set_locale(dialect: Dialect, names: &[&String], scope: &Scope<'_>, script: &mut Vec<u8>) {
    let wanted = scope.settings().locale.name();
    let variables = VariableMap::from_iter(
        names.iter().filter_map(|name| Some((name.as_str(), scope.get(name)?))),
    );
    // A locale that is not installed leaves bash in the one that it had. So `LC_ALL` holds it in
    // the right one while the others are assigned, and changes last.
    assign("LC_ALL", wanted.as_bytes(), script);
    for name in names.iter().filter(|name| **name != "LC_ALL") {
        restore(dialect, name, scope, script);
    }
    if shword_locale::from_variables(&variables).name() != wanted {
        script.extend(b"export LC_ALL\n");
    } else if let Some(variable) = variables.get("LC_ALL") {
        set(dialect, "LC_ALL", variable, script);
    } else {
        script.extend(b"unset -v LC_ALL\n");
    }
}

/// Has bash parse `command` without running it, and write any error to the descriptor `report`.
/// Otherwise `$(rm x; fi)` would run `rm` first, where bash refuses the whole word.
pub(super) fn check_syntax(command: &[u8], report: RawFd, script: &mut Vec<u8>) {
    script.extend(b"(eval 'set -n\n'");
    quote(command, script);
    let otherwise = format!("{{ printf '\\{REJECTED}' >&{report}; exit 2; }}");
    script.extend(format!(") 2>&{report} || {otherwise}\nexec {report}>&-\n").bytes());
}

/// What is wrong with the command, going by the report of [`check_syntax`].
pub(super) fn syntax_error(report: &[u8]) -> Option<String> {
    let report = String::from_utf8_lossy(report.strip_suffix(&[REJECTED])?);
    let line = report.lines().find(|line| !line.contains(": warning: ")).unwrap_or_default();
    // The line number counts lines of the script, and would only mislead.
    let cause = line.split_once(": line ").and_then(|(_, rest)| rest.split_once(": "));
    Some(format!("bash cannot parse this command: {}", cause.map_or(line, |(_, cause)| cause)))
}

/// Puts the command in `$1`, in front of the arguments. There it needs no variable, which could
/// clash with the user's, and it runs after the sourced script, so `return` cannot end that.
fn set_command(command: &[u8], scope: &Scope<'_>, script: &mut Vec<u8>) {
    // `${x?}` ends a subshell with status 1, but `bash -c` itself with 127.
    let may_fail =
        scope.has(ShellOption::NoUnset) || scope.has(ShellOption::Posix) || command.contains(&b'?');
    let (open, close) = if may_fail { ("(", ")") } else { ("", "") };
    let mut start = format!("shift; {open}").into_bytes();
    if scope.inherits("BASH_SUBSHELL") || scope.get("BASH_SUBSHELL").is_none() {
        start.extend(b"BASH_SUBSHELL=1; ");
    }
    match scope.last_status() & 0xff {
        0 => start.extend(b"eval "),
        status => start.extend(format!("(exit {status}); eval ").bytes()),
    }
    // The space keeps a command that begins with `-` from being an option of `eval`.
    quote(&[b" ", command].concat(), &mut start);
    start.extend(close.bytes());
    script.extend(b"set --");
    for argument in std::iter::once(&start).chain(&scope.settings().args) {
        script.push(b' ');
        quote(argument, script);
    }
    script.push(b'\n');
}

/// Gives the shell the variable `name` of `scope`, if there is one.
fn restore(dialect: Dialect, name: &str, scope: &Scope<'_>, script: &mut Vec<u8>) {
    let Some(variable) = scope.get(name) else { return };
    match (name, dialect) {
        ("PATH", _) if !variable.value.is_set() => return,
        // A value that is no number would end `sh`.
        ("OPTIND", Dialect::Posix) => return,
        // These came with the environment, and so are exported.
        ("UID" | "EUID", Dialect::Bash) if !variable.attributes.has(Attribute::Exported) => {
            return script.extend(format!("export -n {name}\n").bytes());
        }
        ("UID" | "EUID", _) => return,
        ("PATH", _) => {}
        // Unsetting takes away what bash does with its own variables, such as evaluating `OPTIND`.
        _ => script.extend(format!("unset -v {name}\n").bytes()),
    }
    set(dialect, name, variable, script);
}

fn set(dialect: Dialect, name: &str, variable: Variable<'_>, script: &mut Vec<u8>) {
    if dialect == Dialect::Bash {
        return declare(name, &variable, script);
    }
    let export = if variable.attributes.has(Attribute::Exported) { "export " } else { "" };
    if let Some(text) = variable.value.into_text() {
        assign(&format!("{export}{name}"), &text, script);
    }
}

fn declare(name: &str, variable: &Variable<'_>, script: &mut Vec<u8>) {
    match &variable.value {
        Value::Scalar(target) if variable.attributes.has(Attribute::Nameref) => {
            assign(&format!("declare -n {name}"), target, script);
        }
        Value::Scalar(text) => assign(name, text, script),
        Value::Indexed(array) => {
            script.extend(format!("declare -a {name}=()\n").bytes());
            array
                .iter()
                .for_each(|(index, text)| assign(&format!("{name}[{index}]"), text, script));
        }
        Value::Associative(array) => {
            script.extend(format!("declare -A {name}=()\n").bytes());
            for (key, text) in array.iter_inserted().filter(|(key, _)| !key.is_empty()) {
                script.extend(b"set -- ");
                quote(key, script);
                assign(&format!("; {name}[$1]"), text, script);
            }
        }
        _ => {}
    }
    // The attributes come last, or `-i` would evaluate the value and `-r` refuse it.
    let letters = variable.letters();
    if !letters.is_empty() {
        script.extend(format!("declare -{letters} {name}\n").bytes());
    }
}

fn assign(target: &str, text: &[u8], script: &mut Vec<u8>) {
    script.extend(target.bytes());
    script.push(b'=');
    quote(text, script);
    script.push(b'\n');
}

/// Appends `text` in quotes, less the NUL bytes that no shell can hold.
pub(super) fn quote(text: &[u8], script: &mut Vec<u8>) {
    match memchr::memchr(0, text) {
        None => single_quote(text, script),
        Some(_) => text.split(|&byte| byte == 0).for_each(|part| single_quote(part, script)),
    }
}
