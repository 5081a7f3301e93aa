use std::fmt;

use shword_word::{Error, Fields};

/// What a word expands to, if no word before it fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Exactly these fields.
    Known(Fields),
    /// The supplied variables do not decide it. This is the first reason.
    Unknown(Reason),
    /// It fails with this error.
    Fails(Error),
}

/// Why the fields of a word are not known. It prints as a short sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It reads this parameter, which is not supplied.
    Unsupplied(String),
    /// It reads this variable, which an earlier word that is not known may assign.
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
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupplied(name) => write!(f, "${name} is not supplied"),
            Self::Assigned(name) => write!(f, "an earlier word may assign ${name}"),
            Self::Shell(name) => write!(f, "only the running shell knows ${name}"),
            Self::Names => f.write_str("it lists the shell's variables"),
            Self::Command => f.write_str("it needs a command or a file"),
            Self::Glob => f.write_str("it depends on the names of files"),
            Self::Account => f.write_str("it needs an account's home directory"),
            Self::Prompt => f.write_str("it expands the escapes of a prompt"),
            Self::NotReached => f.write_str("an earlier word fails"),
        }
    }
}
