//! Quoting text so that it expands back to itself.

use shword_word::Locale;

use crate::ansi_c::LETTER_ESCAPES;

/// `text` as one word that expands back to it, as `${text@Q}` writes it under UTF-8.
pub fn quote(text: impl AsRef<[u8]>) -> Vec<u8> {
    let mut out = Vec::new();
    quote_in(&Locale::C_UTF8, text.as_ref(), &mut out);
    out
}

/// Appends `text` in `'…'`, or in `$'…'` if `locale` cannot print all of it.
pub fn quote_in(locale: &Locale, text: &[u8], out: &mut Vec<u8>) {
    if needs_escapes(locale, text) {
        ansi_c_quote(locale, text, out);
    } else {
        single_quote(text, out);
    }
}

/// Appends `text` in `'…'`, which every POSIX shell reads, in any locale.
pub fn single_quote(text: &[u8], out: &mut Vec<u8>) {
    if text == b"'" {
        return out.extend_from_slice(br"\'");
    }
    out.push(b'\'');
    for part in text.split_inclusive(|&byte| byte == b'\'') {
        out.extend_from_slice(part);
        if part.ends_with(b"'") {
            out.extend_from_slice(br"\''");
        }
    }
    out.push(b'\'');
}

/// Appends `text` as `declare -p` writes a value: in `"…"`, or in `$'…'` if `locale` cannot print
/// all of it.
pub fn double_quote(locale: &Locale, text: &[u8], out: &mut Vec<u8>) {
    if needs_escapes(locale, text) {
        return ansi_c_quote(locale, text, out);
    }
    out.push(b'"');
    for &byte in text {
        if matches!(byte, b'"' | b'$' | b'`' | b'\\') {
            out.push(b'\\');
        }
        out.push(byte);
    }
    out.push(b'"');
}

/// Appends `key` as `declare -p` writes the key of an array: bare, unless that would change it.
pub fn quote_key(locale: &Locale, key: &[u8], out: &mut Vec<u8>) {
    let is_special = |byte| b" \t\n'\"\\|&;()<>!{}*[?]^$`".contains(byte);
    if matches!(key, [b'~' | b'#', ..] | [b'@'])
        || key.iter().any(is_special)
        || key.windows(2).any(|pair| pair == b"=~" || pair == b":~")
        || needs_escapes(locale, key)
    {
        double_quote(locale, key, out);
    } else {
        out.extend_from_slice(key);
    }
}

fn is_printable(locale: &Locale, character: &[u8]) -> bool {
    match character {
        [byte] => (0x20..0x7f).contains(byte),
        _ => locale.encoding().first_char(character).is_some_and(|c| locale.is_printable(c)),
    }
}

/// An escape for NUL would end the text, so text with one has to stay as it is.
fn needs_escapes(locale: &Locale, text: &[u8]) -> bool {
    !locale.encoding().chars(text).all(|character| is_printable(locale, character))
        && !text.contains(&0)
}

fn ansi_c_quote(locale: &Locale, text: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(b"$'");
    for character in locale.encoding().chars(text) {
        if let Some(&(letter, _)) = LETTER_ESCAPES.iter().find(|(_, byte)| [*byte] == character) {
            out.extend_from_slice(&[b'\\', letter]);
        } else if let [byte @ (b'\\' | b'\'')] = *character {
            out.extend_from_slice(&[b'\\', byte]);
        } else if is_printable(locale, character) {
            out.extend_from_slice(character);
        } else {
            let octal = |b: &u8| [b'\\', b'0' + (b >> 6), b'0' + (b >> 3 & 7), b'0' + (b & 7)];
            out.extend(character.iter().flat_map(octal));
        }
    }
    out.push(b'\'');
}
