//! The ways in which a pattern is refused.

use std::fmt;

/// A pattern that was refused. Malformed text is never an error: it means what it means in bash.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    rule: Option<u32>,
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
}

impl Error {
    pub(crate) const TOO_DEEP: Self = Self { kind: ErrorKind::TooDeep, rule: None };
    pub(crate) const OUT_OF_WORK: Self = Self { kind: ErrorKind::OutOfWork, rule: None };
    pub(crate) const TOO_MANY_WORDS: Self = Self { kind: ErrorKind::TooManyWords, rule: None };

    pub(crate) fn in_rule(self, number: usize) -> Self {
        Self { rule: number.try_into().ok(), ..self }
    }

    /// Which rule of a [`PatternSet`](crate::PatternSet) could not be compiled, counted from 0.
    pub fn rule(&self) -> Option<usize> {
        self.rule.map(|number| number as usize)
    }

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
            ErrorKind::TooManyWords => {
                "the pattern's braces stand for too many words; move them out of brackets and groups"
            }
        })
    }
}

impl std::error::Error for Error {}
