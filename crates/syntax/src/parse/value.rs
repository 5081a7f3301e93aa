//! Config values and templates: text that was never written for a shell.
//!
//! Only `$NAME`, `${…}`, `$$` and perhaps a leading `~` mean something. Quotes are text, so the
//! shell's scanner cannot find the end of a `${…}` here. Each operand is parsed up to its own end.

use std::borrow::Cow;
use std::ops::Range;

use shword_word::ast::{Access, Name, Operator, Parameter, Segment, SegmentKind, Word};
use shword_word::{Error, ErrorKind, Limit, Result, is_name};

use super::operand::bad_substitution;
use super::{Found, Region, WordParser, past_plain_text, segment_of, variable};
use crate::bytes::ByteSet;
use crate::scan::BracePart;
use crate::token::{self, Sign, Token, Tokens};

/// What a `~` at the start of the text, or of a default, is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LeadingTilde {
    Expands,
    IsText,
}

/// The part of a value that is being parsed, which decides what is special and where it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    /// All of the text.
    Whole,
    /// The word of `${x:-word}`. Its braces pair up, so that it can be JSON.
    Default,
    /// The pattern of `${x/pattern/…}`, with bash's quoting.
    SearchPattern,
    /// Any other pattern, or a replacement, with bash's quoting.
    Operand,
    /// Double quotes inside a pattern or a replacement.
    DoubleQuoted,
}

impl Part {
    fn tokens(self) -> token::Region {
        match self {
            Self::Whole => token::Region::Value,
            Self::Default => token::Region::ValueDefault,
            Self::SearchPattern | Self::Operand => token::Region::ValuePattern,
            Self::DoubleQuoted => token::Region::ValueDoubleQuoted,
        }
    }
}

/// A word, and the offset of the byte that ended it: `}`, `/`, `"`, or the end of the text.
type Ended<'a> = (Word<'a>, usize);

