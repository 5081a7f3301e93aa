//! The lines of the standard and the literal dialect.

use std::iter;

use memchr::{memchr, memchr_iter, memchr2, memchr3};
use shword_word::{Error, ErrorKind, Result, Span};

use super::Dialect;
use super::blanks::{ends_in_blank, skip_blanks, skip_indentation, trim_end};
use super::key::{check_bare, key_at, not_an_assignment};
use super::loader::Loader;
use super::references::Quotes;

pub(super) fn read(loader: &mut Loader<'_>) -> Result<()> {
    let text = loader.text;
    let mut at = 0;
    while at < text.len() {
        let start = skip_indentation(text, at);
        let end = match text.get(start) {
            None | Some(b'\n') => start,
            Some(b'#') => line_end(text, start),
            Some(_) => assignment(loader, start)?,
        };
        at = end + 1;
    }
    Ok(())
}

#[inline]
pub(super) fn line_end(text: &[u8], from: usize) -> usize {
    memchr(b'\n', &text[from..]).map_or(text.len(), |len| from + len)
}

/// Reads the assignment at `start`, and gives the end of its last line. So do those below.
#[inline]
fn assignment(loader: &mut Loader<'_>, start: usize) -> Result<usize> {
    let text = loader.text;
    let key = key_at(text, start);
    let next = skip_blanks(text, key.end);
    match text.get(next) {
        _ if key.end == key.start => Err(not_an_assignment(text, key)),
        Some(b'=') => {
            let value = skip_blanks(text, next + 1);
            match text.get(value) {
                Some(b'"' | b'\'') => quoted(loader, key, value),
                _ => unquoted(loader, key, value),
            }
        }
        None | Some(b'\n' | b'#') => {
            check_bare(text, key)?;
            loader.inherit(key)?;
            Ok(line_end(text, next))
        }
        Some(_) => Err(not_an_assignment(text, key)),
    }
}

#[inline]
fn unquoted(loader: &mut Loader<'_>, key: Span, start: usize) -> Result<usize> {
    let text = loader.text;
    let mut has_dollar = false;
    let mut at = start;
    let (value_end, end) = loop {
        at = memchr3(b'\n', b'#', b'$', &text[at..]).map_or(text.len(), |len| at + len);
        match text.get(at) {
            Some(b'$') => has_dollar = true,
            // `COLOUR=#ff0` has no comment, and `COLOUR= #ff0` has nothing else.
            Some(b'#') if !ends_in_blank(&text[..at]) => {}
            Some(b'#') => break (at, line_end(text, at)),
            _ => break (at, at),
        }
        at += 1;
    };
    let value = trim_end(text, Span::new(start, value_end));
    if matches!(text[value.range()], [b'`', ..] | [.., b'\\']) {
        warn_of_other_readings(loader, value);
    }
    if has_dollar {
        loader.expand(value, Quotes::None)?;
        loader.set_built(key)?;
    } else {
        loader.set_written(key, value)?;
    }
    Ok(end)
}

#[cold]
fn warn_of_other_readings(loader: &mut Loader<'_>, value: Span) {
    let text = loader.text;
    if loader.dialect == Dialect::Standard && text[value.start] == b'`' {
        let help = "use single quotes, or `--env-dialect node` if the backticks are quotes";
        loader.warn(value.start, "this backtick is text, and opens no quotes", help);
    }
    if text[value.end - 1..].starts_with(b"\\\n") || text[value.end - 1..] == *b"\\" {
        loader.warn_of_continuation(value.end - 1);
    }
}

fn quoted(loader: &mut Loader<'_>, key: Span, open: usize) -> Result<usize> {
    let text = loader.text;
    let first = piece_at(text, open).ok_or_else(|| never_closed(text, open))?;
    let pieces = || iter::successors(Some(first), |piece| next_piece(text, piece));
    let close = pieces().last().unwrap_or(first).inside.end;
    let next = skip_blanks(text, close + 1);
    let end = match text.get(next) {
        None | Some(b'\n') => next,
        Some(b'#') => line_end(text, next),
        Some(_) => return Err(text_after_quote(text, open, next)),
    };
    if first.is_plain && close == first.inside.end {
        return loader.set_written(key, first.inside).map(|()| end);
    }
    loader.note_quoted(Span::new(open, close));
    for Piece { apostrophes, inside, is_plain } in pieces() {
        loader.value.extend(iter::repeat_n(b'\'', apostrophes));
        match is_plain {
            true => loader.value.extend_from_slice(&text[inside.range()]),
            false => loader.expand(inside, Quotes::Double)?,
        }
    }
    loader.set_built(key).map(|()| end)
}

/// One pair of quotes in a value. Shells write `we're` in two or three: `'we'\''re'`, `'we'"'"'re'`.
#[derive(Clone, Copy)]
struct Piece {
    /// How many `\'` stand before it.
    apostrophes: usize,
    inside: Span,
    /// Whether the text inside is the value as it is.
    is_plain: bool,
}

/// The piece that touches `previous`, or has only `\'` between them.
#[inline]
fn next_piece(text: &[u8], previous: &Piece) -> Option<Piece> {
    let after = previous.inside.end + 1;
    let apostrophes = text[after..].chunks(2).take_while(|pair| pair == b"\\'").count();
    let open = after + 2 * apostrophes;
    text.get(open).filter(|byte| matches!(byte, b'\'' | b'"'))?;
    Some(Piece { apostrophes, ..piece_at(text, open)? })
}

/// The piece that the quote at `open` begins, if that is closed.
fn piece_at(text: &[u8], open: usize) -> Option<Piece> {
    let mut at = open + 1;
    let piece =
        |close, is_plain| Piece { apostrophes: 0, inside: Span::new(open + 1, close), is_plain };
    if text[open] == b'\'' {
        return Some(piece(at + memchr(b'\'', &text[at..])?, true));
    }
    at += memchr3(b'"', b'\\', b'$', &text[at..])?;
    let is_plain = text[at] == b'"';
    loop {
        at += memchr2(b'"', b'\\', text.get(at..)?)?;
        if text[at] == b'"' {
            return Some(piece(at, is_plain));
        }
        at += 2;
    }
}

#[cold]
pub(super) fn never_closed(text: &[u8], open: usize) -> Error {
    let quote = char::from(text[open]);
    let help = if text[..line_end(text, open)].trim_ascii_end().ends_with(b"\\\"") {
        "the \\ before the last \" escapes it: write \\\\, or use single quotes".to_owned()
    } else {
        format!("end the value with {quote}")
    };
    Error::new(ErrorKind::Syntax, format!("this {quote} is never closed"))
        .with_help(help)
        .at(open..open + 1)
}

/// The error for the text at `next`, which follows the value that opens at `open`.
#[cold]
fn text_after_quote(text: &[u8], open: usize, next: usize) -> Error {
    let lines = memchr_iter(b'\n', &text[open..next]).count();
    if lines > 0 {
        // Most likely it has paired with the opening quote of a later value.
        let quote = char::from(text[open]);
        let line = memchr_iter(b'\n', &text[..next]).count() + 1;
        let message = format!("this {quote} is closed only in the middle of line {line}");
        let help = never_closed(text, open).help().unwrap_or_default().to_owned();
        return Error::new(ErrorKind::Syntax, message).with_help(help).at(open..open + 1);
    }
    let help = match text[open] {
        b'"' => "write \\\" for a quote inside the value, or put single quotes around all of it",
        _ => "a value that holds a ' needs double quotes around it, or none",
    };
    Error::new(ErrorKind::Syntax, "text follows the closing quote")
        .with_help(help)
        .at(next..next + 1)
}
