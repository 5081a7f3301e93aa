//! Cuts parsed text loose from its source.

use std::borrow::Cow;

use super::{Name, Operator, Parameter, Reference, Segment, SegmentKind, Subscript, Text, Word};

fn own(text: Text<'_>) -> Text<'static> {
    Cow::Owned(text.into_owned())
}

impl Word<'_> {
    /// This word with text of its own.
    pub fn into_owned(self) -> Word<'static> {
        let mut segments = Vec::with_capacity(self.segments.len());
        for segment in self.segments {
            segments.push(Segment::new(segment.kind.into_owned(), segment.span));
        }
        Word::new(segments, self.span)
    }
}

impl SegmentKind<'_> {
    fn into_owned(self) -> SegmentKind<'static> {
        let boxed = |word: Box<Word<'_>>| Box::new(word.into_owned());
        match self {
            Self::Literal(text) => SegmentKind::Literal(own(text)),
            Self::Quoted(text) => SegmentKind::Quoted(own(text)),
            Self::DoubleQuoted(word) => SegmentKind::DoubleQuoted(boxed(word)),
            Self::Tilde(text) => SegmentKind::Tilde(own(text)),
            Self::Parameter(parameter) => SegmentKind::Parameter(parameter.into_owned()),
            Self::Arithmetic(word) => SegmentKind::Arithmetic(boxed(word)),
            Self::Command(form, text) => SegmentKind::Command(form, own(text)),
            Self::File(text) => SegmentKind::File(own(text)),
            Self::Process(direction, text) => SegmentKind::Process(direction, own(text)),
            Self::Subscript(word) => SegmentKind::Subscript(boxed(word)),
            Self::Invalid(error) => SegmentKind::Invalid(error),
        }
    }
}

impl Parameter<'_> {
    fn into_owned(self) -> Parameter<'static> {
        let operator = self.operator.map(|operator| Box::new(operator.into_owned()));
        Parameter::new(self.reference.into_owned(), self.access, operator)
    }
}

impl Reference<'_> {
    /// This reference with text of its own.
    pub fn into_owned(self) -> Reference<'static> {
        let name = match self.name {
            Name::Variable(name) => Name::Variable(Cow::Owned(name.into_owned())),
            Name::Positional(number) => Name::Positional(number),
            Name::Args(join) => Name::Args(join),
            Name::ArgCount => Name::ArgCount,
            Name::LastStatus => Name::LastStatus,
            Name::ShellPid => Name::ShellPid,
            Name::BackgroundPid => Name::BackgroundPid,
            Name::Flags => Name::Flags,
        };
        let subscript = self.subscript.map(|subscript| match *subscript {
            Subscript::All(join) => Subscript::All(join),
            Subscript::Element { text, index } => {
                Subscript::Element { text: own(text), index: index.into_owned() }
            }
        });
        Reference { name, subscript: subscript.map(Box::new) }
    }
}

impl Operator<'_> {
    fn into_owned(self) -> Operator<'static> {
        match self {
            Self::Test { condition, missing, word } => {
                Operator::Test { condition, missing, word: word.into_owned() }
            }
            Self::Slice { offset, length } => Operator::Slice {
                offset: offset.into_owned(),
                length: length.map(Word::into_owned),
            },
            Self::Trim { end, extent, pattern } => {
                Operator::Trim { end, extent, pattern: pattern.into_owned() }
            }
            Self::Replace { occurrence, pattern, replacement } => Operator::Replace {
                occurrence,
                pattern: pattern.into_owned(),
                replacement: replacement.into_owned(),
            },
            Self::Case { case, reach, pattern } => {
                Operator::Case { case, reach, pattern: pattern.into_owned() }
            }
            Self::Transform(text) => Operator::Transform(own(text)),
        }
    }
}
