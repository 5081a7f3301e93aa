//! What has to be known of a pattern's text before its parts are compiled.

use shword_word::{Options, ShellOption};

/// Whether bash takes a word for a pattern. A backslash quotes the next character.
///
/// Under `noglob` no word is one. `@(`, `+(` and `!(` count even when `extglob` is off, and
/// so does `/(`.
#[inline]
pub fn has_wildcards(pattern: &[u8], options: Options) -> bool {
    !options.has(ShellOption::NoGlob) && is_pattern(pattern)
}

pub(crate) fn is_pattern(text: &[u8]) -> bool {
    let mut in_brackets = false;
    let mut bytes = text.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'*' | b'?' => return true,
            b']' if in_brackets => return true,
            b'+' | b'@' | b'!' | b'/' if bytes.as_slice().starts_with(b"(") => return true,
            b'[' => in_brackets = true,
            b'/' => in_brackets = false,
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    false
}

/// Appends `text` to `out` without the backslashes that quote.
pub(crate) fn unescape_into(text: &[u8], out: &mut Vec<u8>) {
    let mut bytes = text.iter();
    while let Some(byte) = bytes.next() {
        out.extend(if *byte == b'\\' { bytes.next() } else { Some(byte) });
    }
}

/// Cuts the value of `GLOBIGNORE` at the colons that are outside brackets and groups.
pub(crate) fn ignore_patterns(value: &[u8]) -> Vec<&[u8]> {
    let mut colons = Vec::new();
    let (mut brackets, mut groups) = (0_usize, 0_usize);
    let mut bytes = value.iter().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'[' => brackets += 1,
            b']' => brackets = brackets.saturating_sub(1),
            _ if brackets > 0 => {}
            b'(' if groups > 0 || begins_group(value, offset) => groups += 1,
            b')' => groups = groups.saturating_sub(1),
            b':' if groups == 0 => colons.push(offset),
            _ => {}
        }
    }
    cut(value, colons)
}

/// Whether the `(` at `offset` comes after an extglob operator.
fn begins_group(text: &[u8], offset: usize) -> bool {
    matches!(text[..offset], [.., b'?' | b'*' | b'+' | b'@' | b'!'])
}

/// The parts of `text` between the bytes at `separators`.
fn cut(text: &[u8], separators: Vec<usize>) -> Vec<&[u8]> {
    let mut start = 0;
    let ends = separators.into_iter().chain([text.len()]);
    ends.map(|end| &text[std::mem::replace(&mut start, end + 1)..end]).collect()
}
