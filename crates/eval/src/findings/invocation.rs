//! The commands of a script, with their real arguments.

use std::sync::Arc;

use shword_syntax::script::{AssignmentOperator, RedirectionOperator};
use shword_word::{Field, Fields, Span};

use super::{Choices, Outcome, Reason};

/// One command that a script may run.
///
/// If a loop or a function comes by it several times, a value is known only if it is the same each
/// time. Otherwise it may have [choices](Argument::choices).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invocation {
    /// Where it is written. For one that a value holds, as with `eval "$x"`, where that is used.
    pub span: Span,
    /// What its name stands for, if that is sure.
    pub callee: Option<Callee>,
    /// Its words, the command's name included. Where any command may run, as for `eval "$x"` with
    /// an unknown `x`, there is a single word that is not known.
    pub arguments: Vec<Argument>,
    /// The assignments before its name.
    pub assignments: Vec<Assignment>,
    /// The redirections of the compound commands around it, and then its own.
    pub redirections: Vec<Redirection>,
    /// The absolute paths in which it may start, sorted, as `$PWD` would spell them. `None` if they
    /// are not known.
    pub directories: Option<Arc<[Vec<u8>]>>,
    /// What it starts in its turn, if it is a wrapper such as `sudo`, `xargs` or `sh`.
    pub runs: Option<Vec<Invocation>>,
    /// The indexes, in the same list, of the invocations in the stage before it in its pipeline.
    pub piped_from: Vec<usize>,
    /// The sourced file that it stands in. Its spans then point into that file.
    pub file: Option<Arc<SourcedFile>>,
}

/// A file that an inspection has followed a `source` into.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourcedFile {
    /// The path that the reader was given.
    pub path: Vec<u8>,
    /// What the reader returned.
    pub text: Vec<u8>,
}

impl Invocation {
    /// The name of the command. `Ok(None)` if it has none, as with `a=1` or `>file`.
    ///
    /// # Errors
    ///
    /// Why the name is not known. Then it can be any command.
    pub fn program(&self) -> Result<Option<Field<'_>>, &Reason> {
        for argument in &self.arguments {
            if let Some(name) = argument.outcome.fields()?.get(0) {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// The name and all arguments.
    ///
    /// # Errors
    ///
    /// Why the first of them that is not known is not. The others are in `arguments`.
    pub fn argv(&self) -> Result<Fields, &Reason> {
        let mut all = Fields::new();
        for argument in &self.arguments {
            argument.outcome.fields()?.iter().for_each(|field| all.push(field.as_bytes()));
        }
        Ok(all)
    }
}

/// What the name of an [`Invocation`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Callee {
    /// A file to run.
    Program,
    /// A builtin of bash.
    Builtin,
    /// A function of the script, whose commands are listed too.
    Function,
}

impl Callee {
    /// The name in JSON, such as `builtin`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Program => "program",
            Self::Builtin => "builtin",
            Self::Function => "function",
        }
    }
}

/// One word of an [`Invocation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Argument {
    /// Where it is written.
    pub span: Span,
    /// Its fields. A word that is not known may stand for any number of them.
    pub outcome: Outcome,
    /// If they are not known, what they may be. `None` if they are known, or may be anything.
    pub choices: Option<Choices>,
}

impl Argument {
    /// The word at `span` that gives `fields`.
    pub(crate) fn new(fields: &[crate::field::Field], span: Span) -> Self {
        let (outcome, choices) = super::outcome::describe(fields);
        Self { span, outcome, choices }
    }
}

/// `name=value` before the name of an [`Invocation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// Where it is written.
    pub span: Span,
    /// The variable, without any subscript.
    pub name: String,
    /// `=` or `+=`.
    pub operator: AssignmentOperator,
    /// Whether the right side is a list in parentheses.
    pub is_list: bool,
    /// The right side: one field, or one for each item of a list.
    pub value: Outcome,
}

/// A redirection of an [`Invocation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Redirection {
    /// Where it is written.
    pub span: Span,
    /// The operator.
    pub operator: RedirectionOperator,
    /// The descriptor that it changes. `None` for `{name}>file`, where bash picks one.
    pub descriptor: Option<u32>,
    /// One field: the file, the descriptor to copy, or the text of a here-document or here-string.
    pub target: Outcome,
    /// What it does with the target.
    pub access: Access,
    /// If the target is not known, what it may be. `None` if it is known, or may be anything.
    pub choices: Option<Choices>,
}

/// What a [`Redirection`] does with its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Access {
    /// Reads the file.
    Read,
    /// Creates or writes the file. That includes `<>`, and a `>&` whose target is not known.
    Write,
    /// Only copies, moves or closes a descriptor.
    Copy,
    /// Only feeds the text to the command.
    Text,
}

impl Access {
    /// The name in JSON, such as `write`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
            Self::Copy => "copy",
            Self::Text => "text",
        }
    }
}
