//! The escapes of `$'…'`.

use shword_word::Encoding;

/// The escapes that are one letter, and the bytes that they stand for.
pub(crate) const LETTER_ESCAPES: [(u8, u8); 9] = [
    (b'a', 0x07),
    (b'b', 0x08),
    (b'E', 0x1b),
    (b'e', 0x1b),
    (b'f', 0x0c),
    (b'n', b'\n'),
    (b'r', b'\r'),
    (b't', b'\t'),
    (b'v', 0x0b),
];

/// What the inside of `$'…'` stands for. As in bash, an escape for NUL ends the text.
pub fn decode_ansi_c(mut text: &[u8], encoding: Encoding) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    while let Some(backslash) = memchr::memchr(b'\\', text) {
        out.extend_from_slice(&text[..backslash]);
        text = &text[backslash + 1..];
        match read_escape(&mut text) {
            Escape::Byte(0) | Escape::CodePoint(0) => return out,
            Escape::Byte(byte) => out.push(byte),
            Escape::CodePoint(code) => push_code_point(code, encoding, &mut out),
        }
    }
    out.extend_from_slice(text);
    out
}

enum Escape {
    Byte(u8),
    CodePoint(u32),
}

/// Takes the escape that follows a backslash. If there is none, the backslash stands for itself.
fn read_escape(text: &mut &[u8]) -> Escape {
    let mut rest = text.get(1..).unwrap_or_default();
    let escape = match (text.first(), rest.first()) {
        (Some(&byte @ (b'\\' | b'\'' | b'"' | b'?')), _) => Some(Escape::Byte(byte)),
        (Some(b'0'..=b'7'), _) => {
            rest = text;
            read_number(&mut rest, 8, 3).map(|number| Escape::Byte(number as u8))
        }
        (Some(b'x'), Some(b'{')) => {
            rest = &rest[1..];
            let number = read_number(&mut rest, 16, usize::MAX).unwrap_or(0);
            rest = rest.strip_prefix(b"}").unwrap_or(rest);
            Some(Escape::Byte(number as u8))
        }
        (Some(b'x'), _) => read_number(&mut rest, 16, 2).map(|number| Escape::Byte(number as u8)),
        (Some(b'u'), _) => read_number(&mut rest, 16, 4).map(Escape::CodePoint),
        (Some(b'U'), _) => read_number(&mut rest, 16, 8).map(Escape::CodePoint),
        (Some(b'c'), Some(&key)) => {
            rest = rest.strip_prefix(br"\\").unwrap_or(&rest[1..]);
            Some(Escape::Byte(if key == b'?' { 0x7f } else { key & 0x1f }))
        }
        (Some(letter), _) => {
            LETTER_ESCAPES.iter().find(|(name, _)| name == letter).map(|&(_, b)| Escape::Byte(b))
        }
        (None, _) => None,
    };
    escape.inspect(|_| *text = rest).unwrap_or(Escape::Byte(b'\\'))
}

fn read_number(text: &mut &[u8], radix: u32, most_digits: usize) -> Option<u32> {
    let digits = text.iter().take(most_digits).map_while(|&b| char::from(b).to_digit(radix));
    let (count, number) = digits.fold((0, 0u32), |(count, number), digit| {
        (count + 1, number.wrapping_mul(radix).wrapping_add(digit))
    });
    *text = &text[count..];
    (count > 0).then_some(number)
}

/// Bash encodes any 31-bit number in the manner of UTF-8, whether Unicode has it or not.
fn push_code_point(code: u32, encoding: Encoding, out: &mut Vec<u8>) {
    match code {
        0..0x80 => out.push(code as u8),
        0x8000_0000.. => {}
        _ if encoding == Encoding::Utf8 => {
            let continuations = (code.ilog2() - 1) / 5;
            out.push((0xff80_u32 >> continuations) as u8 | (code >> (6 * continuations)) as u8);
            out.extend((0..continuations).rev().map(|n| 0x80 | (code >> (6 * n)) as u8 & 0x3f));
        }
        0x80..0x1_0000 => out.extend_from_slice(format!("\\u{code:04X}").as_bytes()),
        _ => out.extend_from_slice(format!("\\U{code:08X}").as_bytes()),
    }
}
