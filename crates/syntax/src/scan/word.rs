//! The end of a word, and the reading of text that is all one word.

use shword_word::Result;

use super::{Construct, Enclosure, Scanner};
use crate::bytes::ByteSet;
use crate::raw::Edit;

/// Whether `@(` and its kin open a group that belongs to the word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Groups {
    Allowed,
    Refused,
    /// After `=~`, where every `(` opens a group and `|` is part of the word.
    OfRegex,
}

/// What blanks and operators do in the subscript of an assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blanks {
    /// `a[1 + 1]=x` is one word.
    Inside,
    /// `declare a[1 + 1]=x` has three arguments.
    EndTheWord,
}

/// The signs that make a pattern group of the `(` after them.
const GROUP_SIGNS: &[u8] = b"?*+@!";

impl Scanner<'_> {
    /// The offset of the first blank or operator from `start` on that is not quoted, or the end.
    #[inline]
    pub(crate) fn word_end(&mut self, start: usize, groups: Groups) -> Result<usize> {
        let end = self.skip_word(start, groups);
        self.reported(Construct::Word, start, end)
    }

    fn skip_word(&mut self, start: usize, groups: Groups) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b" \t\n;|&<>()\\'\"`$");
        let mut at = start;
        loop {
            let stop = self.advance(&STOPS, at)?;
            at = match self.byte(stop) {
                Some(b'(')
                    if groups == Groups::Allowed
                        && stop > at
                        && GROUP_SIGNS.contains(&self.text[stop - 1]) =>
                {
                    self.group_end(stop - 1..stop + 1)? + 1
                }
                Some(b'(') if groups == Groups::OfRegex => self.group_end(stop..stop + 1)? + 1,
                Some(b'|') if groups == Groups::OfRegex => stop + 1,
                Some(b'<' | b'>' | b'\\' | b'\'' | b'"' | b'`' | b'$') => {
                    match self.skip_in_word(stop)? {
                        Some(next) => next,
                        None => return Ok(stop),
                    }
                }
                _ => return Ok(stop),
            };
        }
    }

    /// Whether a `(` after `text` is part of the same word of a command.
    pub(crate) fn opens_group(&self, text: &[u8]) -> bool {
        self.groups == Groups::Allowed && text.last().is_some_and(|it| GROUP_SIGNS.contains(it))
    }

    /// The `]` of a subscript in a word of a command, or the end of the word if that comes first.
    pub(crate) fn subscript_in_word_end(&mut self, start: usize, blanks: Blanks) -> Result<usize> {
        let end = self.skip_subscript(start, blanks);
        self.reported(Construct::Arithmetic, start, end)
    }

    fn skip_subscript(&mut self, start: usize, blanks: Blanks) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"[] \t\n;|&<>()\\'\"`$");
        let (mut at, mut open) = (start, 0_usize);
        loop {
            at = self.advance(&STOPS, at)?;
            let next = match self.byte(at) {
                None if blanks == Blanks::Inside => {
                    return Err(self.unclosed(start - 1..start, "]"));
                }
                Some(b']') if open == 0 => return Ok(at),
                Some(bracket @ (b'[' | b']')) => {
                    open = if bracket == b'[' { open + 1 } else { open - 1 };
                    Some(at + 1)
                }
                Some(b'<' | b'>' | b'\\' | b'\'' | b'"' | b'`' | b'$') => self.skip_in_word(at)?,
                _ => None,
            };
            at = match next {
                Some(next) => next,
                None if blanks == Blanks::Inside => at + 1,
                None => return Ok(at),
            };
        }
    }

    /// Reads all of the text as one word, in which blanks and operators are plain.
    pub(crate) fn read_whole(&mut self) -> Result<()> {
        const STOPS: ByteSet = ByteSet::new(b"<>\\'\"`$");
        let mut at = self.advance(&STOPS, 0)?;
        while at < self.text.len() {
            let next = self.skip_in_word(at)?.unwrap_or(at + 1);
            at = self.advance(&STOPS, next)?;
        }
        Ok(())
    }

    /// Reads all of the text as the body of a here-document.
    pub(crate) fn read_here_doc(&mut self) -> Result<()> {
        const STOPS: ByteSet = ByteSet::new(b"\\`$");
        let mut at = self.advance(&STOPS, 0)?;
        while at < self.text.len() {
            let next = match self.text[at] {
                b'$' => self.skip_dollar(at, Enclosure::Double)?,
                b'`' if at + 1 == self.text.len() => break,
                _ => self.skip_quote(at)?,
            };
            at = self.advance(&STOPS, next)?;
        }
        Ok(())
    }

    /// Skips the quote or substitution at `at`. A `<` or `>` may turn out to open none.
    fn skip_in_word(&mut self, at: usize) -> Result<Option<usize>> {
        match self.text[at] {
            b'<' | b'>' => self.skip_process(at),
            b'$' => match self.skip_dollar_quote(at, Enclosure::Bare)? {
                None => self.skip_dollar(at, Enclosure::Bare).map(Some),
                end => Ok(end),
            },
            b'\\' if at + 1 == self.text.len() => {
                self.edit(Edit { range: at..at + 1, replacement: br"\\".to_vec() });
                Ok(Some(at + 1))
            }
            _ => self.skip_quote(at).map(Some),
        }
    }

    /// The offset of the next word or operator, past blanks, newlines and comments.
    pub(crate) fn skip_blanks(&self, mut at: usize) -> usize {
        loop {
            at = self.skip_blanks_in_line(at);
            if self.byte(at) != Some(b'\n') {
                return at;
            }
            at += 1;
        }
    }

    /// The same, but a newline is not passed.
    #[inline]
    pub(crate) fn skip_blanks_in_line(&self, mut at: usize) -> usize {
        loop {
            match self.text.get(at..).unwrap_or_default() {
                [b' ' | b'\t', ..] => at += 1,
                [b'\\', b'\n', ..] => at += 2,
                [b'#', ..] => at = self.line_end(at),
                _ => return at,
            }
        }
    }

    pub(crate) fn line_end(&self, start: usize) -> usize {
        memchr::memchr(b'\n', &self.text[start..]).map_or(self.text.len(), |len| start + len)
    }
}
