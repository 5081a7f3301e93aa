//! Parsed text: words, their segments, and the operators of `${…}`.
//!
//! Nodes borrow from the source where they can, and print in a short form for snapshots.

mod display;
mod memo;
mod owned;
mod parameter;

use std::borrow::Cow;

pub use memo::Memo;
pub use parameter::{
    Access, Case, Condition, End, Extent, Join, Missing, Name, Occurrence, Operator, Parameter,
    Reach, Reference, Subscript,
};

use crate::{Error, Span};

/// Bytes that are part of the source, or were made from it.
pub type Text<'a> = Cow<'a, [u8]>;

/// A word, or an operand inside one: segments to expand from left to right.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Word<'a> {
    /// The parts, in order.
    pub segments: Vec<Segment<'a>>,
    /// Where it was written.
    pub span: Span,
    /// The cache in which a stage keeps the pattern or expression that it compiled from the word.
    pub memo: Memo,
}

impl<'a> Word<'a> {
    /// The word made of `segments`.
    #[inline]
    pub fn new(segments: Vec<Segment<'a>>, span: Span) -> Self {
        Self { segments, span, memo: Memo::default() }
    }

    /// The word's text, if it has no quotes and no expansions.
    #[inline]
    pub fn as_literal(&self) -> Option<&[u8]> {
        match self.segments.as_slice() {
            [] => Some(b""),
            [Segment { kind: SegmentKind::Literal(text), .. }] => Some(text),
            _ => None,
        }
    }

    /// Whether one of its segments, or of their operands, may be a list with `*`, as `$*`,
    /// `${a[*]}` and `${!prefix*}` are, and `${!x}` can be.
    pub fn may_have_star_list(&self) -> bool {
        self.segments.iter().any(|segment| {
            let SegmentKind::Parameter(Parameter { reference, access, operator }) = &segment.kind
            else {
                return false;
            };
            matches!(access, Access::Names(Join::Star) | Access::Indirect)
                || matches!(reference.name, Name::Args(Join::Star))
                || matches!(reference.subscript.as_deref(), Some(Subscript::All(Join::Star)))
                || matches!(operator.as_deref(), Some(Operator::Test { word, .. }) if word.may_have_star_list())
        })
    }

    /// Whether the word is only text and quotes, so that it always expands to the same.
    pub fn is_constant(&self) -> bool {
        self.segments.iter().all(|segment| match &segment.kind {
            SegmentKind::Literal(_) | SegmentKind::Quoted(_) => true,
            SegmentKind::DoubleQuoted(inner) => inner.is_constant(),
            _ => false,
        })
    }
}

/// One part of a word.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Segment<'a> {
    /// What it is.
    pub kind: SegmentKind<'a>,
    /// Where it was written.
    pub span: Span,
}

impl<'a> Segment<'a> {
    /// A segment of this kind, written at `span`.
    #[inline]
    pub fn new(kind: SegmentKind<'a>, span: Span) -> Self {
        Self { kind, span }
    }
}

/// The kinds of [`Segment`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SegmentKind<'a> {
    /// Plain text.
    Literal(Text<'a>),
    /// The text that a backslash, `'…'` or `$'…'` protects.
    Quoted(Text<'a>),
    /// What is inside `"…"`.
    DoubleQuoted(Box<Word<'a>>),
    /// What follows a `~` that may name a directory: `user`, `+`, `-2`, or nothing.
    Tilde(Text<'a>),
    /// `$x` or `${…}`.
    Parameter(Parameter<'a>),
    /// The expression of `$((…))` or `$[…]`.
    Arithmetic(Box<Word<'a>>),
    /// A command whose output is wanted, with the backslashes of backticks resolved.
    Command(CommandForm, Text<'a>),
    /// The name in `$(<file)`, as it was written.
    File(Text<'a>),
    /// The command of `<(…)` or `>(…)`.
    Process(Direction, Text<'a>),
    /// The subscript of an array inside arithmetic, without its brackets.
    Subscript(Box<Word<'a>>),
    /// Malformed text. As in bash, it is an error only when expansion reaches it.
    Invalid(Error),
}

/// How a command substitution is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CommandForm {
    /// `$(…)`. Bash parses the command with the word, so bad syntax in it fails the expansion.
    Parens,
    /// `` `…` ``, or a `$((…) …)`. Bad syntax in it only fails the command.
    Backticks,
    /// `${ …; }` of bash 5.3. The command runs in the same shell, so its assignments stay.
    Braces,
    /// `${| …; }` of bash 5.3. Its assignments stay too, and its result is what it puts in `REPLY`.
    Reply,
}

/// Which way the data of a process substitution flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// `<(…)`: the path gives what the command writes.
    Read,
    /// `>(…)`: what is written to the path goes to the command.
    Write,
}
