//! The fields that a word gives, when even their number may not be known.

use shword_syntax::script::AssignmentOperator;
use shword_word::Span;

use crate::value::{Fill, Hole, Maybe, Text, Vague};

/// How many real fields a [`Field`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    One,
    /// Any number, each of which fits the text, as the names of a glob do.
    Each,
    /// Any number, of which the first begins as the text does: `-j$(nproc)`.
    Any,
}

/// One field, or a run of them.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// It has a hole unless the count is one.
    pub(crate) text: Text,
    pub(crate) count: Count,
    /// Where its word is in the running text.
    pub(crate) span: Span,
    /// Its parts, if it is written as an assignment after `declare` or its kin.
    pub(crate) declaration: Option<Box<Declaration>>,
}

/// An operand of `declare` or its kin.
#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub(crate) name: String,
    pub(crate) subscript: Option<Text>,
    pub(crate) value: Option<(AssignmentOperator, Text)>,
}

impl Field {
    pub(crate) fn one(text: impl Into<Text>, span: Span) -> Self {
        Self { text: text.into(), count: Count::One, span, declaration: None }
    }

    /// Any fields at all.
    pub(crate) fn any(hole: Hole, span: Span) -> Self {
        Self { count: Count::Any, ..Self::one(Text::hole(hole.with(Fill::Any)), span) }
    }

    /// The names that `pattern` finds. If it finds none, bash may keep its text.
    pub(crate) fn glob(pattern: &[u8], hole: Hole, span: Span) -> Self {
        let plain = pattern.iter().take_while(|it| !b"*?[(\\".contains(it)).count();
        let folders = memchr::memrchr(b'/', &pattern[..plain]).map_or(0, |slash| slash + 1);
        let mut text = Text::from(&pattern[..folders]);
        text.push_hole(hole.with(Fill::Name(pattern.into())));
        Self { count: Count::Each, ..Self::one(text, span) }
    }

    pub(crate) fn exact(&self) -> Option<&[u8]> {
        self.text.exact()
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        self.exact() == Some(text.as_bytes())
    }

    pub(crate) fn is_one(&self) -> bool {
        self.count == Count::One
    }

    /// Whether any of its fields may be `text`.
    pub(crate) fn may_be(&self, text: &str) -> bool {
        self.count == Count::Any || self.text.may_be(text.as_bytes())
    }

    /// Whether its first field may be a `-` or `+` and letters: `"$x"` may, and `"a$x"` may not.
    pub(crate) fn may_be_option(&self) -> bool {
        match self.text.start().first() {
            Some(first) => b"-+".contains(first),
            None => self.text.fill() == Fill::Any,
        }
    }

    /// A text that each of its fields fits.
    pub(crate) fn item(&self) -> Text {
        match self.text.known() {
            Err(hole) if self.count == Count::Any => Text::hole(hole.with(Fill::Any)),
            _ => self.text.clone(),
        }
    }

    pub(crate) fn covers(&self, other: &Self) -> bool {
        self.count == other.count && self.text.covers(&other.text)
    }
}

/// The texts of `fields`, or the first hole in them.
pub(crate) fn all_known(fields: &[Field]) -> Maybe<Vec<&[u8]>> {
    fields.iter().map(|field| field.text.known()).collect()
}

/// `fields` without a `--` at their start.
pub(crate) fn after_dashes(fields: &[Field]) -> &[Field] {
    fields.split_first().filter(|(first, _)| first.is("--")).map_or(fields, |it| it.1)
}

/// From the start of the first of `fields` to the end of the last.
pub(crate) fn span_of(fields: &[Field]) -> Span {
    let (start, end) = (fields.iter().map(|it| it.span.start), fields.iter().map(|it| it.span.end));
    Span::new(start.min().unwrap_or_default(), end.max().unwrap_or_default())
}
