//! Cuts one word into segments.
//!
//! Every method that takes a position returns what it found with the position just after it.

mod dollar;
mod header;
mod operand;
mod tilde;
mod value;

use std::borrow::Cow;
use std::ops::Range;

use shword_word::ast::{Direction, Segment, SegmentKind, Word};
use shword_word::{Budget, Error, ErrorKind, Limit, Result, Settings, Span};

use crate::bytes::{ByteSet, is_escapable_in_double_quotes};
use crate::parser::{Grammar, SpanMap};
use crate::scan::{Enclosure, Pass, Scanner};
use tilde::Tildes;
pub(crate) use value::LeadingTilde;

/// The work of making one segment, and of mapping its span through one rewriting.
const WORK_PER_SEGMENT: usize = 40;

/// The kind of text that is being parsed, which decides what is special in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Region {
    Bare(Tildes),
    Key,
    Double,
    HereDoc,
    /// The word of `${x-word}` inside double quotes or a here-document.
    QuotedOperand,
    /// Arithmetic with nothing to expand, which only loses its double quotes.
    PlainArithmetic,
    Arithmetic,
}

impl Region {
    fn stops(self) -> &'static ByteSet {
        match self {
            Self::Bare(_) => &const { ByteSet::new(b"\\$`'\"<>~") },
            Self::Key => &const { ByteSet::new(b"\\$`'\"") },
            Self::Double | Self::HereDoc | Self::QuotedOperand => &const { ByteSet::new(b"\\$`") },
            Self::PlainArithmetic => &const { ByteSet::new(b"\\\"") },
            Self::Arithmetic => &const { ByteSet::new(b"\\$`\"[") },
        }
    }

    fn enclosure(self) -> Enclosure {
        if matches!(self, Self::Bare(_) | Self::Key) { Enclosure::Bare } else { Enclosure::Double }
    }

    /// Whether a backslash before `byte` quotes it and is removed.
    fn escapes(self, byte: u8) -> bool {
        match (self, byte) {
            (Self::Bare(_) | Self::Key, _) | (Self::QuotedOperand, b'}') => true,
            (Self::HereDoc, b'"') => false,
            _ => is_escapable_in_double_quotes(byte),
        }
    }
}

/// A segment and the offset after it.
type Found<'a> = (SegmentKind<'a>, usize);

pub(crate) struct WordParser<'a, 'p> {
    /// The text, cut off at the end of the innermost region.
    text: &'a [u8],
    settings: &'p Settings,
    budget: &'p mut Budget,
    offset: usize,
    to_source: Option<SpanMap<'p>>,
    /// How many rewritings lie between the text and the source.
    rewritings: usize,
}

impl<'a, 'p> WordParser<'a, 'p> {
    #[inline]
    pub(crate) fn new(text: &'a [u8], settings: &'p Settings, budget: &'p mut Budget) -> Self {
        Self { text, settings, budget, offset: 0, to_source: None, rewritings: 0 }
    }

    /// For text that begins at `offset` in the source.
    #[inline]
    pub(crate) fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// For text that is not a part of the source.
    pub(crate) fn mapped(self, to_source: SpanMap<'p>) -> Self {
        Self { to_source: Some(to_source), ..self }
    }

