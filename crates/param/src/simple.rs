//! The operators on a variable that holds text, where the operands are plain text too. They need
//! no [`Host`](shword_word::Host), and the pipeline's short path is made of them.
//!
//! Nothing here assigns or has an error. At `None`, only [`expand`](crate::expand) has the answer,
//! and which forms give `None` may change.

use std::borrow::Cow;

use shword_syntax::token::{Region, Sign, Token, Tokens};
use shword_word::ast::{
    Case, Condition, End, Extent, Missing, Occurrence, Operator, Reach, SegmentKind, Text, Word,
};
use shword_word::{Origin, Scope, TaggedText};

use crate::patterns::{Compiled, Role, from_tagged, from_text};
use crate::replace::{Replacement, replace};
use crate::{case, slice, trim};

/// What `${x-word}` and its kin give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice<'t> {
    /// This text, and the word is not expanded.
    Text(&'t [u8]),
    /// The word.
    Word,
}

/// What a test gives for a variable with this `text`. `None` if it would assign or fail.
#[inline(always)]
pub fn choose(condition: Condition, missing: Missing, text: Option<&[u8]>) -> Option<Choice<'_>> {
    let text = text.filter(|text| missing == Missing::Unset || !text.is_empty());
    match (condition, text) {
        (Condition::Default, None) | (Condition::Alternative, Some(_)) => Some(Choice::Word),
        (Condition::Alternative, None) => Some(Choice::Text(b"")),
        (_, text) => text.map(Choice::Text),
    }
}

/// An operator that edits a value, such as `%.*`, `//a/b`, `^^` or `:1:2`, ready to apply.
#[derive(Clone, Debug)]
pub struct Edit<'a>(Kind<'a>);

#[derive(Clone, Debug)]
enum Kind<'a> {
    Trim(End, Extent, Compiled<'a>),
    Replace(Occurrence, Compiled<'a>, Text<'a>),
    Case(Case, Reach),
    Slice { offset: usize, length: usize },
}

impl<'a> Edit<'a> {
    /// Takes the operands of `sign`, and the `}` after them, from `tokens`. Patterns are compiled
    /// for the settings of `scope`.
    #[inline]
    pub fn take(sign: Sign, tokens: &mut Tokens<'a>, scope: &mut Scope<'_>) -> Option<Self> {
        let separator = match sign {
            Sign::Replace(_) => b'/',
            Sign::Slice => b':',
            _ => b'}',
        };
        let (first, end) = take_operand(tokens, separator)?;
        let second = if end == b'}' { None } else { Some(take_operand(tokens, b'}')?.0) };
        Some(Self(match sign {
            Sign::Trim(end, extent) => Kind::Trim(end, extent, written(first, Role::Trim, scope)?),
            Sign::Replace(occurrence) => {
                let replacement = second.unwrap_or_default();
                let pattern = written(first, occurrence.into(), scope)?;
                (!replacement.contains(&b'\\')).then_some(())?;
                Kind::Replace(occurrence, pattern, Cow::Borrowed(replacement))
            }
            Sign::Case(case, reach) if first.is_empty() => Kind::Case(case, reach),
            Sign::Slice => slice_of(first, second)?,
            _ => return None,
        }))
    }

