//! The short printed form of parsed text, such as `["a" param(x :- ["b"])]`.

use std::fmt::{Display, Formatter, Result};

use bstr::ByteSlice;

use super::{
    Access, Case, Condition, Direction, End, Extent, Join, Missing, Name, Occurrence, Operator,
    Parameter, Reach, Reference, Segment, SegmentKind, Subscript, Word,
};

impl Display for Word<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str("[")?;
        for (position, segment) in self.segments.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { " " })?;
            segment.fmt(f)?;
        }
        f.write_str("]")
    }
}

impl Display for Segment<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match &self.kind {
            SegmentKind::Literal(text) => write!(f, "{:?}", text.as_bstr()),
            SegmentKind::Quoted(text) => write!(f, "quoted({:?})", text.as_bstr()),
            SegmentKind::DoubleQuoted(word) => write!(f, "double{word}"),
            SegmentKind::Tilde(text) => write!(f, "tilde({})", text.as_bstr()),
            SegmentKind::Parameter(parameter) => write!(f, "param({parameter})"),
            SegmentKind::Arithmetic(word) => write!(f, "arith{word}"),
            SegmentKind::Command(_, text) => write!(f, "command({:?})", text.as_bstr()),
            SegmentKind::File(text) => write!(f, "file({:?})", text.as_bstr()),
            SegmentKind::Process(Direction::Read, text) => write!(f, "from({:?})", text.as_bstr()),
            SegmentKind::Process(Direction::Write, text) => write!(f, "to({:?})", text.as_bstr()),
            SegmentKind::Subscript(word) => write!(f, "subscript{word}"),
            SegmentKind::Invalid(error) => write!(f, "invalid({error})"),
        }
    }
}

impl Display for Parameter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let reference = &self.reference;
        match self.access {
            Access::Bare | Access::Braced => write!(f, "{reference}"),
            Access::Length => write!(f, "length of {reference}"),
            Access::Indirect => write!(f, "through {reference}"),
            Access::Keys => write!(f, "keys of {reference}"),
            Access::Names(join) => write!(f, "names {reference}{join}"),
        }?;
        self.operator.iter().try_for_each(|operator| write!(f, " {operator}"))
    }
}

/// As it is written in `${…}`.
impl Display for Reference<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.name.fmt(f)?;
        match self.subscript.as_deref() {
            None => Ok(()),
            Some(Subscript::All(join)) => write!(f, "[{join}]"),
            Some(Subscript::Element { text, .. }) => write!(f, "[{}]", text.as_bstr()),
        }
    }
}

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Variable(name) => f.write_str(name),
            Self::Positional(number) => number.fmt(f),
            Self::Args(join) => join.fmt(f),
            Self::ArgCount => f.write_str("#"),
            Self::LastStatus => f.write_str("?"),
            Self::ShellPid => f.write_str("$"),
            Self::BackgroundPid => f.write_str("!"),
            Self::Flags => f.write_str("-"),
        }
    }
}

impl Display for Join {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(if *self == Self::At { "@" } else { "*" })
    }
}

impl Display for Operator<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Test { condition, missing, word } => {
                let colon = if *missing == Missing::UnsetOrEmpty { ":" } else { "" };
                let sign = match condition {
                    Condition::Default => '-',
                    Condition::Assign => '=',
                    Condition::Require => '?',
                    Condition::Alternative => '+',
                };
                write!(f, "{colon}{sign} {word}")
            }
            Self::Slice { offset, length: None } => write!(f, ": {offset}"),
            Self::Slice { offset, length: Some(length) } => write!(f, ": {offset} : {length}"),
            Self::Trim { end, extent, pattern } => {
                let sign = if *end == End::Prefix { "#" } else { "%" };
                let again = if *extent == Extent::Longest { sign } else { "" };
                write!(f, "{sign}{again} {pattern}")
            }
            Self::Replace { occurrence, pattern, replacement } => {
                let again = if *occurrence == Occurrence::Every { "/" } else { "" };
                write!(f, "/{again} {pattern} / {replacement}")
            }
            Self::Case { case, reach, pattern } => {
                let sign = match case {
                    Case::Upper => "^",
                    Case::Lower => ",",
                    Case::Toggle => "~",
                };
                let again = if *reach == Reach::All { sign } else { "" };
                write!(f, "{sign}{again} {pattern}")
            }
            Self::Transform(letter) => write!(f, "@{}", letter.as_bstr()),
        }
    }
}