    #[inline]
    pub(crate) fn all(mut self, grammar: Grammar) -> Result<Word<'a>> {
        let whole = 0..self.text.len();
        let region = match grammar {
            Grammar::Word => Region::Bare(self.tildes_of_word()?),
            Grammar::BraceResult => Region::Bare(Tildes::AtStart),
            Grammar::Assignment => Region::Bare(Tildes::InAssignment),
            Grammar::HereDoc => Region::HereDoc,
            Grammar::DoubleQuoted => Region::Double,
            Grammar::Arithmetic => self.arithmetic_region(whole.clone()),
            Grammar::Key => Region::Key,
            Grammar::Value => return self.value(LeadingTilde::Expands),
            Grammar::Template => return self.value(LeadingTilde::IsText),
        };
        self.word(whole, region)
    }

    #[inline]
    fn span(&self, range: Range<usize>) -> Span {
        let span = Span::new(range.start + self.offset, range.end + self.offset);
        self.to_source.map_or(span, |to_source| to_source(span))
    }

    #[inline]
    fn byte(&self, at: usize) -> Option<u8> {
        self.text.get(at).copied()
    }

    #[inline]
    fn slice(&self, range: Range<usize>) -> Cow<'a, [u8]> {
        Cow::Borrowed(&self.text[range])
    }

    /// Runs a scanner over the text, and points its error into the source.
    #[inline]
    fn scan<T>(&mut self, scan: impl FnOnce(&mut Scanner<'_>) -> Result<T>) -> Result<T> {
        let scanned = scan(&mut Scanner::new(self.text, self.settings, self.budget, Pass::Parse));
        scanned.map_err(|error| match error.span() {
            Some(span) => error.at(self.span(span.range())),
            None => error,
        })
    }

    /// Runs `parse` on the text up to `end`.
    #[inline]
    fn up_to<T>(&mut self, end: usize, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.text;
        self.text = &outer[..end];
        let parsed = parse(self);
        self.text = outer;
        parsed
    }

    fn word(&mut self, range: Range<usize>, region: Region) -> Result<Word<'a>> {
        let span = self.span(range.clone());
        self.budget.enter().map_err(|error| error.at(span))?;
        let segments = self.up_to(range.end, |parser| parser.segments(range.start, region));
        self.budget.leave();
        Ok(Word::new(segments.map_err(|error| error.or_at(span))?, span))
    }

    /// Like [`word`](Self::word), for text that may never be expanded: bad syntax waits until then.
    fn lazy_word(&mut self, range: Range<usize>, region: Region) -> Result<Word<'a>> {
        self.word(range.clone(), region).or_else(|error| self.deferred(error, range))
    }

    fn deferred(&self, error: Error, range: Range<usize>) -> Result<Word<'a>> {
        if error.kind() != ErrorKind::Syntax {
            return Err(error);
        }
        let span = self.span(range);
        Ok(Word::new(vec![Segment::new(SegmentKind::Invalid(error), span)], span))
    }

    fn segments(&mut self, start: usize, region: Region) -> Result<Vec<Segment<'a>>> {
        let mut segments = Vec::new();
        let (mut literal_start, mut at) = (start, start);
        loop {
            at = region.stops().find(self.text, at);
            if at == self.text.len() {
                self.push_literal(&mut segments, literal_start..at)?;
                return Ok(segments);
            }
            let Some((kind, end)) = self.special(start, at, region)? else {
                // A backslash that stays still hides the byte after it.
                at += if self.text[at] == b'\\' { 2 } else { 1 };
                continue;
            };
            self.push_literal(&mut segments, literal_start..at)?;
            let tail_end = self.verbatim_after_tilde(&kind, end, region);
            self.push(&mut segments, kind, at..end)?;
            if tail_end > end {
                let tail = SegmentKind::Quoted(self.slice(end..tail_end));
                self.push(&mut segments, tail, end..tail_end)?;
            }
            (literal_start, at) = (tail_end, tail_end);
        }
    }

    #[inline]
    fn push_literal(&mut self, segments: &mut Vec<Segment<'a>>, range: Range<usize>) -> Result<()> {
        if range.is_empty() {
            return Ok(());
        }
        self.push(segments, SegmentKind::Literal(self.slice(range.clone())), range)
    }

    #[inline]
    fn push(
        &mut self,
        segments: &mut Vec<Segment<'a>>,
        kind: SegmentKind<'a>,
        range: Range<usize>,
    ) -> Result<()> {
        self.budget.spend(Limit::Work, WORK_PER_SEGMENT * (1 + self.rewritings))?;
        self.budget.spend(Limit::Bytes, size_of::<Segment<'_>>())?;
        if segments.capacity() == 0 {
            // Most words are one segment, and most others fit in eight.
            segments.reserve_exact(if range.end == self.text.len() { 1 } else { 8 });
        }
        segments.push(Segment::new(kind, self.span(range)));
        Ok(())
    }

    /// The segment that begins at `at`, unless the byte there turns out to be plain.
    #[inline]
    fn special(&mut self, start: usize, at: usize, region: Region) -> Result<Option<Found<'a>>> {
        match self.text[at] {
            b'$' => self.dollar(at, region),
            b'\\' => Ok(self.backslash(at, region)),
            b'\'' => self.single_quoted(at).map(Some),
            b'"' => self.double_quoted(at, region).map(Some),
            b'`' => self.backticks(at, region),
            b'~' => Ok(self.tilde(start, at, region)),
            b'[' => self.arithmetic_subscript(at),
            b'<' => self.process(at, Direction::Read),
            _ => self.process(at, Direction::Write),
        }
    }

    fn backslash(&self, at: usize, region: Region) -> Option<Found<'a>> {
        let escaped = &self.text[at + 1..];
        let end = at + 1 + self.settings.locale.encoding().char_len(escaped);
        match escaped.first() {
            Some(b'\n') => Some((SegmentKind::Literal(Cow::Borrowed(b"")), end)),
            Some(&byte) if !region.escapes(byte) => None,
            None if region.enclosure() == Enclosure::Double => None,
            _ => Some((SegmentKind::Quoted(self.slice(at + 1..end)), end)),
        }
    }

    fn single_quoted(&mut self, at: usize) -> Result<Found<'a>> {
        let end = self.scan(|scanner| scanner.single_quote_end(at + 1))?;
        Ok((SegmentKind::Quoted(self.slice(at + 1..end)), self.text.len().min(end + 1)))
    }

    fn double_quoted(&mut self, at: usize, region: Region) -> Result<Found<'a>> {
        let end = self.scan(|scanner| scanner.double_quote_end(at + 1))?;
        let inner = if region == Region::Arithmetic { region } else { Region::Double };
        let word = self.word(at + 1..end, inner)?;
        Ok((SegmentKind::DoubleQuoted(Box::new(word)), self.text.len().min(end + 1)))
    }

    fn process(&mut self, at: usize, direction: Direction) -> Result<Option<Found<'a>>> {
        if self.byte(at + 1) != Some(b'(') {
            return Ok(None);
        }
        let end = self.scan(|scanner| scanner.substitution_end(at + 2))?;
        Ok(Some((SegmentKind::Process(direction, self.slice(at + 2..end)), end + 1)))
    }
}
