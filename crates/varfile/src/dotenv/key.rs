//! What stands before the `=`.

use shword_word::{Error, ErrorKind, Result, Span, is_name_byte};

use super::blanks::{first_char, skip_blanks};

/// The key at `start`, past any `export`. It may be empty.
#[inline]
pub(super) fn key_at(text: &[u8], start: usize) -> Span {
    let first = Span::new(start, key_end(text, start));
    if text[first.range()] != *b"export" {
        return first;
    }
    let next = skip_blanks(text, first.end);
    let second = Span::new(next, key_end(text, next));
    if second.end > next { second } else { first }
}

/// The end of a key such as `DB_HOST`, `log.level`, `my-key`, `Logging:Level` or `hosts[0]`.
#[inline]
pub(super) fn key_end(text: &[u8], start: usize) -> usize {
    let name_len = text[start..].iter().position(|&byte| !is_name_byte(byte));
    let end = name_len.map_or(text.len(), |len| start + len);
    if text.get(end) == Some(&b'=') { end } else { uncommon_key_end(text, start, end) }
}

fn uncommon_key_end(text: &[u8], start: usize, mut end: usize) -> usize {
    while let Some(next) = first_char(&text[end..]) {
        let is_inner = end > start && ":/@[]".contains(next);
        if !(next.is_alphanumeric() || "_.-".contains(next) || is_inner) {
            break;
        }
        end += next.len_utf8();
    }
    // The colons of `KEY: value` and `KEY:=value` are no part of the key.
    end - text[start..end].iter().rev().take_while(|&&byte| byte == b':').count()
}

/// Checks a key that has no `=`. `TOKEN` takes the environment's value, but `host:5432` is a fault.
pub(super) fn check_bare(text: &[u8], key: Span) -> Result<()> {
    match text[key.range()].iter().position(|byte| b":/@[".contains(byte)) {
        Some(len) => Err(not_an_assignment(text, Span::new(key.start, key.start + len))),
        None => Ok(()),
    }
}

/// The error for a line on which no `=` follows `key`.
#[cold]
pub(super) fn not_an_assignment(text: &[u8], key: Span) -> Error {
    let at = skip_blanks(text, key.end);
    let has_key = key.end > key.start;
    let (message, help) = match text[at..] {
        [b'=', ..] => ("this line has no key", "write KEY=value, or begin a comment with #"),
        [b';', ..] | [b'/', b'/', ..] if !has_key => {
            ("this is not how a comment begins", "begin it with #")
        }
        [b'[', ..] if !has_key => {
            ("a .env file has no sections", "begin the line with #, to make it a comment")
        }
        [b':' | b'+' | b'?', b'=', ..] => {
            ("a .env file assigns only with =", "write KEY=value, or KEY=${KEY}more to append")
        }
        [b':', ..] if has_key => (
            "a colon does not assign a value",
            "write KEY=value, or read the file with `--env-dialect compose`",
        ),
        _ if matches!(
            &text[key.range()],
            b"source" | b"." | b"if" | b"for" | b"case" | b"unset"
        ) =>
        {
            ("this line is shell code", "remove it, or read a shell script with `--vars`")
        }
        _ if has_key && at > key.end => (
            "a key cannot have a blank in it",
            "write KEY=value, put quotes around a value of several lines, or begin a comment with #",
        ),
        [0x80..=0xff, ..] => (
            "a key cannot have this character, which may be invisible or not UTF-8",
            "type the line again as KEY=value, and save the file in UTF-8",
        ),
        _ => (
            "a key cannot have this character",
            "write KEY=value, put quotes around a value of several lines, or begin a comment with #",
        ),
    };
    Error::new(ErrorKind::Syntax, message).with_help(help).at(at..at + 1)
}
