//! Why something is not known.

use std::fmt;

/// Why the fields of a word are not known. It prints as a short sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It reads this parameter, which is not supplied.
    Unsupplied(String),
    /// It reads this variable, which earlier text may have given a value that is not known.
    Assigned(String),
    /// It reads this parameter, which only the running shell knows: `$?`, `RANDOM`.
    Shell(String),
    /// It lists the names of variables.
    Names,
    /// It runs a command or reads a file.
    Command,
    /// It has a glob.
    Glob,
    /// It needs the home directory of an account.
    Account,
    /// It expands a prompt with escapes, which can show the user, the host or the time.
    Prompt,
    /// An earlier word fails.
    NotReached,
    /// Its own expansion fails.
    Fails,
    /// It differs between branches, the turns of a loop, or the calls of a function.
    Varies,
    /// Earlier text may have changed the shell's options or its locale.
    Options,
    /// An alias or `hash -p` may give the name another meaning.
    Alias,
    /// It stands for shell text that is not known, as after `eval` or `source`.
    Code,
    /// It stands for a place where bash evaluates a value that is not known, which may hold a
    /// command: see [`Hazard`](crate::report::Hazard).
    Hazard,
    /// A wrapper such as `sudo` or `xargs` decides it, or the script has changed `PATH`.
    Wrapper,
}

impl Reason {
    /// The reason's name in JSON, such as `unsupplied`.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Unsupplied(_) => "unsupplied",
            Self::Assigned(_) => "assigned",
            Self::Shell(_) => "shell",
            Self::Names => "names",
            Self::Command => "command",
            Self::Glob => "glob",
            Self::Account => "account",
            Self::Prompt => "prompt",
            Self::NotReached => "not-reached",
            Self::Fails => "fails",
            Self::Varies => "varies",
            Self::Options => "options",
            Self::Alias => "alias",
            Self::Code => "code",
            Self::Hazard => "hazard",
            Self::Wrapper => "wrapper",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupplied(name) => write!(f, "${name} is not supplied"),
            Self::Assigned(name) => write!(f, "earlier text leaves ${name} unknown"),
            Self::Shell(name) => write!(f, "only the running shell knows ${name}"),
            Self::Names => f.write_str("it lists the shell's variables"),
            Self::Command => f.write_str("it needs a command or a file"),
            Self::Glob => f.write_str("it depends on the names of files"),
            Self::Account => f.write_str("it needs an account's home directory"),
            Self::Prompt => f.write_str("it expands the escapes of a prompt"),
            Self::NotReached => f.write_str("an earlier word fails"),
            Self::Fails => f.write_str("its expansion fails"),
            Self::Varies => f.write_str("it depends on a branch, a turn or a call"),
            Self::Options => f.write_str("earlier text may change the shell's options"),
            Self::Alias => f.write_str("earlier text may give the name another meaning"),
            Self::Code => f.write_str("it runs shell text that is not known"),
            Self::Hazard => f.write_str("it evaluates a value that may hide a command"),
            Self::Wrapper => f.write_str("the program that starts it decides"),
        }
    }
}
