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

impl Outcome {
    /// The fields, if they are known.
    ///
    /// # Errors
    ///
    /// Why they are not.
    pub fn fields(&self) -> Result<&Fields, &Reason> {
        match self {
            Self::Known(fields) => Ok(fields),
            Self::Unknown(reason) => Err(reason),
            Self::Fails(_) => Err(&Reason::Fails),
        }
    }
}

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
    /// It differs between the turns of a loop, or the calls of a function.
    Varies,
    /// Earlier text may have changed the shell's options or its locale.
    Options,
    /// An alias or `hash -p` may give the name another meaning.
    Alias,
    /// It stands for shell text that is not known, as after `eval` or `source`.
    Code,
    /// It stands for a place where bash evaluates a value that is not known, which may hold a
    /// command: see [`Hazard`](super::Hazard).
    Hazard,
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
            Self::Varies => f.write_str("it differs from one turn or call to the next"),
            Self::Options => f.write_str("earlier text may change the shell's options"),
            Self::Alias => f.write_str("earlier text may give the name another meaning"),
            Self::Code => f.write_str("it runs shell text that is not known"),
            Self::Hazard => f.write_str("it evaluates a value that may hide a command"),
        }
    }
}
