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

/// Cuts `pattern` at its slashes, except for those inside an extglob group that is closed.
pub(crate) fn components(pattern: &[u8], options: Options) -> Vec<&[u8]> {
    let mut slashes = Vec::new();
    // The open parentheses: for each that begins a group, the number of slashes before it.
    let mut open: Vec<Option<usize>> = Vec::new();
    // Inside brackets in a group, the offset from which a `]` closes them.
    let mut brackets: Option<usize> = None;
    let mut is_escaped = false;
    for (offset, &byte) in pattern.iter().enumerate() {
        match (byte, brackets) {
            (b'/', _) => slashes.push(offset),
            _ if is_escaped || !options.has(ShellOption::ExtGlob) => {}
            (b']', Some(earliest_end)) if offset >= earliest_end => brackets = None,
            (b'[', None) if !open.is_empty() => {
                let is_negated = matches!(pattern.get(offset + 1), Some(b'!' | b'^'));
                brackets = Some(offset + 2 + usize::from(is_negated));
            }
            (b'(', None) if begins_group(pattern, offset) => open.push(Some(slashes.len())),
            (b'(', None) if !open.is_empty() => open.push(None),
            (b')', None) => {
                if let Some(Some(before)) = open.pop() {
                    slashes.truncate(before);
                }
            }
            _ => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    cut(pattern, slashes)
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
