//! The ways in which a pattern is refused.

use std::fmt;
use std::ops::Range;

use crate::work::OutOfWork;

/// A pattern that was refused. Malformed text is an error only if the options are
/// [strict](crate::Options::strict): otherwise it means what it means in bash.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    rule: Option<usize>,
    span: Option<Range<usize>>,
}

/// The reason for an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Groups nest deeper than [`Options::max_depth`](crate::Options::max_depth).
    TooDeep,
    /// The budget of a [`Metered`](crate::Metered) ran out, or a pattern of several megabytes is
    /// too much work to compile.
    OutOfWork,
    /// A path pattern has braces that must be listed, as those inside `[…]` or a group must, and
    /// they stand for more than some tens of thousands of words.
    TooManyWords,
    /// Strict: `[a`.
    UnclosedBracket,
    /// Strict: `[z-a]`.
    BackwardRange,
    /// Strict: `[[:letter:]]`.
    UnknownClass,
    /// Strict: `@(a|b`.
    UnclosedGroup,
    /// Strict, in a path pattern: `{a,b`, `a,b}` or `{a}`.
    StrayBrace,
    /// Strict: `a\`.
    TrailingBackslash,
    /// An ignore file has a NUL byte, as one that was saved in UTF-16 does.
    Nul,
}

impl ErrorKind {
    /// What is wrong, and what to do about it.
    fn message_and_help(self) -> (&'static str, &'static str) {
        match self {
            Self::TooDeep => {
                ("the pattern nests too deeply", "flatten it or raise the depth limit")
            }
            Self::OutOfWork => {
                ("the pattern takes too much work", "simplify it or raise the work limit")
            }
            Self::TooManyWords => (
                "the pattern's braces stand for too many words",
                "move them out of brackets and groups",
            ),
            Self::UnclosedBracket => ("a `[` is not closed", r"add a `]`, or write `\[` for text"),
            Self::BackwardRange => ("a range runs backwards", "put its lower end first"),
            Self::UnknownClass => {
                ("a class is unknown", "use one such as `[:alpha:]`, `[:digit:]` or `[:space:]`")
            }
            Self::UnclosedGroup => ("a group is not closed", r"add a `)`, or write `\(` for text"),
            Self::StrayBrace => (
                "a brace is not part of a list or a range",
                r"write `{a,b}` or `{1..9}`, or `\{` and `\}` for text",
            ),
            Self::TrailingBackslash => {
                ("the pattern ends in a backslash", r"remove it, or write `\\` for text")
            }
            Self::Nul => ("the rules have a NUL byte, as UTF-16 does", "save them in UTF-8"),
        }
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind) -> Self {
        Self { kind, rule: None, span: None }
    }

    pub(crate) fn at(kind: ErrorKind, span: Range<usize>) -> Self {
        Self { kind, rule: None, span: Some(span) }
    }

    pub(crate) fn in_rule(self, number: usize) -> Self {
        Self { rule: Some(number), ..self }
    }

    /// Which rule of a set, or which line of an ignore file, was refused, counted from 0.
    pub fn rule(&self) -> Option<usize> {
        self.rule
    }

    /// The bytes of the pattern, rule or line that are malformed.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }

    /// The reason for the refusal.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl From<OutOfWork> for Error {
    fn from(_: OutOfWork) -> Self {
        Self::new(ErrorKind::OutOfWork)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (message, help) = self.kind.message_and_help();
        write!(f, "{message}; {help}")
    }
}

impl std::error::Error for Error {}

#[cfg(feature = "word")]
impl From<Error> for shword_word::Error {
    fn from(error: Error) -> Self {
        use shword_word::{ErrorKind as Kind, Limit};

        let kind = match error.kind {
            ErrorKind::TooDeep => Kind::Limit(Limit::Depth),
            ErrorKind::OutOfWork | ErrorKind::TooManyWords => Kind::Limit(Limit::Work),
            ErrorKind::Nul => Kind::Encoding,
            _ => Kind::Syntax,
        };
        let (message, help) = error.kind.message_and_help();
        let rule = error.rule.map_or(String::new(), |number| format!("rule {}: ", number + 1));
        let converted = Self::new(kind, rule + message).with_help(help);
        error.span.into_iter().fold(converted, Self::at)
    }
}
