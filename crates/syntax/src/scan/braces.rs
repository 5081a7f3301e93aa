//! The end of `${…}`.

use std::ops::Range;

use shword_word::{Result, ShellOption};

use super::{Enclosure, Pass, Scanner};
use crate::bytes::ByteSet;

/// How far into `${…}` the scanner is. Inside double quotes, that decides what `'` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BracePart {
    /// At the first byte, where `#` is no operator.
    Start,
    Name,
    /// After an operator that takes a pattern.
    Pattern,
    /// After any other operator.
    Word,
}

impl BracePart {
    fn after(self, byte: u8) -> Self {
        match (self, byte) {
            (Self::Pattern | Self::Word, _) => self,
            (Self::Name, b'#' | b'%' | b'/' | b'^' | b',') => Self::Pattern,
            (_, b'#' | b'%' | b'/' | b'^' | b',' | b'~' | b':' | b'-' | b'=' | b'?' | b'+') => {
                Self::Word
            }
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
        const STOPS: ByteSet = ByteSet::new(b"}\\'\"`$<>");
        self.nested(opener.clone(), |scanner| {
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
                at = scanner.skip_in_braces(stop, part, enclosure)?;
            }
        })
    }

    fn skip_in_braces(&mut self, at: usize, part: BracePart, outer: Enclosure) -> Result<usize> {
        // A pattern is read as if the double quotes around its braces were not there.
        let enclosure = if part == BracePart::Pattern { Enclosure::Bare } else { outer };
        let quotes_are_plain =
            enclosure == Enclosure::Double && self.settings.options.has(ShellOption::Posix);
        match self.text[at] {
            b'\'' if quotes_are_plain => Ok(at + 1),
            b'$' => {
                let decodes = match self.pass {
                    Pass::ReadHereDoc => part == BracePart::Pattern,
                    _ => !(quotes_are_plain && self.byte(at + 1) == Some(b'\'')),
                };
                if decodes && let Some(end) = self.skip_dollar_quote(at, enclosure)? {
                    return Ok(end);
                }
                self.skip_dollar(at, outer)
            }
            b'<' | b'>' => Ok(self.skip_process(at)?.unwrap_or(at + 1)),
            _ => self.skip_quote(at),
        }
    }
}
