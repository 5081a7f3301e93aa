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

use shword_word::ast::{Access, Direction, Name, Parameter, Reference, Segment, SegmentKind, Word};
use shword_word::{Budget, Error, ErrorKind, Limit, Result, Settings, Span};

use crate::parser::{Grammar, SpanMap};
use crate::scan::{Enclosure, Pass, Scanner};
use crate::token::{self, Token, Tokens};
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
    /// A default or a replacement inside arithmetic. Its subscripts are expanded only once too: with
    /// `k='$(cmd)'`, `$((${x:-m[$k]}))` runs nothing.
    ArithmeticOperand,
    ArithmeticReplacement,
}

impl Region {
    fn tokens(self) -> token::Region {
        match self {
            Self::Bare(_) => token::Region::Unquoted,
            Self::Key => token::Region::Key,
            Self::Double => token::Region::DoubleQuoted,
            Self::HereDoc => token::Region::HereDoc,
            Self::QuotedOperand => token::Region::QuotedOperand,
            Self::PlainArithmetic => token::Region::PlainArithmetic,
            Self::Arithmetic => token::Region::Arithmetic,
            Self::ArithmeticOperand => token::Region::ArithmeticOperand,
            Self::ArithmeticReplacement => token::Region::ArithmeticReplacement,
        }
    }

    fn is_in_arithmetic(self) -> bool {
        matches!(self, Self::Arithmetic | Self::ArithmeticOperand | Self::ArithmeticReplacement)
    }

    fn enclosure(self) -> Enclosure {
        if matches!(self, Self::Bare(_) | Self::Key | Self::ArithmeticReplacement) {
            Enclosure::Bare
        } else {
            Enclosure::Double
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
    /// Whether the default of a config value may have a `{` that nothing closes.
    takes_unpaired_braces: bool,
}

impl<'a, 'p> WordParser<'a, 'p> {
    #[inline]
    pub(crate) fn new(text: &'a [u8], settings: &'p Settings, budget: &'p mut Budget) -> Self {
        Self {
            text,
            settings,
            budget,
            offset: 0,
            to_source: None,
            rewritings: 0,
            takes_unpaired_braces: false,
        }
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
        let mut tokens = Tokens::at(self.text, start);
        let mut literal_start = start;
        loop {
            let (at, token) = past_plain_text(&mut tokens, region.tokens());
            let found = match token {
                Token::End => {
                    self.push_literal(&mut segments, literal_start..at)?;
                    return Ok(segments);
                }
                Token::Operation(name, sign) => {
                    let parameter = variable(name, Access::Braced);
                    Some(self.with_operator(at, parameter, sign, tokens.offset(), region)?)
                }
                Token::Special(_) => self.special(start, at, region)?,
                token => segment_of(token).map(|kind| (kind, tokens.offset())),
            };
            let Some((kind, end)) = found else { continue };
            self.push_literal(&mut segments, literal_start..at)?;
            let tail_end = self.verbatim_after_tilde(&kind, end, region);
            self.push(&mut segments, kind, at..end)?;
            if tail_end > end {
                let tail = SegmentKind::Quoted(self.slice(end..tail_end));
                self.push(&mut segments, tail, end..tail_end)?;
            }
            literal_start = tail_end;
            tokens.seek(tail_end);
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

    /// The segment that begins with the [`Token::Special`] at `at`, unless that turns out to be plain.
    fn special(&mut self, start: usize, at: usize, region: Region) -> Result<Option<Found<'a>>> {
        match self.text[at] {
            b'$' => self.dollar(at, region),
            b'\\' => Ok(self.backslash(at, region.tokens())),
            b'\'' => self.single_quoted(at).map(Some),
            // In a prompt, which is read as the inside of double quotes, one of those is text.
            b'"' if region == Region::Double => Ok(None),
            b'"' => self.double_quoted(at, region).map(Some),
            b'`' => self.backticks(at, region),
            b'~' => Ok(self.tilde(start, at, region)),
            b'[' => self.arithmetic_subscript(at),
            b'<' => self.process(at, Direction::Read),
            _ => self.process(at, Direction::Write),
        }
    }

    /// A backslash at the end of the text, or before a character outside ASCII. Only outside double
    /// quotes does it quote anything.
    fn backslash(&self, at: usize, region: token::Region) -> Option<Found<'a>> {
        let end = at + 1 + self.settings.locale.encoding().char_len(&self.text[at + 1..]);
        region.has_single_quotes().then(|| (SegmentKind::Quoted(self.slice(at + 1..end)), end))
    }

    fn single_quoted(&mut self, at: usize) -> Result<Found<'a>> {
        let end = self.scan(|scanner| scanner.single_quote_end(at + 1))?;
        Ok((SegmentKind::Quoted(self.slice(at + 1..end)), self.text.len().min(end + 1)))
    }

    fn double_quoted(&mut self, at: usize, region: Region) -> Result<Found<'a>> {
        let end = self.scan(|scanner| scanner.double_quote_end(at + 1))?;
        let inner = if region.is_in_arithmetic() { Region::Arithmetic } else { Region::Double };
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

/// The first token after any plain text, and its offset. As a function of its own, it keeps the
/// tokenizer out of the stack frames that nesting repeats.
#[inline(never)]
fn past_plain_text<'a>(tokens: &mut Tokens<'a>, region: token::Region) -> (usize, Token<'a>) {
    tokens.plain(region);
    (tokens.offset(), tokens.after_plain(region))
}

/// The segment that `token` is, unless it is plain text or only the start of a segment.
#[inline]
fn segment_of(token: Token<'_>) -> Option<SegmentKind<'_>> {
    match token {
        Token::Escaped(text) | Token::SingleQuoted(text) => Some(SegmentKind::Quoted(text.into())),
        Token::Continuation => Some(SegmentKind::Literal(Cow::Borrowed(b""))),
        Token::DoubledDollar => Some(SegmentKind::Literal(Cow::Borrowed(b"$"))),
        Token::Variable(name, access) => Some(SegmentKind::Parameter(variable(name, access))),
        Token::Text(_) | Token::Operation(..) | Token::Special(_) | Token::End => None,
    }
}

#[inline]
fn variable(name: &str, access: Access) -> Parameter<'_> {
    let reference = Reference { name: Name::Variable(Cow::Borrowed(name)), subscript: None };
    Parameter::new(reference, access, None)
}
