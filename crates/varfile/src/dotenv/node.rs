//! The dialect of Node.js programs: what `expand(config())` gives, with the packages dotenv 16 and
//! dotenv-expand 12. A test holds it to them.
//!
//! Unlike the other dialects it has two rounds. All lines are read first, so a reference may name a
//! later key. Then each value is rewritten until it has no reference left, so what a reference
//! brings in is expanded too.

use std::collections::HashSet;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr2, memmem};
use shword_word::{Limit, Result, Span, is_name_byte, name_len};

use super::EnvFile;
use super::blanks::skip;
use super::lines::line_end;
use super::loader::Loader;

/// What one step of rewriting takes, in bytes and in work, beside the value's length.
const COST_PER_REFERENCE: usize = 500;

pub(super) fn read(loader: &mut Loader<'_>) -> Result<()> {
    let text = loader.text;
    let mut written = EnvFile::new(text, 0);
    let mut at = skip(text, 0, is_space);
    while at < text.len() {
        let line = key_and_value(text, after_export(text, at)).or_else(|| key_and_value(text, at));
        if let Some((key, value)) = line {
            if is_quote(text[value.range()].first()) && !is_in_quotes(&text[value.range()]) {
                let help =
                    "end the value with the same quote, or put another kind around all of it";
                loader.warn(value.start, "this quote stays in the value", help);
            }
            loader.pay_for_key(key)?;
            loader.note_quoted(value);
            written.set(key, value);
            at = value.end;
        } else if text[at] != b'#' {
            let help = "write KEY=value, or begin the line with #";
            loader.warn(at, "this line sets no key, so it is passed over", help);
        }
        at = skip(text, line_end(text, at), is_space);
    }
    written.spans().try_for_each(|(key, value)| {
        let dollar = memchr(b'$', &text[value.range()]).map_or(key.start, |len| value.start + len);
        let mut round = Round { loader, written: &written, dollar };
        round.set(key, &text[value.range()]).map_err(|error| error.at(dollar..dollar + 1))
    })
}

/// White space as JavaScript has it, newlines included.
fn is_space(character: char) -> bool {
    character.is_whitespace() && character != '\u{85}' || character == '\u{feff}'
}

fn is_quote(byte: Option<&u8>) -> bool {
    matches!(byte, Some(b'\'' | b'"' | b'`'))
}

fn is_in_quotes(value: &[u8]) -> bool {
    value.len() > 1 && is_quote(value.first()) && value.first() == value.last()
}

fn after_export(text: &[u8], at: usize) -> usize {
    let end = at + "export".len();
    let next = if text[at..].starts_with(b"export") { skip(text, end, is_space) } else { end };
    if next > end { next } else { at }
}

/// The `KEY=value` or `KEY: value` at `start`. The value has its quotes, and no space around it.
fn key_and_value(text: &[u8], start: usize) -> Option<(Span, Span)> {
    let is_in_key = |byte: &&u8| is_name_byte(**byte) || b".-".contains(byte);
    let key = Span::new(start, start + text[start..].iter().take_while(is_in_key).count());
    let sign = skip(text, key.end, is_space);
    let start = match text.get(sign)? {
        _ if key.start == key.end => return None,
        b'=' => sign + 1,
        // The space after a colon may be the newline, and then the next line is the value.
        b':' if sign == key.end && text.get(sign + 1) == Some(&b'\n') => sign + 2,
        b':' if sign == key.end && skip(text, sign + 1, is_space) > sign + 1 => sign + 1,
        _ => return None,
    };
    Some((key, quoted(text, skip(text, start, is_space)).unwrap_or_else(|| unquoted(text, start))))
}

/// The quoted value at `open`, after which its line may have only a comment. A quote behind a
/// backslash ends it only if no later one does: `"a\"b"` goes on, and `"C:\"` is complete.
fn quoted(text: &[u8], open: usize) -> Option<Span> {
    let quote = *text.get(open).filter(|&byte| is_quote(Some(byte)))?;
    let mut value = None;
    for close in memchr_iter(quote, &text[open + 1..]).map(|len| open + 1 + len) {
        let next = skip(text, close + 1, |next| is_space(next) && next != '\n');
        if matches!(text.get(next), None | Some(b'\n' | b'#')) {
            value = Some(Span::new(open, close + 1));
        }
        if text[close - 1] != b'\\' {
            break;
        }
    }
    value
}

/// Any `#` ends such a value, so `http://h/#top` loses its end.
fn unquoted(text: &[u8], start: usize) -> Span {
    let end = memchr2(b'#', b'\n', &text[start..]).map_or(text.len(), |len| start + len);
    let start = skip(&text[..end], start, is_space);
    let last = text[start..end].utf8_chunks().last().filter(|it| it.invalid().is_empty());
    let last = last.map_or("", |it| it.valid());
    Span::new(start, end - (last.len() - last.trim_end_matches(is_space).len()))
}

/// The only escapes are `\n` and `\r`, in a value that begins with a double quote.
fn without_quotes(value: &[u8]) -> Vec<u8> {
    let inside = if is_in_quotes(value) { &value[1..value.len() - 1] } else { value };
    match value.first() {
        Some(b'"') => replace(&replace(inside, br"\n", b"\n"), br"\r", b"\r"),
        _ => inside.to_vec(),
    }
}

fn replace(text: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    split(text, old).join(new)
}

