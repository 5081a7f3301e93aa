//! The end of a `${…}` in a file that was not written for a shell.
//!
//! Bash pairs the apostrophe of `${A:-it's}` with the next one, however many lines further down
//! that is. Here such a quote is text, and is rewritten so that the parser sees it as text too.

use std::ops::Range;

use memchr::{memchr, memchr2, memchr3};
use shword_word::{Budget, ErrorKind, Result, Settings, is_name_byte};

use super::{Enclosure, Pass, Scanner};
use crate::bytes::ByteSet;
use crate::raw::{Edit, RawWord};

const STOPS: ByteSet = ByteSet::new(b"}\\'\"`$<>");

/// Reads the `${…}` that `text` starts with, to be parsed as [`HereDoc`](crate::Grammar::HereDoc).
///
/// In a default, an alternative or a message, an apostrophe inside a word is text. So is a quote or
/// backtick that neither opens the operand nor is closed on its own line. If the word comes back
/// [as written](RawWord::as_written), the text after it had no bearing on it.
///
/// ```
/// use shword_syntax::read_in_prose;
/// use shword_word::{Budget, Settings};
///
/// let text = b"${A:-it's} and ${B:-it's not}";
/// let word = read_in_prose(text, &Settings::new(), &mut Budget::default())?;
/// assert_eq!(word.span().range(), 0..10);
/// # Ok::<(), shword_word::Error>(())
/// ```
///
/// # Errors
///
/// A syntax error if the `${` or a quote in it is never closed, or a limit of `budget`.
pub fn read_in_prose<'a>(
    text: &'a [u8],
    settings: &Settings,
    budget: &mut Budget,
) -> Result<RawWord<'a>> {
    if !text.starts_with(b"${") {
        return Ok(RawWord::new(text, 0..0, &[]));
    }
    let first_stop = STOPS.find(text, 2);
    if text.get(first_stop) == Some(&b'}') {
        return Ok(RawWord::new(text, 0..first_stop + 1, &[]));
    }
    let mut read = |text: &'a [u8], pairs| {
        let mut scanner = Scanner::new(text, settings, budget, Pass::ReadHereDoc);
        let end = scanner.skip_in_prose(0, pairs)?;
        Ok(RawWord::new(text, 0..end, &scanner.edits))
    };
    let first_line = &text[..memchr(b'\n', text).unwrap_or(text.len())];
    let on_one_line: Result<_> = read(first_line, Pairs::Any);
    match on_one_line {
        Err(error) if error.kind() == ErrorKind::Syntax => read(text, Pairs::Plausible),
        read => read,
    }
}

/// Which pairs of quotes may hide a `}`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pairs {
    /// Any pair, since the reference is looked for on one line and no line can be lost.
    Any,
    /// Only a pair that stands around whole words. In `"${SIZE:-5"}",` the inch sign would
    /// otherwise pair with the quote after the `}`.
    Plausible,
}