impl<'a> WordParser<'a, '_> {
    /// Parses all of the text as a value.
    pub(super) fn value(&mut self, tilde: LeadingTilde) -> Result<Word<'a>> {
        Ok(self.value_word(0, Part::Whole, tilde)?.0)
    }

    pub(crate) fn with_unpaired_braces(self) -> Self {
        Self { takes_unpaired_braces: true, ..self }
    }

    /// The longest default at `start` that a `}` follows, and whose references are whole.
    fn longest_default(&mut self, start: usize, tilde: LeadingTilde) -> Result<Ended<'a>> {
        let text = self.text;
        for end in memchr::memrchr_iter(b'}', &text[start..]).map(|len| start + len) {
            self.budget.spend(Limit::Work, end - start)?;
            match self.up_to(end, |parser| parser.value_word(start, Part::Default, tilde)) {
                Err(error) if error.kind() == ErrorKind::Syntax => {}
                parsed => return parsed,
            }
        }
        self.value_word(start, Part::Default, tilde)
    }

    /// Parses the one reference that the text starts with, if it starts with one.
    pub(crate) fn first_reference(&mut self, tilde: LeadingTilde) -> Result<Option<Word<'a>>> {
        if self.byte(0) != Some(b'$') {
            return Ok(None);
        }
        let mut tokens = Tokens::new(self.text);
        let (_, token) = past_plain_text(&mut tokens, Part::Whole.tokens());
        Ok(self.value_segment(token, 0..tokens.offset(), Part::Whole, tilde)?.map(|(kind, end)| {
            let span = self.span(0..end);
            Word::new(vec![Segment::new(kind, span)], span)
        }))
    }

    fn value_word(&mut self, start: usize, part: Part, tilde: LeadingTilde) -> Result<Ended<'a>> {
        let place = self.span(start..self.text.len());
        self.budget.enter().map_err(|error| error.at(place))?;
        let parsed = self.value_segments(start, part, tilde);
        self.budget.leave();
        let (segments, end) = parsed.map_err(|error| error.or_at(place))?;
        Ok((Word::new(segments, self.span(start..end)), end))
    }

    fn value_segments(
        &mut self,
        start: usize,
        part: Part,
        tilde: LeadingTilde,
    ) -> Result<(Vec<Segment<'a>>, usize)> {
        let mut segments = Vec::new();
        let mut literal_start = start;
        let mut tokens = Tokens::at(self.text, start);
        let may_expand =
            tilde == LeadingTilde::Expands && matches!(part, Part::Whole | Part::Default);
        if may_expand && tokens.take_value_tilde(part.tokens()).is_some() {
            literal_start = tokens.offset();
            let user = self.slice(start + 1..literal_start);
            self.push(&mut segments, SegmentKind::Tilde(user), start..literal_start)?;
            tokens = Tokens::at(self.text, literal_start);
        }
        let mut open_braces = 0_usize;
        loop {
            let (at, token) = past_plain_text(&mut tokens, part.tokens());
            let is_end = match token {
                Token::End => true,
                Token::Special(b'}') => open_braces == 0,
                // A pattern cannot be empty, so the first `/` of `${x///-}` is part of it.
                Token::Special(b'/') => part == Part::SearchPattern && at > start,
                Token::Special(b'"') => part == Part::DoubleQuoted,
                _ => false,
            };
            if is_end {
                self.push_literal(&mut segments, literal_start..at)?;
                return Ok((segments, at));
            }
            open_braces += usize::from(token == Token::Special(b'{'));
            open_braces -= usize::from(token == Token::Special(b'}'));
            if let Some((kind, end)) =
                self.value_segment(token, at..tokens.offset(), part, tilde)?
            {
                self.push_literal(&mut segments, literal_start..at)?;
                self.push(&mut segments, kind, at..end)?;
                literal_start = end;
                tokens.seek(end);
            }
        }
    }

    /// The segment that begins with `token`, which is at `place`, unless that is plain text.
    fn value_segment(
        &mut self,
        token: Token<'a>,
        place: Range<usize>,
        part: Part,
        tilde: LeadingTilde,
    ) -> Result<Option<Found<'a>>> {
        let naming = self.settings.naming.as_ref();
        let (token, place) = token::renamed(self.text, (token, place), part.tokens(), naming);
        let at = place.start;
        Ok(Some(match (token, self.byte(at + 1)) {
            (Token::Operation(name, sign), _) => {
                self.value_operation(at, variable(name, Access::Braced), sign, place.end, tilde)?
            }
            (Token::Special(b'$'), Some(b'{')) => self.value_parameter(at, tilde)?,
            (Token::Special(b'$'), Some(b'\'')) => self.ansi_c_quoted(at)?,
            (Token::Special(b'\\'), _) => return Ok(self.backslash(at, part.tokens())),
            (Token::Special(b'\''), _) => return Err(self.never_closed(b'\'', place)),
            (Token::Special(b'"'), _) => {
                let (inner, end) = self.value_word(at + 1, Part::DoubleQuoted, tilde)?;
                (SegmentKind::DoubleQuoted(Box::new(inner)), self.closed_by(b'"', place, end)?)
            }
            _ => return Ok(segment_of(token).map(|kind| (kind, place.end))),
        }))
    }

    /// `$'…'`, as in `${text//$'\n'/ }`.
    fn ansi_c_quoted(&mut self, at: usize) -> Result<Found<'a>> {
        const STOPS: ByteSet = ByteSet::new(b"'\\");
        let mut end = STOPS.find(self.text, at + 2);
        while self.byte(end) == Some(b'\\') {
            end = STOPS.find(self.text, end + 2);
        }
        let after = self.closed_by(b'\'', at..at + 2, end)?;
        let encoding = self.settings.locale.encoding();
        let decoded = shword_quote::decode_ansi_c(&self.text[at + 2..end], encoding);
        Ok((SegmentKind::Quoted(Cow::Owned(decoded)), after))
    }

    /// A `${` that is more than a name and a sign: `${#x}`, `${!x}`, `${a[0]}`, or a malformed one.
    fn value_parameter(&mut self, at: usize, tilde: LeadingTilde) -> Result<Found<'a>> {
        let subject = self.subject(at + 2)?;
        let Some((parameter, name_end)) = subject.filter(|(it, _)| !has_stray_prefix(it)) else {
            return Err(self.malformed(at));
        };
        if self.byte(name_end) == Some(b'}') {
            return Ok((SegmentKind::Parameter(parameter), name_end + 1));
        }
        let Some((sign, start)) = self.sign_after(&parameter, name_end) else {
            return Err(self.malformed(at));
        };
        self.value_operation(at, parameter, sign, start, tilde)
    }

    /// Completes the `${` at `at` with the operator `sign`, whose operands begin at `start`.
    fn value_operation(
        &mut self,
        at: usize,
        mut parameter: Parameter<'a>,
        sign: Sign,
        start: usize,
        tilde: LeadingTilde,
    ) -> Result<Found<'a>> {
        let (operator, end) = self.value_operator(at, sign, start, tilde)?;
        parameter.operator = Some(operator);
        Ok((SegmentKind::Parameter(parameter), self.closed_by(b'}', at..at + 2, end)?))
    }

    /// The operator of the `${` at `open`, whose operands begin at `start`, and where they end.
    fn value_operator(
        &mut self,
        open: usize,
        sign: Sign,
        start: usize,
        tilde: LeadingTilde,
    ) -> Result<(Box<Operator<'a>>, usize)> {
        let (operator, end) = match sign {
            Sign::Test(condition, missing) => {
                let (word, end) = match self.takes_unpaired_braces {
                    true => self.longest_default(start, tilde)?,
                    false => self.value_word(start, Part::Default, tilde)?,
                };
                (Operator::Test { condition, missing, word }, end)
            }
            Sign::Trim(side, extent) => {
                let (pattern, end) = self.value_word(start, Part::Operand, tilde)?;
                (Operator::Trim { end: side, extent, pattern }, end)
            }
            Sign::Case(case, reach) => {
                let (pattern, end) = self.value_word(start, Part::Operand, tilde)?;
                (Operator::Case { case, reach, pattern }, end)
            }
            Sign::Replace(occurrence) => {
                let (pattern, end) = self.value_word(start, Part::SearchPattern, tilde)?;
                let after_slash = end + usize::from(self.byte(end) == Some(b'/'));
                let (replacement, end) = self.value_word(after_slash, Part::Operand, tilde)?;
                (Operator::Replace { occurrence, pattern, replacement }, end)
            }
            // Offsets are arithmetic, which is the shell's own language wherever it stands.
            Sign::Slice | Sign::Transform => {
                let region = Region::HereDoc;
                let end = self.scan(|scanner| {
                    scanner.brace_end(open..open + 2, start, BracePart::Word, region.enclosure())
                })?;
                return Ok((self.up_to(end, |parser| parser.operator(sign, start, region))?, end));
            }
        };
        Ok((Box::new(operator), end))
    }

    /// The offset after the `closer` at `end`, or the error that `opener` is never closed.
    fn closed_by(&self, closer: u8, opener: Range<usize>, end: usize) -> Result<usize> {
        let is_closed = self.byte(end) == Some(closer);
        if is_closed { Ok(end + 1) } else { Err(self.never_closed(closer, opener)) }
    }

    #[cold]
    fn never_closed(&self, closer: u8, opener: Range<usize>) -> Error {
        let help = match closer {
            b'}' => "end it with }, or write $$ for a plain $",
            _ => "patterns and replacements have bash's quoting: put a \\ before a plain quote",
        };
        let written = String::from_utf8_lossy(&self.text[opener.clone()]);
        let message = format!("this {written} is never closed");
        Error::new(ErrorKind::Syntax, message).with_help(help).at(self.span(opener))
    }

    /// The error for the `${NAME` at `open`, which neither a `}` nor an operator follows.
    #[cold]
    fn malformed(&self, open: usize) -> Error {
        let end = const { ByteSet::new(b"}") }.find(self.text, open);
        match self.closed_by(b'}', open..open + 2, end) {
            Ok(end) => bad_substitution(
                "no operator begins this way",
                "follow the name with } or an operator such as :-, or write $$ for a plain $",
            )
            .at(self.span(open..end)),
            Err(unclosed) => unclosed,
        }
    }
}

/// Whether `parameter` is like `${!a[*}`, which bash takes for a list of no names. Here a `]` further
/// on would make a subscript of it, and the text after a reference must not change what it means.
fn has_stray_prefix(parameter: &Parameter<'_>) -> bool {
    match (parameter.access, &parameter.reference.name) {
        (Access::Names(_), Name::Variable(prefix)) => !is_name(prefix.as_bytes()),
        _ => false,
    }
}
