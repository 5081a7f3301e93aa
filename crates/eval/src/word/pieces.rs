//! A word after substitution, with holes where a segment was not known.

use std::ops::Range;

use shword_word::ast::{Access, Join, Name, Operator, Parameter, Segment, SegmentKind, Subscript};
use shword_word::{Origin, Shape, Span, TaggedText};

use super::is_protected;
use crate::field::{Count, Field};
use crate::value::{Fill, Hole, Text};

/// The pipeline's tagged text, in which one quoted byte keeps the place of each hole. So it is
/// split and checked for wildcards like any other: `"$dir"/a $b` is cut where it would be for any
/// `dir`.
#[derive(Default)]
pub(crate) struct Pieces {
    pub(crate) text: TaggedText,
    pub(crate) shape: Shape,
    /// Each hole, with the offset of the byte that keeps its place.
    holes: Vec<(usize, Hole)>,
    /// Whether a hole may be split or globbed, so that not even the number of fields is known.
    pub(crate) is_spread: bool,
    /// Whether an unquoted hole holds a number, which is split only if `IFS` has a digit.
    pub(crate) has_unquoted_number: bool,
    /// Whether an unquoted hole may be empty, so that there is no field at all.
    may_vanish: bool,
    /// In an operand of `[[ -v … ]]` or `-eq`, how many of the written `[` are open.
    pub(crate) open_brackets: Option<usize>,
}

impl Pieces {
    pub(crate) fn of(text: TaggedText) -> Self {
        Self { text, ..Self::default() }
    }

    pub(crate) fn first_hole(&self) -> Option<&Hole> {
        self.holes.first().map(|(_, hole)| hole)
    }

    pub(crate) fn push_hole(&mut self, mut hole: Hole, origin: Origin) {
        if origin != Origin::Quoted {
            let is_number = matches!(hole.fill, Fill::Number | Fill::NumberOrNothing);
            self.is_spread |= !is_number;
            self.has_unquoted_number |= is_number;
            self.may_vanish |= hole.fill != Fill::Number;
        }
        // An earlier hole might have failed first, in a way of its own.
        hole.failure = hole.failure.filter(|_| self.holes.is_empty());
        self.holes.push((self.text.as_bytes().len(), hole));
        self.text.push(b"\0", Origin::Quoted);
    }

    pub(crate) fn push(&mut self, text: &Text, origin: Origin) {
        if let Some(bytes) = text.exact() {
            return self.text.push(bytes, origin);
        }
        for part in text.parts() {
            match part {
                Ok(bytes) => self.text.push(bytes, origin),
                Err(hole) => self.push_hole(hole.clone(), origin),
            }
        }
    }

    /// Adds `value` inside a subscript that is going to be read again.
    pub(crate) fn push_protected(&mut self, value: &Text) {
        for part in value.parts() {
            for byte in part.unwrap_or_default() {
                self.text.push(if is_protected(byte) { b"\\" } else { b"" }, Origin::Quoted);
                self.text.push(&[*byte], Origin::Quoted);
            }
            part.err().into_iter().for_each(|it| self.push_hole(it.clone(), Origin::Quoted));
        }
    }

    /// Adds written `text`, and counts its brackets.
    pub(crate) fn push_with_brackets(&mut self, text: &[u8], mut open: usize) {
        for byte in text.chunks(1) {
            match byte {
                b"[" => open += 1,
                b"]" => open = open.saturating_sub(1),
                _ if open > 0 && is_protected(&byte[0]) => self.text.push(b"\\", Origin::Quoted),
                _ => {}
            }
            self.text.push(byte, Origin::Quoted);
        }
        self.open_brackets = Some(open);
    }

    /// Runs `edit`, which may take bytes off the start of the text.
    pub(crate) fn edit<T>(&mut self, edit: impl FnOnce(&mut TaggedText) -> T) -> T {
        let before = self.text.as_bytes().len();
        let result = edit(&mut self.text);
        let dropped = before - self.text.as_bytes().len();
        self.holes.iter_mut().for_each(|(at, _)| *at -= dropped);
        result
    }

    /// All of it as one text.
    pub(crate) fn into_text(self) -> Text {
        match self.holes.is_empty() {
            true => self.text.into_bytes().into(),
            false => self.text_in(0..self.text.as_bytes().len()),
        }
    }

    fn text_in(&self, range: Range<usize>) -> Text {
        let (mut text, mut start) = (Text::default(), range.start);
        let first = self.holes.partition_point(|it| it.0 < range.start);
        for (at, hole) in self.holes[first..].iter().take_while(|it| it.0 < range.end) {
            text.push(&self.text.as_bytes()[start..*at]);
            text.push_hole(hole.clone());
            start = at + 1;
        }
        text.push(&self.text.as_bytes()[start..range.end]);
        text
    }

    /// All of it as the field of the word at `span`.
    pub(crate) fn into_field(self, span: Span) -> Field {
        match self.holes.is_empty() {
            true => Field::one(self.text.into_bytes(), span),
            false => self.field(0..self.text.as_bytes().len(), span),
        }
    }

    /// The field in `range`, for the word at `span`.
    pub(crate) fn field(&self, range: Range<usize>, span: Span) -> Field {
        let text = self.text_in(range);
        match text.as_hole().filter(|_| self.may_vanish) {
            Some(hole) if hole.fill == Fill::Any => Field::any(hole.clone(), span),
            Some(_) => Field { count: Count::Each, ..Field::one(text, span) },
            None => Field::one(text, span),
        }
    }

    /// Any number of fields, which begin as the text in `range` is sure to. `hole` is the reason.
    pub(crate) fn spread(&self, range: Range<usize>, hole: Hole, span: Span) -> Field {
        let first_hole = self.holes.iter().map(|it| it.0).find(|at| range.contains(at));
        let mut start = Vec::new();
        for (bytes, origin) in self.text.runs_in(range.start..first_hole.unwrap_or(range.end)) {
            let sure = match origin {
                Origin::Quoted => bytes.len(),
                Origin::Literal => bytes.iter().take_while(|it| !b"*?[(+@!".contains(it)).count(),
                _ => 0,
            };
            start.extend_from_slice(&bytes[..sure]);
            if sure < bytes.len() {
                break;
            }
        }
        let mut text = Text::from(start);
        text.push_hole(hole.with(Fill::Any));
        Field { count: Count::Any, ..Field::one(text, span) }
    }
}

/// Whether `segment` can be several fields even in double quotes, as `"$@"` is.
pub(crate) fn may_be_list(segment: &Segment<'_>) -> bool {
    let (reference, access, operator) = match &segment.kind {
        SegmentKind::DoubleQuoted(inner) => return inner.segments.iter().any(may_be_list),
        SegmentKind::Parameter(Parameter { reference, access, operator, .. }) => {
            (reference, *access, operator.as_deref())
        }
        _ => return false,
    };
    let is_list = reference.name == Name::Args(Join::At)
        || matches!(reference.subscript.as_deref(), Some(Subscript::All(Join::At)));
    let operand = if let Some(Operator::Test { word, .. }) = operator { Some(word) } else { None };
    is_list && access != Access::Length
        || matches!(access, Access::Indirect | Access::Names(Join::At))
        || operand.is_some_and(|word| word.segments.iter().any(may_be_list))
}
