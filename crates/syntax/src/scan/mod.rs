//! Finds where quotes and substitutions end, without building anything.
//!
//! Methods named `…_end` take the offset just after the opener and give that of the closer.
//! Methods named `skip_…` take the offset of the opener and give the one just after the closer.

mod braces;
mod command;
mod delimited;
pub(crate) mod here_doc;
mod outline;
pub(crate) mod prose;
mod word;

use std::ops::Range;

use shword_word::{Budget, Error, ErrorKind, Limit, Result, Settings};

pub(crate) use braces::BracePart;
pub(crate) use command::holds_commands;
pub(crate) use outline::{Construct, Outline, Passage, Reach};
pub(crate) use word::{Blanks, Groups};

use crate::bytes::ByteSet;
use crate::raw::{Edit, RawWord};
use crate::script::Findings;

/// The work of scanning one byte.
const WORK_PER_BYTE: usize = 3;

/// Which of bash's passes over the text is being made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// The first, which rewrites `$'…'` and line continuations.
    Read,
    /// The first, over a here-document, where `$'…'` counts only in the outermost patterns.
    ReadHereDoc,
    /// The same, inside such a pattern.
    ReadHereDocPattern,
    /// The same, inside any other operand, or inside double quotes.
    ReadHereDocWord,
    /// The second, in which `$'` means nothing and an open quote runs to the end.
    Parse,
}

/// Whether double quotes enclose the construct that is being scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Enclosure {
    Bare,
    Double,
}

pub(crate) struct Scanner<'s> {
    pub(crate) text: &'s [u8],
    pub(crate) settings: &'s Settings,
    pub(crate) budget: &'s mut Budget,
    pass: Pass,
    /// How far the work is paid for.
    paid: Option<usize>,
    is_in_here_doc: bool,
    /// For the words of commands. Only a script is strict about `extglob`: a word has to find the
    /// end of `$(ls @(a|b))` either way.
    pub(crate) groups: Groups,
    /// Made on first use, since most scanners never meet a command.
    pub(crate) findings: Option<Box<Findings>>,
    pub(crate) edits: Vec<Edit>,
    /// There if the caller wants to know what is around some offsets, and not the tree.
    pub(crate) outline: Option<Box<Outline>>,
}

impl<'s> Scanner<'s> {
    #[inline]
    pub(crate) fn new(
        text: &'s [u8],
        settings: &'s Settings,
        budget: &'s mut Budget,
        pass: Pass,
    ) -> Self {
        Self {
            text,
            settings,
            budget,
            pass,
            paid: None,
            groups: Groups::Allowed,
            findings: None,
            is_in_here_doc: pass == Pass::ReadHereDoc,
            edits: Vec::new(),
            outline: None,
        }
    }

    #[inline]
    fn byte(&self, at: usize) -> Option<u8> {
        self.text.get(at).copied()
    }

    /// The offset of the next byte of `stops`, or of the end.
    #[inline]
    fn advance(&mut self, stops: &ByteSet, start: usize) -> Result<usize> {
        let stop = stops.find(self.text, start);
        let passed = stop.saturating_sub(self.paid.replace(stop).unwrap_or(start).min(start));
        self.budget.spend(Limit::Work, (passed + 2) * WORK_PER_BYTE)?;
        Ok(stop)
    }

    #[inline]
    fn nested(
        &mut self,
        opener: Range<usize>,
        scan: impl FnOnce(&mut Self) -> Result<usize>,
    ) -> Result<usize> {
        self.budget.enter().map_err(|error| error.at(opener))?;
        let end = scan(self);
        self.budget.leave();
        end
    }

