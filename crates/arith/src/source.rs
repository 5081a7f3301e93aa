//! The text of an expression, and errors that point into it.

use std::borrow::Cow;

use shword_word::{Error, ErrorKind, Span};

/// How many bytes a message quotes on each side of the cause, and of the cause itself.
const QUOTED_BYTES: usize = 40;

/// Where a variable is named, with its subscript if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) start: usize,
    pub(crate) name_end: usize,
    pub(crate) end: usize,
}

impl Place {
    pub(crate) fn span(self) -> Span {
        Span::new(self.start, self.end)
    }

    #[inline]
    pub(crate) fn has_subscript(self) -> bool {
        self.end > self.name_end
    }
}

/// What can be wrong with an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    OperandExpected,
    OperatorExpected,
    UnknownCharacter,
    OpenParenthesis,
    StrayParenthesis,
    OpenSubscript,
    MissingColon,
    StrayColon,
    NotAVariable,
    BadBase,
    BadDigit,
    NoDigits,
    DivisionByZero,
    NegativeExponent,
    EndlessValue,
}

impl Problem {
    /// The words that come before the token, and what to do.
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::OperandExpected => ("an operand is missing at", "add a number or a variable"),
            Self::OperatorExpected => ("an operator is missing before", "add one, such as `+`"),
            Self::UnknownCharacter => {
                ("arithmetic has no use for", "write only integers, names and operators")
            }
            Self::OpenParenthesis => ("nothing closes", "add a `)`"),
            Self::StrayParenthesis => ("nothing opens", "remove it, or add a `(`"),
            Self::OpenSubscript => ("nothing closes the subscript of", "add a `]`"),
            Self::MissingColon => ("no `:` follows", "write `test ? then : else`"),
            Self::StrayColon => ("no `?` comes before", "write `test ? then : else`"),
            Self::NotAVariable => (
                "only a variable can be changed by",
                "name a variable alone, and put the assignment in parentheses",
            ),
            Self::BadBase => ("the base is not valid in", "write one base, from 2 to 64"),
            Self::BadDigit => (
                "a digit is too great for the base of",
                "a leading 0 means octal; write `10#` for decimal and `0x` for hexadecimal",
            ),
            Self::NoDigits => ("digits are missing after", "put any sign before the base"),
            Self::DivisionByZero => ("division by zero at", "test the divisor first, with `? :`"),
            Self::NegativeExponent => {
                ("the exponent is negative at", "there are no fractions; divide by the power")
            }
            Self::EndlessValue => {
                ("values nest too deeply at", "look for variables that name each other")
            }
        }
    }
}

/// The text of an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Source<'t> {
    bytes: Cow<'t, [u8]>,
    /// The same text with the same offsets, checked once so that each name need not be.
    names: Cow<'t, str>,
}

impl<'t> Source<'t> {
    #[inline]
    pub(crate) fn new(bytes: &'t [u8]) -> Self {
        let masked =
            |_| bytes.iter().map(|&b| if b.is_ascii() { b as char } else { '?' }).collect();
        Self {
            bytes: bytes.into(),
            names: std::str::from_utf8(bytes).map_or_else(masked, Cow::from),
        }
    }

    pub(crate) fn into_owned(self) -> Source<'static> {
        Source { bytes: self.bytes.into_owned().into(), names: self.names.into_owned().into() }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub(crate) fn name(&self, place: Place) -> &str {
        &self.names[place.start..place.name_end]
    }

    #[inline]
    pub(crate) fn subscript(&self, place: Place) -> Option<&[u8]> {
        place.has_subscript().then(|| &self.bytes[place.name_end + 1..place.end - 1])
    }
}

/// The error for `problem` with the token at `span` of `text`.
#[cold]
pub(crate) fn error(text: &[u8], problem: Problem, span: Span) -> Error {
    let (lead, help) = problem.describe();
    let token_end = span.end.min(span.start + QUOTED_BYTES);
    let around = span.start.saturating_sub(QUOTED_BYTES)..text.len().min(token_end + QUOTED_BYTES);
    let context = excerpt(text, around.into());
    let message = match excerpt(&text[..span.end], Span::new(span.start, token_end)) {
        _ if span.start == span.end => format!("{lead} the end of `{context}`"),
        _ if span.range().len() == text.len() => format!("{lead} `{context}`"),
        token => format!("{lead} `{}` in `{context}`", token.trim_start_matches('…')),
    };
    Error::new(ErrorKind::Arithmetic, message).with_help(help).at(span)
}

/// The part of `text` at `span` on one line, with a mark at each side that is cut.
fn excerpt(text: &[u8], span: Span) -> String {
    let shown = String::from_utf8_lossy(&text[span.range()]);
    let shown = shown.trim_matches([' ', '\t', '\n']);
    let before = if span.start > 0 { "…" } else { "" };
    let after = if span.end < text.len() { "…" } else { "" };
    let mut line = String::from(before);
    for c in shown.chars() {
        if c.is_control() { line.extend(c.escape_default()) } else { line.push(c) }
    }
    line + after
}
