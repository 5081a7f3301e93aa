//! Hides values in the excerpts of errors and warnings, since those end up in logs.

use shword_word::Span;

use super::blanks::{skip_blanks, skip_indentation};
use super::key::key_at;
use crate::Error;

/// What the line of an error begins with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineStart {
    /// Perhaps a key, which can be shown.
    Key,
    /// More of a value that began on an earlier line.
    Value,
}

/// `error` with a star for each character of the value in its excerpt. What the error points at
/// stays, if it is punctuation.
pub(super) fn hide(error: Error, line_start: LineStart) -> Error {
    let (Some(place), Some(span)) = (error.place(), error.cause().span()) else { return error };
    let line = &place.excerpt;
    let safe_len = if line_start == LineStart::Key { safe_len(line) } else { 0 };
    let mut shown = line[..safe_len].to_vec();
    let mut start = span.start;
    for (at, &byte) in line.iter().enumerate().skip(safe_len) {
        let is_continuation = byte & 0xc0 == 0x80;
        if at == span.start {
            start = shown.len();
        }
        if at == span.start && byte.is_ascii_punctuation() {
            shown.push(byte);
        } else if !is_continuation {
            shown.push(b'*');
        }
    }
    let start = start.min(shown.len());
    error.with_excerpt(shown, Span::new(start, start + 1))
}

/// How much of `line` is safe to show: a key with its `=` or `:`, or a command's name.
fn safe_len(line: &[u8]) -> usize {
    let key = key_at(line, skip_indentation(line, 0));
    let next = skip_blanks(line, key.end);
    // In Compose's `KEY:abc=`, all after the colon is the value.
    let colon = line[key.range()].iter().position(|&byte| byte == b':');
    match (colon, &line[next..]) {
        (Some(len), _) => key.start + len + 1,
        (None, [b'=' | b':', ..]) => next + 1,
        (None, [b'+' | b'?', b'=', ..]) => next + 2,
        (None, [_, ..]) if next > key.end => next,
        _ => 0,
    }
}