    fn in_pass<T>(&mut self, pass: Pass, scan: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.pass, pass);
        let scanned = scan(self);
        self.pass = outer;
        scanned
    }

    fn edit(&mut self, edit: Edit) {
        if self.pass != Pass::Parse {
            self.edits.push(edit);
        }
    }

    fn skip_backslash(&mut self, at: usize) -> usize {
        if self.byte(at + 1) == Some(b'\n') {
            self.edit(Edit::remove(at..at + 2));
        }
        self.text.len().min(at + 2)
    }

    /// The offset of what follows the byte at `at`, past any line continuations.
    fn following(&self, at: usize) -> usize {
        let mut next = at + 1;
        while self.pass != Pass::Parse && self.text[next..].starts_with(b"\\\n") {
            next += 2;
        }
        next
    }

    /// The end of a quote that is never closed.
    fn open_quote_end(&self, opener: usize, closer: &str) -> Result<usize> {
        match self.pass {
            Pass::Parse => Ok(self.text.len()),
            _ => Err(self.unclosed(opener..opener + 1, closer)),
        }
    }

    #[cold]
    pub(crate) fn unclosed(&self, opener: Range<usize>, closer: &str) -> Error {
        let text = String::from_utf8_lossy(&self.text[opener.clone()]);
        let first = text.chars().next().unwrap_or_default();
        Error::new(ErrorKind::Syntax, format!("this {text} is never closed"))
            .with_help(format!("end it with {closer}, or write \\{first} for a plain {first}"))
            .at(opener)
    }

    pub(crate) fn single_quote_end(&mut self, start: usize) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"'");
        let end = self.advance(&STOPS, start)?;
        self.report(Construct::SingleQuotes, start..end);
        if end == self.text.len() {
            return self.open_quote_end(start - 1, "'");
        }
        self.edits.extend(self.here_doc_continuations(start..end));
        Ok(end)
    }

    /// A here-document loses its line continuations even in text that is otherwise kept as it is.
    fn here_doc_continuations(&self, range: Range<usize>) -> Vec<Edit> {
        let (mut removals, mut at) = (Vec::new(), range.start);
        while self.is_in_here_doc && at < range.end {
            if self.text[at..].starts_with(b"\\\n") {
                removals.push(Edit::remove(at..at + 2));
            }
            at += if self.text[at] == b'\\' { 2 } else { 1 };
        }
        removals
    }

    pub(crate) fn backtick_end(&mut self, start: usize) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"`\\");
        let mut at = self.advance(&STOPS, start)?;
        while self.byte(at) == Some(b'\\') {
            let next = self.skip_backslash(at);
            at = self.advance(&STOPS, next)?;
        }
        self.report(Construct::Opaque, start..at);
        if at == self.text.len() { Err(self.unclosed(start - 1..start, "`")) } else { Ok(at) }
    }

    pub(crate) fn double_quote_end(&mut self, start: usize) -> Result<usize> {
        const STOPS: ByteSet = ByteSet::new(b"\"\\`$");
        if self.pass == Pass::ReadHereDocPattern {
            return self.in_pass(Pass::ReadHereDocWord, |scanner| scanner.double_quote_end(start));
        }
        let end = self.nested(start - 1..start, |scanner| {
            let mut at = start;
            loop {
                at = scanner.advance(&STOPS, at)?;
                at = match scanner.byte(at) {
                    None => return scanner.open_quote_end(start - 1, "\""),
                    Some(b'"') => return Ok(at),
                    Some(b'$') => scanner.skip_dollar(at, Enclosure::Double)?,
                    Some(_) => scanner.skip_quote(at)?,
                };
            }
        });
        self.reported(Construct::DoubleQuotes, start, end)
    }

    /// Skips a backslash and its byte, or a quote of any kind, or else one byte.
    fn skip_quote(&mut self, at: usize) -> Result<usize> {
        let last = match self.text[at] {
            b'\\' => return Ok(self.skip_backslash(at)),
            b'\'' => self.single_quote_end(at + 1)?,
            b'"' => self.double_quote_end(at + 1)?,
            b'`' => self.backtick_end(at + 1)?,
            _ => at,
        };
        Ok(self.text.len().min(last + 1))
    }

    /// Skips `$(…)`, `${…}`, `$[…]`, or else the `$`.
    pub(crate) fn skip_dollar(&mut self, at: usize, enclosure: Enclosure) -> Result<usize> {
        let next = self.following(at);
        let opener = match (self.byte(next), self.pass) {
            (Some(opener @ (b'(' | b'{')), _) | (Some(opener @ (b'[' | b'$')), Pass::Read) => {
                opener
            }
            _ => return Ok(at + 1),
        };
        if next > at + 1 {
            self.edit(Edit::remove(at + 1..next));
        }
        let last = match opener {
            b'(' if self.byte(next + 1) == Some(b'(') => self.substitution_end(next + 1)?,
            b'(' => {
                let end = self.substitution_end(next + 1);
                self.reported(Construct::Commands, next + 1, end)?
            }
            // To bash 5.2 this is a parameter.
            b'{' if holds_commands(self.text, next + 1) => {
                let end = self.braced_commands_end(next + 1);
                self.reported(Construct::Unsure, next + 1, end)?
            }
            b'{' => self.brace_end(next - 1..next + 1, next + 1, BracePart::Start, enclosure)?,
            b'[' => self.old_arithmetic_end(next + 1)?,
            _ => {
                if enclosure == Enclosure::Double && self.outline.is_some() {
                    self.check_doubled_dollar(at, next);
                }
                next
            }
        };
        Ok(last + 1)
    }

    /// Skips and rewrites the `$'…'` or `$"` that may be at `at`. `decoded` says whether the text of
    /// the first stays protected (`Bare`) or becomes part of the double quotes around it.
    fn skip_dollar_quote(&mut self, at: usize, decoded: Enclosure) -> Result<Option<usize>> {
        const STOPS: ByteSet = ByteSet::new(b"'\\");
        let quote = self.following(at);
        match self.byte(quote) {
            _ if matches!(self.pass, Pass::Parse | Pass::ReadHereDocWord) => return Ok(None),
            Some(b'"') => {
                self.edit(Edit::remove(at..quote));
                return Ok(Some(quote));
            }
            Some(b'\'') => {}
            _ => return Ok(None),
        }
        let mut end = self.advance(&STOPS, quote + 1)?;
        while self.byte(end) == Some(b'\\') {
            end = self.advance(&STOPS, end + 2)?;
        }
        self.report(Construct::AnsiC, quote + 1..end);
        if end == self.text.len() {
            return Err(self.unclosed(quote..quote + 1, "'"));
        }
        let encoding = self.settings.locale.encoding();
        let inside = quote + 1..end;
        let inside = RawWord::new(self.text, inside.clone(), &self.here_doc_continuations(inside));
        let mut replacement = shword_quote::decode_ansi_c(inside.text(), encoding);
        if decoded == Enclosure::Bare {
            shword_quote::single_quote(&std::mem::take(&mut replacement), &mut replacement);
        }
        self.edit(Edit { range: at..end + 1, replacement });
        Ok(Some(end + 1))
    }

    /// Skips `<(…)` or `>(…)`, if that is at `at`.
    fn skip_process(&mut self, at: usize) -> Result<Option<usize>> {
        if self.byte(at + 1) != Some(b'(') {
            return Ok(None);
        }
        Ok(Some(self.substitution_end(at + 2)? + 1))
    }
}