fn split<'t>(mut text: &'t [u8], separator: &[u8]) -> Vec<&'t [u8]> {
    let mut parts = Vec::new();
    while let Some(at) = memmem::find(text, separator) {
        parts.push(&text[..at]);
        text = &text[at + separator.len()..];
    }
    parts.push(text);
    parts
}

/// The expansion of one value.
struct Round<'r, 'l> {
    loader: &'r mut Loader<'l>,
    /// The values as they are written. References see these, and not their results.
    written: &'r EnvFile,
    /// Where warnings point.
    dollar: usize,
}

impl Round<'_, '_> {
    fn set(&mut self, key: Span, written: &[u8]) -> Result<()> {
        let own = without_quotes(written);
        // An empty variable of the environment does not win.
        let winner = self.look_up(&self.loader.text[key.range()])?;
        let value = if winner.is_empty() || winner == own { self.expand(own)? } else { winner };
        self.loader.set_for_good(key, &replace(&value, br"\$", b"$"))
    }

    /// The text of `name`, which is empty if it is unset.
    fn look_up(&mut self, name: &[u8]) -> Result<Vec<u8>> {
        let name = String::from_utf8_lossy(name);
        let text = match self.written.value(&name) {
            Some(own) if !self.loader.is_overruled(&name) => without_quotes(own),
            _ => self.loader.text_of(&name)?.unwrap_or_default().into_owned(),
        };
        self.loader.budget.spend(Limit::Bytes, text.len()).map(|()| text)
    }

    fn expand(&mut self, mut value: Vec<u8>) -> Result<Vec<u8>> {
        // With these, `A=$A` gives nothing and does not go round for ever.
        let mut earlier_forms = HashSet::new();
        while let Some((whole, inside)) = first_reference(&value) {
            // With `B=x$B`, the packages never finish `A=$B`. Here a limit ends that.
            self.loader.budget.spend(Limit::Bytes, value.len() + COST_PER_REFERENCE)?;
            self.loader.budget.spend(Limit::Work, 8 * value.len() + COST_PER_REFERENCE)?;
            earlier_forms.insert(value.clone());
            let (name, sign, operand) = parts_of(&value[inside]);
            let found = self.look_up(name)?;
            if sign.is_none() && found.is_empty() {
                let message = "this value names a variable that has no value, which gives nothing";
                self.loader.warn(self.dollar, message, "set it, or write \\$ for a plain $");
            }
            let result = match (sign, found.is_empty()) {
                (Some(b'+'), true) => b"",
                (Some(b'+'), false) => operand,
                (_, false) if !earlier_forms.contains(&found) => &found,
                _ => operand,
            };
            let finished = self.loader.file.find(name).map(<[u8]>::to_vec);
            value = self.spliced(&value, &value[whole], result)?;
            if finished.is_some_and(|it| it == value) {
                break;
            }
        }
        Ok(value)
    }

    /// `value` with `new` for the first `old`, as JavaScript's `replace` makes it. That gives a
    /// meaning to `$$`, `$&`, `` $` `` and `$'` in `new`, so a reference to `pa$$` gives `pa$`.
    fn spliced(&mut self, value: &[u8], old: &[u8], mut new: &[u8]) -> Result<Vec<u8>> {
        let (before, rest) = value.split_at(memmem::find(value, old).unwrap_or_default());
        let after = &rest[old.len()..];
        let mut spliced = before.to_vec();
        loop {
            let (part, len) = match new {
                [] => return Ok([&spliced, after].concat()),
                [b'$', b'$', ..] => (&new[..1], 2),
                [b'$', b'&', ..] => (old, 2),
                [b'$', b'`', ..] => (before, 2),
                [b'$', b'\'', ..] => (after, 2),
                _ => (&new[..1], 1),
            };
            self.loader.budget.spend(Limit::Bytes, part.len())?;
            spliced.extend_from_slice(part);
            new = &new[len..];
        }
    }
}

/// The first `$NAME` or `${…}` that no backslash precedes and that has no brace inside: all of it,
/// and what is inside.
fn first_reference(value: &[u8]) -> Option<(Range<usize>, Range<usize>)> {
    memchr_iter(b'$', value).filter(|&at| !value[..at].ends_with(b"\\")).find_map(|at| {
        let Some(inside) = value[at + 1..].strip_prefix(b"{") else {
            let end = at + 1 + name_len(&value[at + 1..]);
            return (end > at + 1).then_some((at..end, at + 1..end));
        };
        let len = memchr2(b'{', b'}', inside).filter(|&len| len > 0 && inside[len] == b'}')?;
        Some((at..at + len + 3, at + 2..at + len + 2))
    })
}

/// The name, the `-` or `+`, and the operand. A colon before the sign changes nothing.
fn parts_of(inside: &[u8]) -> (&[u8], Option<u8>, &[u8]) {
    match (memchr2(b'-', b'+', inside), memmem::find(inside, b"null")) {
        (Some(at), _) => {
            let name = &inside[..at];
            (name.strip_suffix(b":").unwrap_or(name), Some(inside[at]), &inside[at + 1..])
        }
        // With no sign the package cuts at the word `null`, so `$nullable` gives `able`.
        (None, Some(at)) => (&inside[..at], None, &inside[at + "null".len()..]),
        (None, None) => (inside, None, b""),
    }
}
