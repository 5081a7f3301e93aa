//! The end of `${…}`.

use std::ops::Range;

use shword_word::{Result, ShellOption};

use super::{Enclosure, Pass, Scanner, holds_commands};
use crate::bytes::ByteSet;

/// How far into `${…}` the scanner is. Inside double quotes, that decides what `'` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BracePart {
    /// At the first byte, where `#` is no operator.
    Start,
    Name,
    /// After `/`.
    Replace,
    /// After any other operator that takes a pattern.
    Pattern,
    /// Just after a `:` that follows the name.
    Colon,
    /// In the offset or the length of a substring.
    Offset,
    /// Just after any other operator.
    Operator,
    /// Further on in its operand.
    Word,
}

impl BracePart {
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Replace | Self::Pattern | Self::Offset | Self::Word, _) => self,
            (Self::Name, b':') => Self::Colon,
            (Self::Colon, b'-' | b'=' | b'?' | b'+') | (Self::Operator, b'$') => Self::Operator,
            (Self::Colon, _) => Self::Offset,
            (Self::Name, b'/') => Self::Replace,
            (Self::Name, b'#' | b'%' | b'^' | b',') => Self::Pattern,
            (_, b'#' | b'%' | b'/' | b'^' | b',' | b'~' | b':' | b'-' | b'=' | b'?' | b'+') => {
                Self::Operator
            }
            (Self::Operator, _) => Self::Word,
            _ => Self::Name,
        }
    }
}

impl Scanner<'_> {
    /// The `}` that closes `opener`, looking from `start`, which is in `part`.
    pub(crate) fn brace_end(
        &mut self,
        opener: Range<usize>,
        start: usize,
        mut part: BracePart,
        enclosure: Enclosure,
    ) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"}\\'\"`$<>[");
        let end = self.nested(opener.clone(), |scanner| {
            let mut at = start;
            loop {
                let stop = scanner.advance(&STOPS, at)?;
                let Some(byte) = scanner.byte(stop) else {
                    return Err(scanner.unclosed(opener, "}"));
                };
                if byte == b'}' {
                    return Ok(stop);
                }
                part = scanner.text[at..=stop].iter().fold(part, |part, &byte| part.after(byte));
                at = match scanner.pass {
                    Pass::ReadHereDoc => scanner.skip_in_here_doc_braces(stop, part)?,
                    _ => scanner.skip_in_braces(stop, part, enclosure)?,
                };
            }
        });
        if self.outline.is_some() {
            self.report_braces(start..*end.as_ref().unwrap_or(&self.text.len()));
        }
        end
    }

    fn opens_parameter(&self, dollar: usize) -> bool {
        self.byte(dollar + 1) == Some(b'{') && !holds_commands(self.text, dollar + 2)
    }

    fn skip_in_here_doc_braces(&mut self, at: usize, part: BracePart) -> Result<usize> {
        let pass = match part {
            // The prefix of `${!prefix*}` is taken as it stands.
            BracePart::Name if matches!(self.text[at..], [b'"' | b'\'', b'*' | b'@', b'}', ..]) => {
                return Ok(at + 1);
            }
            BracePart::Replace | BracePart::Pattern | BracePart::Offset => Pass::ReadHereDocPattern,
            _ => Pass::ReadHereDocWord,
        };
        self.in_pass(pass, |scanner| scanner.skip_in_braces(at, part, Enclosure::Double))
    }

    fn skip_in_braces(&mut self, at: usize, part: BracePart, outer: Enclosure) -> Result<usize> {
        // A pattern is read as if the double quotes around its braces were not there. Bash
        // forgets that for `/` while it looks for the end of those quotes.
        let enclosure = match (part, self.pass) {
            (BracePart::Replace, Pass::Parse) => outer,
            (BracePart::Replace | BracePart::Pattern, _)
            | (BracePart::Offset, Pass::ReadHereDocPattern) => Enclosure::Bare,
            _ => outer,
        };
        let quotes_are_plain =
            enclosure == Enclosure::Double && self.settings.options.has(ShellOption::Posix);
        match self.text[at] {
            b'\'' if quotes_are_plain => Ok(at + 1),
            b'\'' if enclosure == Enclosure::Double && self.outline.is_some() => {
                let end = self.skip_quote(at);
                let quoted = at..*end.as_ref().unwrap_or(&self.text.len());
                if self.shows(&quoted, &["}"]) && self.pass == Pass::Read {
                    let why = "bash pairs this ' with another, but not when it runs as sh";
                    self.lose_track(quoted, why, "put the text in a variable first");
                }
                end
            }
            b'$' if self.pass == Pass::Parse && self.opens_parameter(at) => {
                // Bash does not begin afresh after a `/`, or directly after an operator.
                let goes_on = matches!(part, BracePart::Operator | BracePart::Replace);
                let inner = if goes_on { part } else { BracePart::Name };
                Ok(self.brace_end(at..at + 2, at + 2, inner, outer)? + 1)
            }
            b'$' => {
                let stays = quotes_are_plain && self.byte(at + 1) == Some(b'\'');
                let end = if stays { None } else { self.skip_dollar_quote(at, enclosure)? };
                end.map_or_else(|| self.skip_dollar(at, outer), Ok)
            }
            b'[' if part == BracePart::Name && self.pass == Pass::Parse => {
                let end = self.subscript_end(at + 1)?;
                end.map(|end| end + 1).ok_or_else(|| self.unclosed(at..at + 1, "]"))
            }
            b'<' | b'>' => Ok(self.skip_process(at)?.unwrap_or(at + 1)),
            _ => self.skip_quote(at),
        }
    }
}