impl Scanner<'_> {
    /// Skips the `${…}` at `at`.
    fn skip_in_prose(&mut self, at: usize, pairs: Pairs) -> Result<usize> {
        let known_edits = self.edits.len();
        let Some(operand) = self.test_operand_start(at + 2)? else {
            self.edits.truncate(known_edits);
            return self.skip_as_shell(at, |scanner| scanner.skip_dollar(at, Enclosure::Double));
        };
        self.nested(at..at + 2, |scanner| {
            scanner.in_pass(Pass::ReadHereDocWord, |scanner| {
                let end = scanner.prose_end(operand, b'}', pairs)?;
                end.map(|end| end + 1).ok_or_else(|| scanner.unclosed(at..at + 2, "}"))
            })
        })
    }

    /// Where the operand begins, if a name and one of `-`, `=`, `?` and `+` stand at `start`.
    fn test_operand_start(&mut self, start: usize) -> Result<Option<usize>> {
        let mut at = start + usize::from(self.byte(start) == Some(b'!'));
        at += self.text[at..].iter().take_while(|&&byte| is_name_byte(byte)).count();
        if self.byte(at) == Some(b'[') {
            // `${a[$i}` ends at its `}`, whether or not a `]` follows somewhere.
            let end = self.subscript_end(at + 1)?.filter(|&end| !ends_braces(&self.text[at..end]));
            let Some(end) = end else { return Ok(None) };
            at = end + 1;
        }
        at += usize::from(self.byte(at) == Some(b':'));
        Ok(matches!(self.byte(at), Some(b'-' | b'=' | b'?' | b'+')).then_some(at + 1))
    }

    /// The `closer` of an operand, or of double quotes inside one, whose text begins at `start`.
    fn prose_end(&mut self, start: usize, closer: u8, pairs: Pairs) -> Result<Option<usize>> {
        let is_in_quotes = closer == b'"';
        let mut next = start;
        loop {
            let at = self.advance(&STOPS, next)?;
            next = match self.text[at..] {
                [] => return Ok(None),
                [byte, ..] if byte == closer => return Ok(Some(at)),
                [b'\\', ..] => self.skip_backslash(at),
                [b'$', b'{', ..] => self.skip_in_prose(at, pairs)?,
                [b'\'' | b'<' | b'>', ..] if is_in_quotes => at + 1,
                [b'$' | b'<' | b'>', b'(', ..] => {
                    self.skip_as_shell(at, |scanner| Ok(scanner.substitution_end(at + 2)? + 1))?
                }
                [b'\'' | b'"' | b'`', ..] => {
                    self.skip_prose_quote(at, at == start && !is_in_quotes, pairs)?
                }
                _ => at + 1,
            };
        }
    }

    /// Skips the pair of quotes that opens at `at`, or makes text of the one that is there.
    fn skip_prose_quote(&mut self, at: usize, opens_operand: bool, pairs: Pairs) -> Result<usize> {
        let quote = self.text[at];
        let closer =
            if self.is_apostrophe(at) { None } else { self.next_quote(at, opens_operand)? };
        let is_on_own_line = |end: usize| !self.text[at..end].contains(&b'\n');
        match closer {
            // Both are text in `${A:-'tis Al's}`.
            Some(end) if self.is_apostrophe(end) && is_on_own_line(end) => {}
            Some(end) if pairs == Pairs::Any || self.is_plausible_pair(at..end) => {
                return self.skip_prose_pair(at, pairs);
            }
            _ if opens_operand => return Err(self.unclosed_quote(at)),
            _ => {}
        }
        // Between double quotes, an apostrophe is text to the parser and gains no backslash.
        let replacement = if quote == b'\'' { br#""'""#.to_vec() } else { vec![b'\\', quote] };
        self.edit(Edit { range: at..at + 1, replacement });
        Ok(at + 1)
    }

    fn skip_prose_pair(&mut self, at: usize, pairs: Pairs) -> Result<usize> {
        if self.text[at] != b'"' {
            return self.skip_quote(at);
        }
        self.nested(at..at + 1, |scanner| {
            let end = scanner.prose_end(at + 1, b'"', pairs)?;
            end.map(|end| end + 1).ok_or_else(|| scanner.unclosed_quote(at))
        })
    }

    /// The next quote like the one at `at`. Only one that opens the operand may span lines.
    fn next_quote(&mut self, at: usize, may_span_lines: bool) -> Result<Option<usize>> {
        const QUOTES: ByteSet = ByteSet::new(b"'\"`\\\n");
        let quote = self.text[at];
        let mut next = at + 1;
        loop {
            let stop = self.advance(&QUOTES, next)?;
            next = match self.byte(stop) {
                None => return Ok(None),
                Some(b'\n') if !may_span_lines => return Ok(None),
                Some(byte) if byte == quote => return Ok(Some(stop)),
                Some(b'\\') if quote != b'\'' => stop + 2,
                Some(_) => stop + 1,
            };
        }
    }

    /// Whether `at` is the middle of `it's`.
    fn is_apostrophe(&self, at: usize) -> bool {
        self.text[at] == b'\'' && self.is_letter(at - 1) && self.is_letter(at + 1)
    }

    fn is_letter(&self, at: usize) -> bool {
        self.byte(at).is_some_and(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii())
    }

    fn is_plausible_pair(&self, quotes: Range<usize>) -> bool {
        let is_around_words = !self.is_letter(quotes.start - 1) && !self.is_letter(quotes.end + 1);
        is_around_words || !has_spare_closer(&self.text[quotes])
    }

    /// Skips a pattern or a command with `skip`, by bash's rules. It is an error if it runs past
    /// the `}` on its own line and on to later lines, as `${A//'/_}` and `${A:-<(}` can.
    fn skip_as_shell(
        &mut self,
        at: usize,
        skip: impl FnOnce(&mut Self) -> Result<usize>,
    ) -> Result<usize> {
        let end = skip(self)?;
        let inside = &self.text[at + 2..end];
        let first_line = &inside[..memchr(b'\n', inside).unwrap_or(0)];
        let is_command =
            matches!(self.text[at + 1..], [b'(', ..] | [b'{', b' ' | b'\t' | b'|', ..]);
        match memchr3(b'\'', b'"', b'`', first_line) {
            Some(quote) if has_spare_closer(&first_line[quote..]) && is_odd(first_line, quote) => {
                Err(self.unclosed_quote(at + 2 + quote))
            }
            _ if is_command && has_spare_closer(first_line) => {
                Err(self.unclosed(at..at + 2, if self.text[at + 1] == b'(' { ")" } else { "; }" }))
            }
            _ => Ok(end),
        }
    }

    fn unclosed_quote(&self, at: usize) -> shword_word::Error {
        self.unclosed(at..at + 1, &char::from(self.text[at]).to_string())
    }
}

/// Whether `text` has a `}` that closes no `{` of its own.
fn has_spare_closer(mut text: &[u8]) -> bool {
    let mut open = 0_usize;
    while let Some(at) = memchr2(b'{', b'}', text) {
        match (text[at], open) {
            (b'}', 0) => return true,
            (b'}', _) => open -= 1,
            _ => open += 1,
        }
        text = &text[at + 1..];
    }
    false
}

/// Whether `subscript` has more `}` than `${`, so that one of them may end the reference around it.
fn ends_braces(subscript: &[u8]) -> bool {
    memchr::memchr_iter(b'}', subscript).count()
        > memchr::memmem::find_iter(subscript, b"${").count()
}

/// Whether `line` has an odd number of the quote that stands at `at`.
fn is_odd(line: &[u8], at: usize) -> bool {
    memchr::memchr_iter(line[at], line).count() % 2 == 1
}
