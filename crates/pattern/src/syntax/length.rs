//! The length that bash expects of a match before it looks for one to replace.
//!
//! It counts with a rough idea of brackets, so `[!]]` is two characters long and is never replaced.

use crate::Encoding;

/// The characters that bash expects `text` to match, unless it sees a `*` or a group.
pub(crate) fn expected_length(mut text: &[u8], encoding: Encoding) -> Option<usize> {
    let mut length = 0;
    while !text.is_empty() {
        let start = match text {
            [b'*', ..] | [b'?' | b'+' | b'@' | b'!', b'(', ..] => return None,
            [b'\\', _, ..] => 1,
            [b'[', ..] => match bracket_end(text) {
                Some(end) => end,
                None => return Some(length + unclosed_length(text, encoding)),
            },
            _ => 0,
        };
        text = &text[start + encoding.first(&text[start..])?.1..];
        length += 1;
    }
    Some(length)
}

/// The offset of the `]` for the `[` that `text` starts with. A `!` counts as a member.
fn bracket_end(text: &[u8]) -> Option<usize> {
    let mut inner_marks = [(b':', false), (b'.', false), (b'=', false)];
    let mut at = 1;
    loop {
        let rest = text.get(at..).filter(|rest| !rest.is_empty())?;
        if rest[0] == b']' && at > 1 {
            return Some(at);
        }
        let mut width = if rest[0] == b'\\' { 2 } else { 1 };
        for (mark, is_open) in &mut inner_marks {
            if rest.starts_with(&[b'[', *mark]) {
                // `[.].]` and `[=]=]` name the bracket itself.
                (*is_open, width) =
                    (true, 2 + usize::from(*mark != b':' && rest[2..].starts_with(b"]")));
            } else if *is_open && rest.starts_with(&[*mark, b']']) {
                (*is_open, width) = (false, 2);
            }
        }
        at += width;
    }
}

/// From a bracket that is never closed on, each character counts for one, even a `*`.
fn unclosed_length(mut text: &[u8], encoding: Encoding) -> usize {
    let mut length = 0;
    while let Some((c, width)) = encoding.first(text) {
        text = &text[width..];
        if c == '\\' {
            text = &text[encoding.first(text).map_or(0, |(_, width)| width)..];
        }
        length += 1;
    }
    length
}
