//! Values in JSON. The comments that many config files have are followed too, since a quote in one
//! opens no string.

use std::ops::Range;

use shword_syntax::{Draft, Ending, Refusal};
use shword_word::Result;

use super::{as_text, refused};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum State {
    #[default]
    Outside,
    String,
    AfterBackslash,
    /// In `\u`, with this many digits to come.
    InEscape(u8),
    AfterSlash,
    LineComment,
    BlockComment,
    AfterStar,
}

impl State {
    #[inline]
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::String, b'"') | (Self::LineComment, b'\n') | (Self::AfterStar, b'/') => {
                Self::Outside
            }
            (Self::String, b'\\') => Self::AfterBackslash,
            (Self::String | Self::LineComment, _) => self,
            (Self::AfterBackslash, b'u') => Self::InEscape(4),
            (Self::AfterBackslash | Self::InEscape(1), _) => Self::String,
            (Self::InEscape(_), b'"') => Self::Outside,
            (Self::InEscape(left), _) => Self::InEscape(left - 1),
            (Self::BlockComment | Self::AfterStar, b'*') => Self::AfterStar,
            (Self::BlockComment | Self::AfterStar, _) | (Self::AfterSlash, b'*') => {
                Self::BlockComment
            }
            (Self::AfterSlash, b'/') => Self::LineComment,
            (Self::Outside | Self::AfterSlash, b'"') => Self::String,
            (Self::Outside, b'/') => Self::AfterSlash,
            (Self::Outside | Self::AfterSlash, _) => Self::Outside,
        }
    }

    /// The state after the `part` of `text`.
    #[inline]
    fn after_part(mut self, text: &[u8], mut part: Range<usize>) -> Self {
        loop {
            // Most of a document is in strings, where few bytes matter.
            while self == Self::String && !part.is_empty() {
                let Some(&block) = text[part.start..].first_chunk() else { break };
                let len = len_before_quote_or_backslash(block);
                part.start += len;
                if len < block.len() {
                    break;
                }
            }
            let Some(at) = part.next() else { return self };
            self = self.after(text[at]);
        }
    }

    pub(super) fn fill(
        &mut self,
        draft: &Draft,
        ending: Ending,
        out: &mut Vec<u8>,
    ) -> Result<usize, Refusal> {
        let text = draft.text();
        let (mut at, mut index) = (0, 0);
        loop {
            let mark = draft.mark(index);
            let part = at..mark.unwrap_or(text.len());
            *self = self.after_part(text, part.clone());
            let plain = &text[part];
            if *self != Self::Outside {
                out.extend_from_slice(plain);
                let Some(mark) = mark else { return Ok(text.len()) };
                self.write(draft.value(index), out).map_err(|it| draft.refuse(index, it))?;
                (at, index) = (mark + 1, index + 1);
                continue;
            }
            // The `1.` of `1.${MINOR}` is judged with the value, and so is all that touches it after.
            let token_start = at + plain.len() - plain.iter().rev().take_while(is_in_token).count();
            let token_end =
                token_start + text[token_start..].iter().take_while(is_in_token).count();
            out.extend_from_slice(&text[at..token_start]);
            let next = text[token_end..].trim_ascii_start().first();
            if next.is_none() && ending == Ending::Open {
                return Ok(token_start);
            }
            if mark.is_none() {
                out.extend_from_slice(&text[token_start..]);
                return Ok(text.len());
            }
            index = write_token(draft, index, token_start..token_end, next, out)?;
            at = token_end;
        }
    }

    #[inline]
    fn write(self, value: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let is_plain = |byte: &u8| matches!(byte, b' ' | b'!' | b'#'..=b'[' | b']'..=b'~');
        if self == Self::String && value.iter().all(is_plain) {
            out.extend_from_slice(value);
            return Ok(());
        }
        as_text(value, "JSON")?;
        match self {
            Self::String | Self::LineComment => {}
            Self::BlockComment if !value.contains(&b'*') => {}
            Self::AfterBackslash | Self::InEscape(_) => {
                let message =
                    "this value follows a \\ in a JSON string, and would complete its escape";
                return Err(refused(message, "write \\\\ for a plain backslash"));
            }
            _ => {
                let message = "this value could begin or end a comment";
                return Err(refused(message, "put the reference in a string, or after //"));
            }
        }
        escape(value, out);
        Ok(())
    }
}

/// Strings are too short for `memchr` to pay for its call, so this tests eight bytes as one number.
#[inline]
fn len_before_quote_or_backslash(block: [u8; 8]) -> usize {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    // Subtracting one sets the top bit of the first byte that is zero, and of none before it.
    let first_zero = |bytes: u64| bytes.wrapping_sub(each(1)) & !bytes & each(0x80);
    let block = u64::from_le_bytes(block);
    (first_zero(block ^ each(b'"')) | first_zero(block ^ each(b'\\'))).trailing_zeros() as usize / 8
}