    /// The edit that a parsed `operator` is. Patterns are compiled for the settings of `scope`.
    pub fn from_operator(operator: &Operator<'_>, scope: &mut Scope<'_>) -> Option<Edit<'static>> {
        Some(Edit(match operator {
            Operator::Trim { end, extent, pattern } => {
                Kind::Trim(*end, *extent, parsed(pattern, Role::Trim, scope)?)
            }
            Operator::Replace { occurrence, pattern, replacement } => {
                let replacement = replacement.as_literal().filter(|text| !text.contains(&b'&'))?;
                let pattern = parsed(pattern, (*occurrence).into(), scope)?;
                Kind::Replace(*occurrence, pattern, Cow::Owned(replacement.to_vec()))
            }
            Operator::Case { case, reach, pattern } if pattern.segments.is_empty() => {
                Kind::Case(*case, *reach)
            }
            Operator::Slice { offset, length: None } => slice_of(offset.as_literal()?, None)?,
            Operator::Slice { offset, length: Some(length) } => {
                slice_of(offset.as_literal()?, Some(length.as_literal()?))?
            }
            _ => return None,
        }))
    }

    /// Whether it is `:offset` or `:offset:length`.
    #[doc(hidden)]
    pub fn is_slice(&self) -> bool {
        matches!(self.0, Kind::Slice { .. })
    }

    /// Appends `text`, edited, to `buffer`. After `None`, a part of it may be there.
    pub fn apply(&self, text: &[u8], scope: &mut Scope<'_>, buffer: &mut Vec<u8>) -> Option<()> {
        buffer.extend_from_slice(match self.0 {
            Kind::Replace(occurrence, ref pattern, ref replacement) => {
                let replacement = Replacement::plain(&**replacement);
                return replace(text, pattern, occurrence, &replacement, scope, buffer).ok();
            }
            Kind::Case(case, reach) => {
                return case::change(case, reach, None, text, scope, buffer).ok();
            }
            Kind::Trim(end, extent, ref pattern) => {
                trim::trimmed(text, end, extent, pattern, scope).ok()?
            }
            Kind::Slice { offset, length } if text.is_ascii() => {
                let rest = text.get(offset..).unwrap_or_default();
                rest.get(..length).unwrap_or(rest)
            }
            Kind::Slice { offset, length } => {
                let encoding = scope.settings().locale.encoding();
                &text[slice::byte_range(text, offset..offset.saturating_add(length), encoding)]
            }
        });
        Some(())
    }
}

/// An operand as it is written, and the `separator` or `}` that ends it. A backslash may quote
/// what patterns often do, as in `${path//\//_}`.
#[inline(always)]
fn take_operand<'a>(tokens: &mut Tokens<'a>, separator: u8) -> Option<(&'a [u8], u8)> {
    let region = if separator == b'}' { Region::PlainOperand } else { Region::PlainFirstOperand };
    let start = tokens.offset();
    loop {
        tokens.plain(region);
        let operand = tokens.since(start);
        match tokens.after_plain(region) {
            Token::Special(end) if end == b'}' || end == separator => return Some((operand, end)),
            Token::Text(_) | Token::Special(b'/' | b':') => {}
            Token::Escaped([b'/' | b'.' | b'*' | b'?' | b' ']) => {}
            _ => return None,
        }
    }
}

/// The pattern that is written as `text`, unless it is empty.
#[inline(always)]
fn written<'a>(text: &'a [u8], role: Role, scope: &mut Scope<'_>) -> Option<Compiled<'a>> {
    // In brackets, a backslash that is written differs from one that stands for quotes.
    if text.contains(&b'[') && text.contains(&b'\\') {
        return None;
    }
    from_text(text, Some(text.first()?), role, scope).ok()
}

/// The pattern that `word` is, if it is only text and quotes, and not empty.
fn parsed(word: &Word<'_>, role: Role, scope: &mut Scope<'_>) -> Option<Compiled<'static>> {
    let mut text = TaggedText::new();
    for segment in &word.segments {
        match &segment.kind {
            SegmentKind::Literal(bytes) => text.push(bytes, Origin::Literal),
            SegmentKind::Quoted(bytes) => text.push(bytes, Origin::Quoted),
            _ => return None,
        }
    }
    (!text.as_bytes().is_empty()).then(|| from_tagged(&text, role, scope).ok())?
}

fn slice_of<'a>(offset: &[u8], length: Option<&[u8]>) -> Option<Kind<'a>> {
    let length = length.map_or(Some(usize::MAX), decimal)?;
    Some(Kind::Slice { offset: decimal(offset)?, length })
}

/// The number that `digits` are, unless arithmetic could read them otherwise, as it does `010`.
fn decimal(digits: &[u8]) -> Option<usize> {
    let is_decimal = matches!(digits, [_] | [b'1'..=b'9', ..])
        && digits.len() < 10
        && digits.iter().all(u8::is_ascii_digit);
    is_decimal.then(|| digits.iter().fold(0, |sum, digit| sum * 10 + usize::from(digit - b'0')))
}
