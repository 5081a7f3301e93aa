//! From a file as it was saved to text with plain line ends and no byte-order mark.

use std::borrow::Cow;

use memchr::{memchr, memchr_iter, memchr2};
use shword_word::ErrorKind;

use crate::Error;

type Unit = fn([u8; 2]) -> u16;

pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Error::new(bad_encoding("the file is in UTF-32")));
        }
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes)?,
        [0xef, 0xbb, 0xbf, rest @ ..] => Cow::Borrowed(rest),
        // A name, a comment and a blank all begin in ASCII, so the first unit gives the order.
        [1..=0x7f, 0, ..] => from_utf16(bytes, u16::from_le_bytes)?,
        [0, 1..=0x7f, ..] => from_utf16(bytes, u16::from_be_bytes)?,
        _ => Cow::Borrowed(bytes),
    };
    if memchr2(b'\r', 0, &text).is_none() {
        return Ok(text);
    }
    let text = with_plain_line_ends(text);
    match memchr(0, &text) {
        Some(at) => {
            let cause = bad_encoding("the file has a NUL byte, so it is binary or in UTF-32");
            Err(Error::in_text(cause.at(at..at + 1), &text))
        }
        None => Ok(text),
    }
}

fn from_utf16(bytes: &[u8], unit: Unit) -> Result<Cow<'static, [u8]>, Error> {
    let pairs = bytes.chunks_exact(2);
    let odd = pairs.remainder();
    let mut text = String::new();
    let characters = char::decode_utf16(pairs.map(|pair| unit([pair[0], pair[1]])));
    let decoded = characters.into_iter().try_for_each(|c| c.map(|c| text.push(c)));
    if decoded.is_err() || !odd.is_empty() {
        let cause = bad_encoding("the file begins as UTF-16, but is damaged here");
        return Err(Error::in_text(cause.at(text.len()..text.len()), text.as_bytes()));
    }
    Ok(Cow::Owned(text.into_bytes()))
}

/// `text` without the CRs at the ends of its lines. In a text with no LF, each CR is a line end.
fn with_plain_line_ends(text: Cow<'_, [u8]>) -> Cow<'_, [u8]> {
    if memchr(b'\r', &text).is_none() {
        return text;
    }
    let line_end = if memchr(b'\n', &text).is_some() { b'\n' } else { b'\r' };
    let mut plain = Vec::with_capacity(text.len() + 1);
    let mut start = 0;
    for end in memchr_iter(line_end, &text).chain([text.len()]) {
        let returns = text[start..end].iter().rev().take_while(|&&byte| byte == b'\r').count();
        plain.extend_from_slice(&text[start..end - returns]);
        plain.push(b'\n');
        start = end + 1;
    }
    plain.pop();
    Cow::Owned(plain)
}

fn bad_encoding(message: &'static str) -> shword_word::Error {
    shword_word::Error::new(ErrorKind::Encoding, message).with_help("save it as text in UTF-8")
}