#[inline]
fn escape(mut text: &[u8], out: &mut Vec<u8>) {
    while let Some(at) = text.iter().position(|byte| matches!(byte, b'"' | b'\\' | 0..=0x1f)) {
        out.extend_from_slice(&text[..at]);
        match text[at] {
            b'\n' => out.extend(br"\n"),
            b'\r' => out.extend(br"\r"),
            b'\t' => out.extend(br"\t"),
            control @ 0..=0x1f => out.extend(format!("\\u{control:04x}").as_bytes()),
            byte => out.extend([b'\\', byte]),
        }
        text = &text[at + 1..];
    }
    out.extend_from_slice(text);
}

/// Whether `byte` can be part of a number or a word, outside a string.
fn is_in_token(byte: &&u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(**byte, b'+' | b'-' | b'.' | b'_' | Draft::MARK)
}

/// Writes the `token` of `draft`, whose first value has the index `first` and after which comes
/// `next`. Gives the index after its last value.
fn write_token(
    draft: &Draft,
    first: usize,
    token: Range<usize>,
    next: Option<&u8>,
    out: &mut Vec<u8>,
) -> Result<usize, Refusal> {
    let (start, mut at, mut index) = (out.len(), token.start, first);
    while let Some(mark) = draft.mark(index).filter(|mark| token.contains(mark)) {
        out.extend_from_slice(&draft.text()[at..mark]);
        out.extend_from_slice(draft.value(index));
        (at, index) = (mark + 1, index + 1);
    }
    out.extend_from_slice(&draft.text()[at..token.end]);
    let written = &out[start..];
    as_text(written, "JSON").map_err(|cause| draft.refuse(first, cause))?;
    let message = match next {
        Some(b':') if after_string(written.trim_ascii()) != Some(b"") || token.len() > 1 => {
            "this value stands for a key, and is no JSON string"
        }
        _ if token.len() > 1 && after_number(written) != Some(b"") => {
            "outside a string, this value and the text that touches it must make a JSON number"
        }
        _ if !is_one_value(written) => {
            "outside a string, this value must be exactly one JSON value"
        }
        _ => return Ok(index),
    };
    Err(draft.refuse(first, refused(message, "for text, put double quotes around the reference")))
}

fn is_one_value(text: &[u8]) -> bool {
    after_value(text).is_some_and(|rest| after_space(rest).is_empty())
}

/// What follows the value that `rest` begins with, if it begins with one. So do those below.
fn after_value(mut rest: &[u8]) -> Option<&[u8]> {
    // A value may nest deeper than the stack could.
    let mut closers = Vec::new();
    loop {
        if closers.last() == Some(&b'}') {
            rest = after_space(after_string(after_space(rest))?).strip_prefix(b":")?;
        }
        rest = match after_space(rest) {
            [opener @ (b'[' | b'{'), inside @ ..] => {
                closers.push(if *opener == b'[' { b']' } else { b'}' });
                rest = after_space(inside);
                if rest.first() != closers.last() {
                    continue;
                }
                rest
            }
            [b't', b'r', b'u', b'e', rest @ ..]
            | [b'f', b'a', b'l', b's', b'e', rest @ ..]
            | [b'n', b'u', b'l', b'l', rest @ ..] => rest,
            other => after_string(other).or_else(|| after_number(other))?,
        };
        loop {
            let Some(&closer) = closers.last() else { return Some(rest) };
            let separator;
            (separator, rest) = after_space(rest).split_first()?;
            match *separator {
                b',' => break,
                other if other == closer => _ = closers.pop(),
                _ => return None,
            }
        }
    }
}

fn after_space(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|byte| b" \t\n\r".contains(byte)).count()..]
}

fn after_string(text: &[u8]) -> Option<&[u8]> {
    let mut rest = text.strip_prefix(b"\"")?;
    loop {
        rest = match rest {
            [b'"', rest @ ..] => return Some(rest),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', rest @ ..] => rest,
            [b'\\', b'u', rest @ ..] if rest.get(..4)?.iter().all(u8::is_ascii_hexdigit) => {
                &rest[4..]
            }
            [] | [b'\\' | 0..=0x1f, ..] => return None,
            [_, rest @ ..] => rest,
        };
    }
}

fn after_number(text: &[u8]) -> Option<&[u8]> {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let unsigned = text.strip_prefix(b"-").unwrap_or(text);
    let mut rest = unsigned.strip_prefix(b"0").or_else(|| after_digits(unsigned))?;
    if let [b'.', fraction @ ..] = rest {
        rest = after_digits(fraction)?;
    }
    match rest {
        [b'e' | b'E', b'+' | b'-', power @ ..] | [b'e' | b'E', power @ ..] => after_digits(power),
        _ => Some(rest),
    }
}
