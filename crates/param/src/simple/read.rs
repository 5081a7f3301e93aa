//! Recognises the simple forms. Their operands hold nothing whose meaning depends on the quotes
//! around them.

use std::borrow::Cow;

use shword_word::ast::{Case, Condition, End, Extent, Missing, Occurrence, Reach};
use shword_word::{Scope, is_name_byte, is_name_start};

use super::{Operator, Rewrite, SimpleParameter, Test};
use crate::patterns::{Compiled, Role, from_text};

impl<'a> SimpleParameter<'a> {
    /// The parameter that `text` begins with and its length, if it has a simple form.
    /// Patterns are compiled for the settings of `scope`.
    pub fn read(text: &'a str, scope: &mut Scope<'_>) -> Option<(Self, usize)> {
        let (name, operator, rest) = match head(text)? {
            (name, Form::Whole(test, rest)) => (name, test.map(Operator::from), rest),
            (name, Form::Rewriting(operator)) => {
                let (rewrite, rest) = rewrite(operator, scope)?;
                (name, Some(Operator::Rewrite(rewrite)), rest.strip_prefix(b"}")?)
            }
        };
        Some((Self { name: Cow::Borrowed(name), operator }, text.len() - rest.len()))
    }
}

/// What follows the name.
pub(super) enum Form<'a> {
    /// At most a test, and then this text after the parameter.
    Whole(Option<Test<&'a [u8]>>, &'a [u8]),
    /// This text, which begins with some other operator.
    Rewriting(&'a [u8]),
}

/// What was read, and the text after it.
type Read<'a, T> = Option<(T, &'a [u8])>;

/// The name, and as much after it as needs nothing compiled.
#[inline(always)]
pub(super) fn head(text: &str) -> Option<(&str, Form<'_>)> {
    let bytes = text.as_bytes();
    let start = match *bytes {
        [b'$', b'{', first, ..] if is_name_start(first) => 2,
        [b'$', first, ..] if is_name_start(first) => 1,
        _ => return None,
    };
    let (name, rest) = take_while(&bytes[start..], is_name_byte);
    let form = match rest {
        // A line continuation may carry the name on.
        [b'\\', ..] => return None,
        _ if start == 1 => Form::Whole(None, rest),
        [b'}', rest @ ..] => Form::Whole(None, rest),
        _ => match test(rest) {
            Some((test, rest)) => Form::Whole(Some(test), rest.strip_prefix(b"}")?),
            None => Form::Rewriting(rest),
        },
    };
    Some((text.get(start..start + name.len())?, form))
}

#[inline(always)]
fn test(text: &[u8]) -> Read<'_, Test<&[u8]>> {
    let (missing, text) = match text {
        [b':', rest @ ..] => (Missing::UnsetOrEmpty, rest),
        _ => (Missing::Unset, text),
    };
    let condition = match text.first()? {
        b'-' => Condition::Default,
        b'=' => Condition::Assign,
        b'?' => Condition::Require,
        b'+' => Condition::Alternative,
        _ => return None,
    };
    let (word, rest) = take_while(&text[1..], is_plain);
    Some((Test { condition, missing, word }, rest))
}

#[inline(always)]
fn rewrite<'a>(text: &'a [u8], scope: &mut Scope<'_>) -> Read<'a, Rewrite<'a>> {
    let (&sign, rest) = text.split_first()?;
    let (is_doubled, after) = rest.strip_prefix(&[sign]).map_or((false, rest), |it| (true, it));
    match sign {
        b':' => slice(rest),
        b'#' | b'%' => {
            let end = if sign == b'#' { End::Prefix } else { End::Suffix };
            let extent = if is_doubled { Extent::Longest } else { Extent::Shortest };
            let (pattern, rest) = pattern(after, b'}', Role::Trim, scope)?;
            Some((Rewrite::Trim(end, extent, pattern), rest))
        }
        b'/' => {
            let occurrence = if is_doubled { Occurrence::Every } else { Occurrence::First };
            let (pattern, rest) = pattern(after, b'/', occurrence.into(), scope)?;
            let (replacement, rest) = take_while(rest.strip_prefix(b"/").unwrap_or(rest), is_plain);
            Some((Rewrite::Replace(occurrence, pattern, replacement.into()), rest))
        }
        b'^' | b',' => {
            let case = if sign == b'^' { Case::Upper } else { Case::Lower };
            Some((Rewrite::Case(case, if is_doubled { Reach::All } else { Reach::First }), after))
        }
        _ => None,
    }
}

fn slice(text: &[u8]) -> Read<'_, Rewrite<'_>> {
    let (offset, rest) = decimal(text)?;
    let (length, rest) = rest.strip_prefix(b":").map_or(Some((usize::MAX, rest)), decimal)?;
    Some((Rewrite::Slice { offset, length }, rest))
}

fn decimal(text: &[u8]) -> Read<'_, usize> {
    let (digits, rest) = take_while(text, |byte| byte.is_ascii_digit());
    let value = || digits.iter().fold(0, |sum, digit| sum * 10 + usize::from(digit - b'0'));
    // A leading zero means octal.
    (matches!(digits, [_] | [b'1'..=b'9', ..]) && digits.len() < 10).then(|| (value(), rest))
}

#[inline(always)]
fn is_plain(byte: u8) -> bool {
    is_name_byte(byte)
        || !matches!(byte, b'}' | b'{' | b'$' | b'`' | b'\\' | b'\'' | b'"' | b'~' | b'&' | b'(')
}

#[inline(always)]
fn take_while(text: &[u8], is_wanted: impl Fn(u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|&byte| !is_wanted(byte)).unwrap_or(text.len()))
}

/// A pattern that is not empty, up to `stop` or the `}`. It may quote what patterns often do.
fn pattern<'a>(
    text: &'a [u8],
    stop: u8,
    role: Role,
    scope: &mut Scope<'_>,
) -> Read<'a, Compiled<'a>> {
    let mut rest = text;
    loop {
        rest = match rest {
            [b'\\', b'/' | b'.' | b'*' | b'?' | b' ', after @ ..] => after,
            [byte, after @ ..] if *byte != stop && is_plain(*byte) => after,
            [byte, ..] if *byte == stop || *byte == b'}' => break,
            _ => return None,
        };
    }
    let pattern = &text[..text.len() - rest.len()];
    // In brackets, a backslash that is written differs from one that stands for quotes.
    if pattern.contains(&b'[') && pattern.contains(&b'\\') {
        return None;
    }
    Some((from_text(pattern, Some(pattern.first()?), role, scope).ok()?, rest))
}
