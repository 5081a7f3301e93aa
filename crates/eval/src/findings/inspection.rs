//! All that an inspection finds.

use shword_word::Span;

use super::{Invocation, Outcome};

/// What expanding a text would do, in any of its branches. Each list is in the order of the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inspection {
    /// The parameters that are read or assigned. A [`Hazard`] that is not settled may reach others.
    pub variables: Vec<Mention>,
    /// What may be run or read. If this is empty, nothing is.
    pub commands: Vec<Command>,
    /// The patterns for file names. An unquoted value that is not known may hold more.
    pub globs: Vec<Glob>,
    /// The words of the text.
    pub words: Vec<Word>,
    /// For a script, every command that it may run, each before the commands inside its words.
    /// For other text, nothing.
    pub invocations: Vec<Invocation>,
}

/// One use of a parameter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Mention {
    /// Where it is written; for a hidden one, where its word is.
    pub span: Span,
    /// A variable's name, a special parameter such as `1` or `@`, or `prefix*` for `${!prefix*}`.
    pub name: String,
    /// What is done with it.
    pub usage: Usage,
    /// Whether a value names it, and not the text.
    pub is_hidden: bool,
}

/// What a text does with a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Usage {
    /// Reads it.
    Read,
    /// Reads it, with a default that is written at this place: `${x:-word}`, `${x:=word}`.
    Default(Span),
    /// Reads it, and fails if it has no value: `${x:?}`.
    Required,
    /// Assigns it: `${x:=word}`, `$((x = 1))`.
    Assigned,
}

impl Usage {
    /// The usage's name in JSON, such as `read`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Default(_) => "default",
            Self::Required => "required",
            Self::Assigned => "assigned",
        }
    }
}

/// A command that may be run, or a file that may be read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Command {
    /// Where it is written; for a hidden one, where its word is.
    pub span: Span,
    /// How it is asked for.
    pub kind: CommandKind,
    /// Shell text: the command, the file's name, or the place where a command is possible.
    pub text: Vec<u8>,
    /// Whether a value holds it, and not the text.
    pub is_hidden: bool,
}

/// The kinds of [`Command`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum CommandKind {
    /// `$(…)`, backticks, or bash 5.3's `${ …; }`.
    Substitution,
    /// `$(<file)`.
    File,
    /// `<(…)`.
    ProcessRead,
    /// `>(…)`.
    ProcessWrite,
    /// A [`Hazard`] that is not settled, or a later line of text that should be only arguments:
    /// any command may come from there.
    Possible,
}

impl CommandKind {
    /// The kind's name in JSON, such as `file`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Substitution => "command",
            Self::File => "file",
            Self::ProcessRead => "process-read",
            Self::ProcessWrite => "process-write",
            Self::Possible => "possible",
        }
    }
}

/// A pattern for file names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Glob {
    /// Where its word is written.
    pub span: Span,
    /// The pattern, with a backslash before each special character that was quoted.
    /// `None` if a part of it is not known.
    pub pattern: Option<Vec<u8>>,
}

/// One word of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// Where it is written.
    pub span: Span,
    /// What it expands to.
    pub outcome: Outcome,
    /// The places in it where a value is read as more than text.
    pub hazards: Vec<Hazard>,
}

/// A place where a value could cause a command, or read and assign other variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hazard {
    /// Where it is written.
    pub span: Span,
    /// How the value is read.
    pub kind: HazardKind,
    /// Whether the supplied variables decide what happens there, so that all of it is listed.
    pub is_settled: bool,
}

/// The kinds of [`Hazard`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum HazardKind {
    /// A value is evaluated in arithmetic, a subscript or an offset.
    Arithmetic,
    /// `${!x}`.
    Indirect,
    /// `${x@P}`.
    Prompt,
    /// The variable is a nameref.
    Nameref,
    /// Text is assigned to a variable with the integer attribute.
    Integer,
    /// The text does not parse. Bash may expand a part of it before it notices.
    Malformed,
}

impl HazardKind {
    /// The kind's name in JSON, such as `indirect`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Arithmetic => "arithmetic",
            Self::Indirect => "indirect",
            Self::Prompt => "prompt",
            Self::Nameref => "nameref",
            Self::Integer => "integer",
            Self::Malformed => "malformed",
        }
    }
}
