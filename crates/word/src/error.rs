use std::borrow::Cow;
use std::fmt;

use crate::{Limit, Span};

/// A result that fails with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an expansion failed: a kind to match on, a message, a place, and what to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: Cow<'static, str>,
    help: Option<Cow<'static, str>>,
    span: Option<Span>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is malformed: an open quote, a stray `;`, a `${…}` that means nothing.
    Syntax,
    /// A variable that must have a value has none: `${x:?}`, or `nounset`.
    Unset,
    /// A parameter cannot be used that way: a bad subscript, name or substring length.
    Parameter,
    /// An assignment to a read-only variable.
    ReadOnly,
    /// A malformed arithmetic expression, or a division by zero.
    Arithmetic,
    /// A glob matched nothing under `failglob`.
    NoMatch,
    /// The text asks for a command or a file, and the caller has not allowed that.
    Denied,
    /// Going on would pass this limit.
    Limit(Limit),
    /// The system refused to start a command, make a pipe or read a file.
    Io,
    /// The bytes of a result or a file are not in the encoding that is needed.
    Encoding,
    /// The result has too many or too few fields for what is asked of it.
    FieldCount,
    /// The stages in use cannot expand this construct.
    Unsupported,
    /// The text needs a value that is [not known](crate::Value::Unknown).
    Unknown,
    /// A stage of the caller's failed. The stage chooses the text, which is the kind's name.
    Stage(&'static str),
}

impl ErrorKind {
    /// The kind's name in the `batch` protocol, such as `syntax`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Unset => "unset",
            Self::Parameter => "parameter",
            Self::ReadOnly => "readonly",
            Self::Arithmetic => "arithmetic",
            Self::NoMatch => "nomatch",
            Self::Denied => "denied",
            Self::Limit(_) => "limit",
            Self::Io => "io",
            Self::Encoding => "encoding",
            Self::FieldCount => "fieldcount",
            Self::Unsupported => "unsupported",
            Self::Unknown => "unknown",
            Self::Stage(name) => name,
        }
    }
}

impl Error {
    /// An error that has no place or help yet.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), help: None, span: None }))
    }

    /// Says what to do about the error.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<Cow<'static, str>>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Points the error at `span`, wherever it pointed before.
    #[must_use]
    pub fn at(mut self, span: impl Into<Span>) -> Self {
        self.0.span = Some(span.into());
        self
    }

    /// Points the error at `span`, unless it has a closer place already.
    #[must_use]
    pub fn or_at(mut self, span: impl Into<Span>) -> Self {
        self.0.span.get_or_insert(span.into());
        self
    }

    /// Forgets the place, because it lies in a value and not in the text that was written.
    #[must_use]
    pub fn without_span(mut self) -> Self {
        self.0.span = None;
        self
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where the cause is in the text as it was written. The pipeline always gives one.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }
}

/// Something that bash would mention on standard error before going on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) message: String,
    pub(crate) span: Option<Span>,
}

impl Warning {
    /// What happened, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the cause is in the text as it was written.
    pub fn span(&self) -> Option<Span> {
        self.span
    }
}

// These are written out, since a derive would have every user build a procedural macro.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Warning {}
