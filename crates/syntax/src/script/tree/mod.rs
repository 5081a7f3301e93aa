//! The nodes of a script, from lists down to commands.

mod compound;
mod condition;
mod owned;
mod redirection;
mod simple;

use shword_word::{Error, Result, Span};

pub use compound::{ArithmeticFor, Branch, Case, Clause, ClauseEnd, Coproc, For, Function, If};
pub use condition::{BinaryTest, Condition, UnaryTest};
pub use redirection::{Descriptor, HereDoc, Redirection, RedirectionOperator};
pub use simple::{Argument, Assignment, AssignmentOperator, Element, Simple, Value};

use crate::RawWord;

/// A script, or one line of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Script<'a> {
    /// Its commands. Only this list can hold a [`CommandKind::Invalid`].
    pub list: List<'a>,
    /// All that was read, with comments and here-documents.
    pub span: Span,
    pub(crate) is_unfinished: bool,
    pub(crate) accident: Option<Error>,
}

impl Script<'_> {
    /// Whether the text stops in the middle of a command, and has no mistake so far. A shell then
    /// asks for another line. Most such text has an [error](Self::error) as it stands, but an open
    /// here-document and a `\` at the very end have none.
    ///
    /// ```
    /// use shword_syntax::Parser;
    /// use shword_word::{Budget, Settings};
    ///
    /// let (settings, mut budget) = (Settings::new(), Budget::default());
    /// let mut parser = Parser::new(&settings, &mut budget);
    /// assert!(parser.script(b"if a; then")?.is_unfinished());
    /// assert!(!parser.script(b"if a; fi")?.is_unfinished());
    /// # Ok::<(), shword_word::Error>(())
    /// ```
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// The first place, here or in a substitution, where bash may run something else than this tree
    /// says, by accident or depending on its version. The error says how to write it instead.
    #[doc(hidden)]
    pub fn accident(&self) -> Option<&Error> {
        self.accident.as_ref()
    }

    /// The first bad syntax in the script, if it has any.
    pub fn error(&self) -> Option<&Error> {
        self.list.items.iter().find_map(|item| match &item.first.commands.first()?.kind {
            CommandKind::Invalid(error) => Some(error),
            _ => None,
        })
    }

    /// This script, if bash would accept all of it.
    ///
    /// # Errors
    ///
    /// Its first [error](Self::error).
    pub fn checked(self) -> Result<Self> {
        self.error().cloned().map_or(Ok(self), Err)
    }
}

/// Commands that follow each other, with `;`, `&` or newlines between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct List<'a> {
    /// The commands, in order.
    pub items: Vec<AndOr<'a>>,
}

impl List<'_> {
    /// From the first command to the last. `None` if the list is empty.
    pub fn span(&self) -> Option<Span> {
        Some(Span::new(self.items.first()?.span.start, self.items.last()?.span.end))
    }
}

/// Pipelines with `&&` or `||` between them, which bind equally and from the left.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AndOr<'a> {
    /// The pipeline that always runs.
    pub first: Pipeline<'a>,
    /// Those that run depending on the status so far.
    pub rest: Vec<(Connector, Pipeline<'a>)>,
    /// Whether the shell waits for it.
    pub execution: Execution,
    /// Where it is written, with its `&` if it has one.
    pub span: Span,
}

/// What stands between two pipelines of an [`AndOr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connector {
    /// `&&`: the next runs after a success.
    And,
    /// `||`: the next runs after a failure.
    Or,
}

/// Whether the shell waits for an [`AndOr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Execution {
    /// It waits.
    Foreground,
    /// `&`: it starts a subshell and goes on.
    Background,
}

/// Commands with pipes between them. Most pipelines are a single command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pipeline<'a> {
    /// The commands. There are none in a bare `!` or `time`.
    pub commands: Vec<Command<'a>>,
    /// Whether `!` inverts the status. Two of them cancel out.
    pub is_negated: bool,
    /// Whether `time` stands before it.
    pub is_timed: bool,
    /// Where it is written.
    pub span: Span,
}

/// What a command sends to the next one of its pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pipe {
    /// `|`
    Output,
    /// `|&`
    OutputAndErrors,
}

/// One command of any kind.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Command<'a> {
    /// What it is.
    pub kind: CommandKind<'a>,
    /// Its redirections, in order. Those of a function belong to its body.
    pub redirections: Vec<Redirection<'a>>,
    /// The pipe after it.
    pub pipe: Option<Pipe>,
    /// Where it is written, without the bodies of its here-documents.
    pub span: Span,
}

/// The kinds of [`Command`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum CommandKind<'a> {
    /// Assignments and words.
    Simple(Simple<'a>),
    /// `{ …; }`
    Group(List<'a>),
    /// `( … )`
    Subshell(List<'a>),
    /// `if …; then …; fi`
    If(If<'a>),
    /// `for name in …; do …; done`
    For(Box<For<'a>>),
    /// `for ((…; …; …)); do …; done`
    ArithmeticFor(Box<ArithmeticFor<'a>>),
    /// `select name in …; do …; done`
    Select(Box<For<'a>>),
    /// `while …; do …; done`
    While(Branch<'a>),
    /// `until …; do …; done`
    Until(Branch<'a>),
    /// `case … in … esac`
    Case(Box<Case<'a>>),
    /// `[[ … ]]`
    Conditional(Box<Condition<'a>>),
    /// The expression of `(( … ))`.
    Arithmetic(Box<RawWord<'a>>),
    /// The definition of a function.
    Function(Box<Function<'a>>),
    /// `coproc …`
    Coproc(Box<Coproc<'a>>),
    /// Bad syntax. It reaches from the start of the outermost command that holds the mistake to
    /// the end of the mistake's line.
    Invalid(Error),
}
