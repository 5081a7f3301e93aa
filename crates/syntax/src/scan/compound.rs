//! The end of a compound command, such as the body of a function.

use std::ops::Range;

use shword_word::{Error, ErrorKind, Limit, Result};

use super::command::{Expect, HereDoc};
use super::{Groups, Scanner, WORK_PER_BYTE};

/// The reserved word that ends the compound command that `word` begins.
fn closer_of(word: &[u8]) -> Option<&'static str> {
    match word {
        b"{" => Some("}"),
        b"[[" => Some("]]"),
        b"if" => Some("fi"),
        b"case" => Some("esac"),
        b"for" | b"select" | b"while" | b"until" => Some("done"),
        _ => None,
    }
}

#[cold]
fn endless_here_doc(newline: usize) -> Error {
    Error::new(ErrorKind::Syntax, "the here-document of this line runs to the end of the text")
        .with_help("put its delimiter on a line of its own, with no blanks before or after it")
        .at(newline..newline)
}

impl Scanner<'_> {
    /// Skips the compound command at `start` and its redirections, if one is there.
    pub(crate) fn skip_compound(&mut self, start: usize) -> Result<Option<usize>> {
        let pending = &mut Vec::new();
        let mut at = if self.byte(start) == Some(b'(') {
            self.skip_parens(start, Expect::Command, pending)?.0
        } else {
            let opener = start..self.word_end(start, Groups::Allowed)?;
            let Some(closer) = closer_of(&self.text[opener.clone()]) else { return Ok(None) };
            self.skip_to_closer(opener, closer, pending)?
        };
        while let Some(end) = self.skip_redirection(at, pending)? {
            at = end;
        }
        if !pending.is_empty() {
            let line_end = self.line_end(at);
            if self.skip_blanks(at) < line_end {
                let message = "this stands between a command and its here-document";
                return Err(Error::new(ErrorKind::Syntax, message)
                    .with_help("move it below the here-document")
                    .at(at..line_end));
            }
            at = pending.iter().fold(line_end + 1, |at, doc| self.skip_body(at, doc));
            at -= usize::from(self.text[at - 1] == b'\n');
        }
        Ok(Some(at))
    }

    /// Commands nest properly, so it is enough to count those with the same closer.
    fn skip_to_closer(
        &mut self,
        opener: Range<usize>,
        closer: &str,
        pending: &mut Vec<HereDoc>,
    ) -> Result<usize> {
        let (mut at, mut expect, mut open) = (opener.start, Expect::Command, 0_usize);
        loop {
            let awaits_body = !pending.is_empty();
            let (next, then) = match self.byte(at) {
                None => {
                    let help = format!("end it with {closer}, after a newline or a ;");
                    return Err(self.unclosed(opener, closer).with_help(help));
                }
                Some(b')') => (at + 1, Expect::Command),
                Some(b'(') => self.skip_parens(at, expect, pending)?,
                Some(_) => self.skip_token(at, expect, pending)?,
            };
            self.budget.spend(Limit::Work, (next - at) * WORK_PER_BYTE)?;
            let token = &self.text[at..next];
            if awaits_body && token.starts_with(b"\n") && next == self.text.len() {
                return Err(endless_here_doc(at));
            }
            let is_reserved = matches!(
                (expect, token),
                (Expect::Command, _) | (Expect::Clause, b"esac") | (Expect::Test, b"]]")
            );
            if is_reserved && closer_of(token) == Some(closer) {
                open += 1;
            } else if is_reserved && token == closer.as_bytes() {
                open -= 1;
                if open == 0 {
                    return Ok(next);
                }
            }
            expect = match (expect, token) {
                (Expect::Test, b"]]") => Expect::Command,
                (Expect::Command, b"[[") | (Expect::Test, _) => Expect::Test,
                _ => then,
            };
            at = next;
        }
    }

    /// Skips blanks and a redirection such as `2>&1`, if that is next.
    fn skip_redirection(&mut self, at: usize, pending: &mut Vec<HereDoc>) -> Result<Option<usize>> {
        let text = self.text;
        let past = |at: usize, set: &[u8]| {
            at + text[at..].iter().take_while(|byte| set.contains(byte)).count()
        };
        let start = past(past(at, b" \t"), b"0123456789");
        let end = past(start, b"<>&|");
        match &text[start..end] {
            b"<<" => self.skip_delimiter(end, pending).map(Some),
            [b'<' | b'>', ..] | [b'&', b'>', ..] => {
                self.word_end(past(end, b" \t"), Groups::Allowed).map(Some)
            }
            _ => Ok(None),
        }
    }
}
