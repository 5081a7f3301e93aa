//! Docker Compose's dialect. Each rule here is what `docker compose config` was seen to do.

use memchr::{memchr, memchr2, memmem, memrchr};
use shword_word::{Error, ErrorKind, Limit, Result, Span, name_len};

use super::blanks::{skip, trim_end};
use super::key::not_an_assignment;
use super::lines::{line_end, never_closed};
use super::loader::Loader;

pub(super) fn read(loader: &mut Loader<'_>) -> Result<()> {
    let text = loader.text;
    let mut at = 0;
    loop {
        at = skip(text, at, |next| next.is_whitespace() || next == '\u{feff}');
        at = match text.get(at) {
            None => return Ok(()),
            Some(b'#') => line_end(text, at),
            Some(_) => assignment(loader, at)?,
        };
    }
}

/// Within a line, Compose knows fewer blanks than between lines and at the end of a value.
fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\x0b' | '\x0c' | '\r' | '\u{85}' | '\u{a0}')
}

/// Reads the assignment at `start`, and gives its end. Another may follow a closing quote.
fn assignment(loader: &mut Loader<'_>, mut start: usize) -> Result<usize> {
    let text = loader.text;
    if text[start..]
        .strip_prefix(b"export")
        .is_some_and(|rest| rest.first().is_some_and(u8::is_ascii_whitespace))
    {
        start = skip(text, start + "export".len(), is_blank);
    }
    let sign = skip(text, start, |next| {
        next.is_alphanumeric() || is_blank(next) || "_.-[]".contains(next)
    });
    let key = trim_end(text, Span::new(start, sign));
    let space = memchr(b' ', &text[key.range()]);
    match (text.get(sign), space) {
        (_, Some(len)) => Err(not_an_assignment(text, Span::new(start, start + len))),
        (None | Some(b'\n'), _) => loader.inherit(key).map(|_| sign),
        (Some(b'=' | b':'), _) => value(loader, key, skip(text, sign + 1, is_blank)),
        (Some(_), _) => Err(not_an_assignment(text, key)),
    }
}

fn value(loader: &mut Loader<'_>, key: Span, start: usize) -> Result<usize> {
    let text = loader.text;
    let (written, end) = match text.get(start) {
        Some(b'\'') => {
            let (unquoted, end) = between_quotes(text, start)?;
            loader.value = unquoted;
            return loader.set_built(key).map(|()| end);
        }
        Some(b'"') => {
            let (unquoted, end) = between_quotes(text, start)?;
            loader.note_quoted(Span::new(start, end));
            (unescape(&unquoted), end)
        }
        _ => {
            let end = line_end(text, start);
            // Only a space begins a comment, and not the one in `KEY= #text`.
            let comment = memmem::find(&text[start..end], b" #").map_or(end, |len| start + len);
            (text[trim_end(text, Span::new(start, comment)).range()].to_vec(), end)
        }
    };
    let dollar = memchr(b'$', &text[start..end]).map_or(start, |len| start + len);
    interpolate(loader, &written, dollar).map_err(|error| error.at(dollar..dollar + 1))?;
    loader.set_built(key).map(|()| end)
}

/// The text after the quote at `open`, and the offset after the closing one. In both kinds of
/// quotes a backslash protects that quote.
fn between_quotes(text: &[u8], open: usize) -> Result<(Vec<u8>, usize)> {
    let quote = text[open];
    let mut inside = Vec::new();
    let mut rest = &text[open + 1..];
    loop {
        let len = memchr2(quote, b'\\', rest).ok_or_else(|| never_closed(text, open))?;
        inside.extend_from_slice(&rest[..len]);
        match rest[len..] {
            [b'\\'] => return Err(never_closed(text, open)),
            [b'\\', escaped, ..] if escaped == quote => inside.push(quote),
            [b'\\', other, ..] => inside.extend([b'\\', other]),
            _ => return Ok((inside, text.len() - rest.len() + len + 1)),
        }
        rest = &rest[len + 2..];
    }
}

/// Decodes the escapes of double quotes. That comes first, so `\0044A` is a reference to `A`.
fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    while let Some(at) = memchr(b'\\', text) {
        plain.extend_from_slice(&text[..at]);
        let escape = text.get(at + 1).copied();
        text = text.get(at + 2..).unwrap_or_default();
        match escape {
            Some(b'$') => plain.extend(b"$$"),
            Some(b'0') => match octal(text) {
                Some(code) => {
                    plain.extend(char::from(code).encode_utf8(&mut [0; 2]).as_bytes());
                    text = &text[3..];
                }
                // The zero is lost: `\01` gives `\1`.
                None => plain.push(b'\\'),
            },
            _ => match b"abfnrtv\\".iter().position(|&letter| Some(letter) == escape) {
                Some(index) => plain.push(b"\x07\x08\x0c\n\r\t\x0b\\"[index]),
                None => plain.extend([b'\\'].into_iter().chain(escape)),
            },
        }
    }
    plain.extend_from_slice(text);
    plain
}

