//! The variables that bash keeps itself.

/// Bash computes these at each read, whatever they were set to.
#[rustfmt::skip]
pub(super) fn is_computed(name: &str) -> bool {
    matches!(
        name,
        "_" | "BASHPID" | "BASH_COMMAND" | "BASH_SUBSHELL" | "EPOCHREALTIME" | "EPOCHSECONDS"
            | "HISTCMD" | "LINENO" | "RANDOM" | "SECONDS" | "SRANDOM" | "PIPESTATUS" | "FUNCNAME"
            | "BASH_ARGC" | "BASH_ARGV" | "BASH_LINENO" | "BASH_SOURCE" | "BASHOPTS" | "SHELLOPTS"
            | "DIRSTACK" | "GROUPS" | "BASH_CMDS" | "BASH_ALIASES"
    )
}

/// Bash would give these a value as it runs the script, which we do not keep track of.
#[rustfmt::skip]
pub(super) fn tells_of_the_run(name: &str) -> bool {
    matches!(
        name,
        "_" | "LINENO" | "PIPESTATUS" | "FUNCNAME" | "BASH_SOURCE" | "BASH_LINENO" | "BASH_COMMAND"
            | "BASH_SUBSHELL"
    )
}

/// Bash would give these a value that depends on its build, its options or its user.
#[rustfmt::skip]
pub(super) fn tells_of_the_shell(name: &str) -> bool {
    matches!(
        name,
        "BASH" | "BASH_VERSION" | "BASH_VERSINFO" | "BASHOPTS" | "SHELLOPTS" | "GROUPS" | "DIRSTACK"
    )
}

/// Bash sets these when it starts.
#[rustfmt::skip]
pub(super) fn is_preset(name: &str) -> bool {
    name.starts_with("BASH") || matches!(
        name,
        "COMP_WORDBREAKS" | "EUID" | "HOSTNAME" | "HOSTTYPE" | "MACHTYPE" | "OPTERR" | "OPTIND"
            | "OSTYPE" | "PATH" | "PPID" | "PS4" | "PWD" | "SHELL" | "SHLVL" | "TERM" | "UID"
    )
}

/// The variables that name the locale.
pub(crate) const LOCALE: [&str; 4] = ["LC_ALL", "LC_CTYPE", "LC_COLLATE", "LANG"];

/// Whether assigning to `name` changes what later commands run or how they expand.
pub(super) fn steers_the_shell(name: &str) -> bool {
    matches!(
        name,
        "PS4" | "BASH_CMDS" | "BASH_ALIASES" | "BASH_COMPAT" | "POSIXLY_CORRECT" | "FUNCNEST"
    )
}
