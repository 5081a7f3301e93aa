//! The end of `$(…)`: just enough shell grammar to tell which `)` is the one.

use std::ops::Range;

use shword_word::{Limit, Result};

use super::{Groups, Pass, Scanner, WORK_PER_BYTE};

/// What the next word of a command means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expect {
    /// A command's name or a reserved word.
    Command,
    Argument,
    /// The name after `for`, `select` or `function`, which a reserved word may follow.
    Name,
    CaseSubject,
    CaseIn,
    /// A clause's first pattern, or `esac`.
    Clause,
    /// More of a clause's patterns, up to their `)`.
    Pattern,
    /// The inside of `[[ … ]]`.
    Test,
}

impl Expect {
    fn after_word(self, word: &[u8]) -> Self {
        match (self, word) {
            (Self::Command, b"case") => Self::CaseSubject,
            (Self::Command, b"for" | b"select" | b"function") => Self::Name,
            (Self::Command, b"if" | b"then" | b"elif" | b"else" | b"fi" | b"{" | b"}" | b"!")
            | (Self::Command, b"while" | b"until" | b"do" | b"done" | b"time" | b"coproc")
            | (Self::Command | Self::Clause, b"esac")
            | (Self::Name, _) => Self::Command,
            (Self::Command | Self::Argument, _) => Self::Argument,
            (Self::Test, _) => Self::Test,
            (Self::CaseSubject, _) => Self::CaseIn,
            (Self::CaseIn, _) => Self::Clause,
            (Self::Clause | Self::Pattern, _) => Self::Pattern,
        }
    }

    /// After a newline, `;`, `&` or `|`.
    fn after_separator(self) -> Self {
        if self == Self::Argument { Self::Command } else { self }
    }
}

/// A here-document whose body begins at the next newline.
pub(super) struct HereDoc {
    delimiter: Vec<u8>,
    tabs: LeadingTabs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LeadingTabs {
    Kept,
    Stripped,
}

impl Scanner<'_> {
    /// The `)` that closes `$(`, `$((`, `<(` or `>(`.
    pub(crate) fn substitution_end(&mut self, start: usize) -> Result<usize> {
        let opener = start.saturating_sub(2)..start;
        if self.byte(start) == Some(b'(') {
            return self.paren_end(opener);
        }
        // The shell that runs the command reads it, so its text stays as it is.
        let (outer_pass, edits) = (std::mem::replace(&mut self.pass, Pass::Read), self.edits.len());
        let was_inside = std::mem::replace(&mut self.is_in_substitution, true);
        let end = self.commands_end(opener, Expect::Command, &mut Vec::new());
        (self.pass, self.is_in_substitution) = (outer_pass, was_inside);
        self.edits.truncate(edits);
        if let (Ok(end), false) = (&end, was_inside) {
            self.edits.extend(self.here_doc_continuations(start..*end));
        }
        end
    }

    fn commands_end(
        &mut self,
        opener: Range<usize>,
        mut expect: Expect,
        pending: &mut Vec<HereDoc>,
    ) -> Result<usize> {
        self.nested(opener.clone(), |scanner| {
            let mut at = opener.end;
            loop {
                let next;
                (next, expect) = match scanner.byte(at) {
                    None => return Err(scanner.unclosed(opener, ")")),
                    Some(b')') if expect == Expect::Pattern => (at + 1, Expect::Command),
                    Some(b')') => return Ok(at),
                    Some(b'(') => scanner.skip_parens(at, expect, pending)?,
                    Some(_) => scanner.skip_token(at, expect, pending)?,
                };
                scanner.budget.spend(Limit::Work, (next - at) * WORK_PER_BYTE)?;
                at = next;
            }
        })
    }

    /// Skips a subshell, an arithmetic command, an array, or the `(` before a pattern.
    pub(super) fn skip_parens(
        &mut self,
        at: usize,
        expect: Expect,
        pending: &mut Vec<HereDoc>,
    ) -> Result<(usize, Expect)> {
        let end = match expect {
            Expect::Clause => return Ok((at + 1, Expect::Pattern)),
            // In `((…))`, `<<` is a shift and `#` gives a base.
            _ if self.byte(at + 1) == Some(b'(') => self.paren_end(at..at + 1)?,
            _ => self.commands_end(at..at + 1, expect, pending)?,
        };
        Ok((end + 1, Expect::Command))
    }

    pub(super) fn skip_token(
        &mut self,
        at: usize,
        expect: Expect,
        pending: &mut Vec<HereDoc>,
    ) -> Result<(usize, Expect)> {
        Ok(match &self.text[at..] {
            [b' ' | b'\t', ..] => (at + 1, expect),
            [b'\\', b'\n', ..] => (at + 2, expect),
            [b'#', ..] => (self.line_end(at), expect),
            [b'\n', ..] => {
                let bodies = pending.drain(..);
                (bodies.fold(at + 1, |at, doc| self.skip_body(at, &doc)), expect.after_separator())
            }
            [b';', b';' | b'&', ..] => (at + 2, Expect::Clause),
            [b';' | b'&' | b'|', ..] => (at + 1, expect.after_separator()),
            [b'<', b'<', b'<', ..] => (at + 3, Expect::Argument),
            [b'<', b'<', ..] => (self.skip_delimiter(at + 2, pending)?, Expect::Argument),
            [b'<' | b'>', rest @ ..] if !rest.starts_with(b"(") => (at + 1, Expect::Argument),
            _ => {
                let end = self.word_end(at, Groups::Allowed)?;
                (end, expect.after_word(&self.text[at..end]))
            }
        })
    }

    /// Skips what follows `<<`, and notes the here-document.
    pub(super) fn skip_delimiter(
        &mut self,
        mut at: usize,
        pending: &mut Vec<HereDoc>,
    ) -> Result<usize> {
        let mut tabs = LeadingTabs::Kept;
        if self.byte(at) == Some(b'-') {
            (tabs, at) = (LeadingTabs::Stripped, at + 1);
        }
        while matches!(self.byte(at), Some(b' ' | b'\t')) {
            at += 1;
        }
        let end = self.word_end(at, Groups::Refused)?;
        pending.push(HereDoc { delimiter: without_quotes(&self.text[at..end]), tabs });
        Ok(end)
    }

    pub(super) fn skip_body(&self, mut at: usize, doc: &HereDoc) -> usize {
        while at < self.text.len() {
            let end = self.line_end(at);
            while doc.tabs == LeadingTabs::Stripped && self.byte(at) == Some(b'\t') {
                at += 1;
            }
            match self.text[at..end].strip_prefix(doc.delimiter.as_slice()) {
                Some([]) => return self.text.len().min(end + 1),
                // Bash lets the `)` stand on the delimiter's line.
                Some(rest) if self.is_in_substitution && rest.contains(&b')') => {
                    return end - rest.len();
                }
                _ => at = end + 1,
            }
        }
        self.text.len()
    }
}

fn without_quotes(word: &[u8]) -> Vec<u8> {
    let (mut text, mut open_quote) = (Vec::new(), None);
    let mut bytes = word.iter().copied();
    while let Some(byte) = bytes.next() {
        match (open_quote, byte) {
            (None, b'\'' | b'"') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            (None, b'\\') => text.extend(bytes.next().filter(|&escaped| escaped != b'\n')),
            _ => text.push(byte),
        }
    }
    text
}