/// The byte that the first three digits of `text` spell.
fn octal(text: &[u8]) -> Option<u8> {
    let digits = text.get(..3).filter(|digits| digits.iter().all(u8::is_ascii_digit))?;
    u8::from_str_radix(std::str::from_utf8(digits).ok()?, 8).ok()
}

/// Appends `text` to the value, with its references replaced. Warnings point at `place`.
fn interpolate(loader: &mut Loader<'_>, mut text: &[u8], place: usize) -> Result<()> {
    while let Some(at) = memchr(b'$', text) {
        loader.value.extend_from_slice(&text[..at]);
        text = &text[at + 1..];
        let len = match (text.first(), name_len(text)) {
            (Some(b'{'), _) => braced(loader, text, place)?,
            (next, 0) => {
                loader.value.push(b'$');
                usize::from(next == Some(&b'$'))
            }
            (_, len) => push_or_warn(loader, &text[..len], place).map(|()| len)?,
        };
        text = &text[len..];
    }
    loader.value.extend_from_slice(text);
    Ok(())
}

fn push_or_warn(loader: &mut Loader<'_>, name: &[u8], place: usize) -> Result<()> {
    if !loader.push_variable(&String::from_utf8_lossy(name))? {
        let message = "this value names a variable that is not set, which gives nothing";
        loader.warn(place, message, "set it, or write $$ for a plain $");
    }
    Ok(())
}

/// Appends what the `{…}` at the start of `text` stands for, and gives its length.
fn braced(loader: &mut Loader<'_>, text: &[u8], place: usize) -> Result<usize> {
    let name = &text[1..1 + name_len(&text[1..])];
    let (is_empty_missing, sign, start) = match text[1 + name.len()..] {
        _ if name.is_empty() => return Err(invalid()),
        [b'}', ..] => return push_or_warn(loader, name, place).map(|()| name.len() + 2),
        [b':', sign @ (b'-' | b'+' | b'?'), ..] => (true, sign, name.len() + 3),
        [sign @ (b'-' | b'+' | b'?'), ..] => (false, sign, name.len() + 2),
        _ => return Err(invalid()),
    };
    let (end, scanned) = closing_brace(text).ok_or_else(invalid)?;
    loader.budget.spend(Limit::Work, scanned)?;
    let name = String::from_utf8_lossy(name);
    let has_value =
        loader.text_of(&name)?.is_some_and(|text| !is_empty_missing || !text.is_empty());
    match (sign, has_value) {
        (b'-' | b'?', true) => _ = loader.push_variable(&name)?,
        (b'+', false) => {}
        _ => {
            let operand_start = loader.value.len();
            loader.budget.enter()?;
            interpolate(loader, &text[start..end], place)?;
            loader.budget.leave();
            if sign == b'?' {
                return Err(required(&name, &loader.value[operand_start..]));
            }
        }
    }
    Ok(end + 1)
}

/// The `}` that pairs with the `{` at the start of `text`, or else the last one on the line, and
/// how far it was looked for. Compose does not look at the byte after a `{`, so `{}` does not pair.
fn closing_brace(text: &[u8]) -> Option<(usize, usize)> {
    let mut open = 0_usize;
    let mut at = 0;
    while at < text.len() && text[at] != b'\n' {
        match text[at] {
            b'}' if open == 1 => return Some((at, at)),
            b'}' => open -= 1,
            b'{' => {
                open += 1;
                at += usize::from(text.get(at + 1).is_some_and(|&next| next != b'\n'));
            }
            _ => {}
        }
        at += 1;
    }
    Some((memrchr(b'}', &text[..at])?, at))
}

fn invalid() -> Error {
    Error::new(ErrorKind::Syntax, "this value has a ${ that Compose cannot read")
        .with_help("Compose knows ${NAME} and the operators :- - :+ + :? ?; write $$ for a plain $")
}

fn required(name: &str, reason: &[u8]) -> Error {
    let message = match reason {
        [] => format!("{name} has no value"),
        _ => format!("{name}: {}", String::from_utf8_lossy(reason)),
    };
    Error::new(ErrorKind::Unset, message).with_help(format!("give {name} a value"))
}
