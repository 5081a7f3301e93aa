//! Blanks. As in Compose and python-dotenv, they include the no-break and the full-width space,
//! which come with text that is pasted from a web page or typed in Japanese.

use shword_word::Span;

/// The character that `text` starts with, if it starts in UTF-8.
pub(super) fn first_char(text: &[u8]) -> Option<char> {
    text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

fn last_char(text: &[u8]) -> Option<char> {
    let last = text[text.len().saturating_sub(4)..].utf8_chunks().last()?;
    last.valid().chars().next_back().filter(|_| last.invalid().is_empty())
}

/// The offset of the first character from `at` on that is not to be skipped.
pub(super) fn skip(text: &[u8], mut at: usize, is_skipped: impl Fn(char) -> bool) -> usize {
    while let Some(next) = first_char(&text[at..]).filter(|&next| is_skipped(next)) {
        at += next.len_utf8();
    }
    at
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() && character != '\n'
}

/// The offset of the first character from `at` on that is not a blank. A newline is none.
#[inline]
pub(super) fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    loop {
        match text.get(at) {
            Some(b'!'..=b'~' | b'\n') | None => return at,
            Some(b' ') => at += 1,
            Some(_) => return skip(text, at, is_blank),
        }
    }
}

/// The start of the line's first word. Files that were joined with `cat` have a byte-order mark
/// on a later line too.
#[inline]
pub(super) fn skip_indentation(text: &[u8], at: usize) -> usize {
    let start = skip_blanks(text, at);
    match text.get(start) {
        Some(0xef) => skip(text, start, |next| is_blank(next) || next == '\u{feff}'),
        _ => start,
    }
}

pub(super) fn ends_in_blank(text: &[u8]) -> bool {
    text.last().is_some_and(|last| !last.is_ascii_graphic())
        && last_char(text).is_some_and(is_blank)
}

/// `span` of `text` without the blanks at its end.
#[inline]
pub(super) fn trim_end(text: &[u8], mut span: Span) -> Span {
    loop {
        span.end -= match &text[span.range()] {
            [] | [.., b'!'..=b'~'] => return span,
            [.., b' '] => 1,
            rest => match last_char(rest).filter(|&last| is_blank(last)) {
                Some(blank) => blank.len_utf8(),
                None => return span,
            },
        };
    }
}
