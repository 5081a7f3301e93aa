//! The two ways in which a pattern is refused.

use std::fmt;

/// A pattern that was refused. Malformed text is never an error: it means what it means in bash.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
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
}

impl Error {
    pub(crate) const TOO_DEEP: Self = Self { kind: ErrorKind::TooDeep };
    pub(crate) const OUT_OF_WORK: Self = Self { kind: ErrorKind::OutOfWork };

    /// The reason for the refusal.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.kind {
            ErrorKind::TooDeep => {
                "the pattern nests too deeply; flatten it or raise the depth limit"
            }
            ErrorKind::OutOfWork => {
                "the pattern takes too much work; simplify it or raise the work limit"
            }
        })
    }
}

impl std::error::Error for Error {}
