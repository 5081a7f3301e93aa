//! The script that turns a new shell into a copy of the scope.
//!
//! Every value and key is written in `'…'`, and a name only if it is a valid one, so no data is
//! ever read as code.

use std::os::fd::RawFd;
use std::path::Path;

use shword_quote::single_quote;
use shword_word::{Attribute, Options, Scope, ShellOption, Value, Variable, is_name};

/// Variables that bash lets nobody set, or sets again after each command.
const BASH_OWNED: &[&str] = &[
    "_",
    "BASHOPTS",
    "BASH_ARGC",
    "BASH_ARGV",
    "BASH_LINENO",
    "BASH_SOURCE",
    "BASH_VERSINFO",
    "EUID",
    "PPID",
    "SHELLOPTS",
    "UID",
];

/// Ends the report of a command that does not parse. Bash's messages cannot hold it.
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
pub(super) fn loader(dialect: Dialect, descriptor: RawFd) -> String {
    let path = format!("/dev/fd/{descriptor}");
    match dialect {
        Dialect::Bash => format!(
            "if [ -r {path} ]; then . {path}; else eval \"$(cat <&{descriptor})\"; fi 2>/dev/null; \
             exec {descriptor}<&-; eval \"$1\""
        ),
        // `sh` cannot name a descriptor above 9 to close it, but the pipe is empty by then.
        Dialect::Posix => format!(". {path}; eval \"$1\""),
    }
}

/// The script that restores `scope` and leaves `command` ready to run.
pub(super) fn prepare(dialect: Dialect, command: &[u8], scope: &Scope<'_>) -> Vec<u8> {
    // The locale comes after the data: under UTF-8, bash takes quadratic time over a long value.
    let (mut script, mut locale) = (Vec::new(), force_locale(scope));
    if dialect == Dialect::Bash {
        assign("BASH_ARGV0", scope.settings().shell_name(), &mut script);
    }
    for name in scope.names() {
        let can_be_set = is_name(name.as_bytes()) && !BASH_OWNED.contains(&name.as_str());
        if let Some(variable) = scope.get(&name).filter(|_| can_be_set) {
            let sets_locale = (name == "LANG" || name.starts_with("LC_"))
                && matches!(variable.value, Value::Scalar(_));
            let part = if sets_locale { &mut locale } else { &mut script };
            match dialect {
                Dialect::Bash => declare(&name, &variable, part),
                Dialect::Posix => declare_in_sh(&name, variable, part),
            }
        }
    }
    set_command(command, scope, &mut script);
    script.append(&mut locale);
    set_options(dialect, scope.settings().options, &mut script);
    script
}

/// Sets the locale of the settings, unless the variables name it already.
fn force_locale(scope: &Scope<'_>) -> Vec<u8> {
    let (mut script, locale) = (Vec::new(), scope.settings().locale.name().as_bytes());
    let mut named = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(|name| scope.text(name));
    if named.find(|name| !name.is_empty()).as_deref().unwrap_or(b"C") != locale {
        assign("export LC_ALL", locale, &mut script);
    }
    script
}

/// Has bash parse all of `command` and run none of it, and tell the descriptor `report` why not.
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

/// The command waits in `$1`, in front of the arguments, so that it takes no variable's name and
/// runs outside the sourced script.
fn set_command(command: &[u8], scope: &Scope<'_>, script: &mut Vec<u8>) {
    // A failed expansion ends a subshell with 1, but `bash -c` itself with 127.
    let may_fail =
        scope.has(ShellOption::NoUnset) || scope.has(ShellOption::Posix) || command.contains(&b'?');
    let (open, close) = if may_fail { ("(", ")") } else { ("", "") };
    let mut start = match scope.last_status() & 0xff {
        0 => format!("shift; {open}eval ").into_bytes(),
        status => format!("shift; (exit {status}); {open}eval ").into_bytes(),
    };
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

fn declare(name: &str, variable: &Variable<'_>, script: &mut Vec<u8>) {
    // Unsetting takes away what bash does with its own variables, such as evaluating `OPTIND`.
    if name != "PATH" {
        script.extend(format!("unset -v {name}\n").bytes());
    }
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

fn declare_in_sh(name: &str, variable: Variable<'_>, script: &mut Vec<u8>) {
    let export = if variable.attributes.has(Attribute::Exported) { "export " } else { "" };
    match variable.value.into_text() {
        // A value that is no number would end the shell.
        _ if name == "OPTIND" => {}
        Some(text) => assign(&format!("{export}{name}"), &text, script),
        None if name == "PATH" => {}
        None => script.extend(format!("unset {name}\n").bytes()),
    }
}

fn set_options(dialect: Dialect, options: Options, script: &mut Vec<u8>) {
    use ShellOption::{BraceExpand, NoGlob, NoUnset, Posix};
    for &option in ShellOption::ALL {
        let (on, off) = match (option, dialect) {
            (NoGlob | NoUnset, _) | (BraceExpand | Posix, Dialect::Bash) => ("set -o", "set +o"),
            (_, Dialect::Bash) => ("shopt -s", "shopt -u"),
            (_, Dialect::Posix) => continue,
        };
        if options.has(option) != Options::new().has(option) {
            let switch = if options.has(option) { on } else { off };
            script.extend(format!("{switch} {}\n", option.name()).bytes());
        }
    }
}

fn assign(target: &str, text: &[u8], script: &mut Vec<u8>) {
    script.extend(target.bytes());
    script.push(b'=');
    quote(text, script);
    script.push(b'\n');
}

/// Appends `text` in quotes, less the NUL bytes that no shell can hold.
fn quote(text: &[u8], script: &mut Vec<u8>) {
    match memchr::memchr(0, text) {
        None => single_quote(text, script),
        Some(_) => text.split(|&byte| byte == 0).for_each(|part| single_quote(part, script)),
    }
}
