//! The variables that mean something to bash itself, one row each.

/// Where one of bash's variables gets its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A number that bash works out at each read, whatever it was set to: `RANDOM`.
    Counter,
    /// An array of such numbers: `PIPESTATUS`.
    Counters,
    /// Other text that bash works out at each read: `BASH_COMMAND`.
    Running,
    /// The calls in progress, innermost first. Only those inside the script are known.
    Calls,
    /// The last argument of the command before.
    LastArgument,
    /// Bash starts with this text.
    Starts(&'static str),
    /// Bash starts with a value that depends on its build or its parent: `BASH_VERSION`.
    Built,
    /// Bash fills it in if the environment lacks it: `PATH`. For a file, the caller decides.
    Machine,
    /// The same, with a number: `UID`.
    MachineNumber,
    /// Nobody sets it but the script or the caller.
    Ordinary,
}

impl Origin {
    /// Whether an assignment leaves the next read as unknown as before.
    pub(crate) fn is_computed(self) -> bool {
        matches!(self, Self::Counter | Self::Counters | Self::Running | Self::Calls)
    }
}

/// What assigning to one of bash's variables does, beyond storing the value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Steering {
    /// It names the locale.
    Locale,
    /// `set -x` expands it before each command, so `PS4='$(id)'` runs `id`.
    Prompt,
    /// It turns on POSIX mode.
    Posix,
    /// It brings back the expansions of an older bash.
    Compatibility,
    /// Bash closes the descriptor that it names when it changes again.
    Descriptors,
    /// It changes what later commands run, in a way that is not followed.
    Code,
}

pub(crate) const LOCALE: [&str; 4] = ["LC_ALL", "LC_CTYPE", "LC_COLLATE", "LANG"];

/// The row for `name`.
pub(crate) fn row(name: &str) -> (Origin, Option<Steering>) {
    use {Origin::*, Steering::*};
    // Most names of a script are in lower case.
    if !name.starts_with(|first: char| first.is_ascii_uppercase()) && name != "_" {
        return (Ordinary, None);
    }
    match name {
        "BASHPID" | "BASH_SUBSHELL" | "EPOCHSECONDS" | "HISTCMD" | "LINENO" => (Counter, None),
        "RANDOM" | "SECONDS" | "SRANDOM" | "BASH_MONOSECONDS" => (Counter, None),
        "BASH_ARGC" | "BASH_LINENO" | "GROUPS" | "PIPESTATUS" => (Counters, None),
        "BASHOPTS" | "BASH_ARGV" | "BASH_COMMAND" | "EPOCHREALTIME" | "SHELLOPTS" => {
            (Running, None)
        }
        "BASH_ALIASES" | "BASH_CMDS" | "DIRSTACK" => (Running, Some(Code)),
        "BASH_SOURCE" | "FUNCNAME" => (Calls, None),
        "_" => (LastArgument, None),
        "IFS" => (Starts(" \t\n"), None),
        "OPTERR" | "OPTIND" => (Starts("1"), None),
        "PS4" => (Starts("+ "), Some(Prompt)),
        "BASH" | "BASH_ARGV0" | "BASH_EXECUTION_STRING" | "BASH_LOADABLES_PATH" => (Built, None),
        "BASH_VERSINFO" | "BASH_VERSION" | "COMP_WORDBREAKS" | "SHLVL" => (Built, None),
        "HOSTNAME" | "HOSTTYPE" | "MACHTYPE" | "OSTYPE" => (Machine, None),
        "PATH" | "PWD" | "SHELL" | "TERM" => (Machine, None),
        "EUID" | "PPID" | "UID" => (MachineNumber, None),
        "LC_ALL" | "LC_CTYPE" | "LC_COLLATE" | "LANG" => (Ordinary, Some(Locale)),
        "POSIXLY_CORRECT" => (Ordinary, Some(Posix)),
        "BASH_COMPAT" => (Ordinary, Some(Compatibility)),
        "BASH_XTRACEFD" => (Ordinary, Some(Descriptors)),
        "FUNCNEST" => (Ordinary, Some(Code)),
        _ => (Ordinary, None),
    }
}
