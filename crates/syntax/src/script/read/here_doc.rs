//! The bodies of here-documents, which follow the line of their `<<`.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use shword_word::{Limit, Result, Span};

use super::{Accident, Closer, Reader};
use crate::bytes::is_escapable_in_double_quotes;
use crate::raw::{Edit, RawWord};
use crate::scan::Construct;
use crate::script::{HereDoc, RedirectionOperator};

/// The place in the tree that gets the body.
pub(super) type Slot = Arc<OnceLock<HereDoc>>;

const WORK_PER_LINE: usize = 20;

/// What ends a here-document.
pub(super) struct Delimiter {
    text: Vec<u8>,
    is_quoted: bool,
    operator: RedirectionOperator,
    span: Span,
}

impl<'a> Reader<'a, '_, '_> {
    /// Notes that a body will follow, if `operator` begins a here-document.
    pub(super) fn await_here_doc(
        &mut self,
        operator: RedirectionOperator,
        word: &RawWord<'_>,
    ) -> Option<Slot> {
        if !matches!(operator, RedirectionOperator::HereDoc | RedirectionOperator::IndentedHereDoc)
        {
            return None;
        }
        self.adopt_here_docs();
        let text = without_quotes(word.text());
        let is_quoted = text != word.text();
        let (slot, span) = (Slot::default(), word.span());
        self.here_docs.push((Delimiter { text, is_quoted, operator, span }, Arc::clone(&slot)));
        self.has_here_doc = true;
        self.check_delimiter(word);
        if self.scanner.has_point(&span.range()) {
            let why = "a value is part of a delimiter";
            self.scanner.lose_track(span.range(), why, "write the delimiter out");
        }
        Some(slot)
    }

    /// At the end of a substitution, leaves the bodies that are still due to the line around it.
    pub(super) fn hand_over_here_docs(&mut self) {
        for (delimiter, _) in std::mem::take(&mut self.here_docs) {
            self.note(Accident::BodyOutside, delimiter.span);
            self.scanner.findings.get_or_insert_default().delimiters.push(delimiter);
        }
    }

    fn adopt_here_docs(&mut self) {
        if let Some(findings) = &mut self.scanner.findings {
            // Bash reads these as soon as their substitution ends, before those of the line.
            let adopted = findings.delimiters.drain(..).map(|it| (it, Slot::default()));
            self.here_docs.splice(..0, adopted);
        }
    }

    /// Reads the bodies that are due, from `at` on, and gives the offset after them.
    pub(super) fn read_here_docs(&mut self, mut at: usize) -> Result<usize> {
        self.adopt_here_docs();
        for (delimiter, slot) in std::mem::take(&mut self.here_docs) {
            if self.scanner.findings.as_ref().is_some_and(|it| at <= it.read_twice_until) {
                self.note(Accident::DoubleParenthesis, delimiter.span);
            } else if at < self.text.len() && self.text[at - 1] != b'\n' {
                // The body before this one ended in the middle of a line.
                self.note(Accident::TextAfterDelimiter, at..self.scanner.line_end(at));
            }
            let here_doc;
            (here_doc, at) = self.here_doc(at, &delimiter)?;
            if !here_doc.is_closed && self.closer == Closer::Cut {
                self.note(Accident::BodyOutside, delimiter.span);
            }
            slot.get_or_init(|| here_doc);
        }
        Ok(at)
    }

    fn here_doc(&mut self, start: usize, delimiter: &Delimiter) -> Result<(HereDoc, usize)> {
        let mut edits = Vec::new();
        let mut at = start;
        let mut after = None;
        while at < self.text.len() {
            let (line, end) = self.joined_line(at, delimiter);
            self.scanner.budget.spend(Limit::Work, WORK_PER_LINE + (end - at) / 8)?;
            let is_indented = delimiter.operator == RedirectionOperator::IndentedHereDoc;
            let tabs = line.iter().take_while(|&&byte| is_indented && byte == b'\t').count();
            after = match line[tabs..].strip_prefix(delimiter.text.as_slice()) {
                Some([]) => Some(self.text.len().min(end + 1)),
                Some(rest) if self.may_close_substitution(rest, end) => {
                    if !self.only_closes(rest) || line.len() < end - at {
                        self.note(Accident::TextAfterDelimiter, at..end);
                    }
                    Some(end - rest.len())
                }
                // With `<<-`, the delimiter itself may begin with a quoted tab.
                _ if *line == *delimiter.text => Some(self.text.len().min(end + 1)),
                _ => None,
            };
            if after.is_some() {
                break;
            }
            let written_tabs = self.text[at..].iter().take(tabs).take_while(|&&it| it == b'\t');
            if tabs > 0 && self.scanner.outline.is_none() {
                self.scanner.budget.spend(Limit::Bytes, size_of::<Edit>())?;
                edits.push(Edit::remove(at..at + written_tabs.count()));
            }
            at = self.text.len().min(end + 1);
        }
        if after.is_none() {
            self.endless_here_doc.get_or_insert(start.saturating_sub(1));
        }
        if self.scanner.has_point(&(start..at)) {
            self.report_body(start..at, delimiter)?;
        }
        self.scanner.budget.spend(Limit::Bytes, at - start)?;
        let body = match self.scanner.outline {
            None => RawWord::new(self.text, start..at, &edits).into_owned(),
            Some(_) => RawWord::new(b"", 0..0, &[]),
        };
        let here_doc = HereDoc { body, is_quoted: delimiter.is_quoted, is_closed: after.is_some() };
        Ok((here_doc, after.unwrap_or(at)))
    }

    fn report_body(&mut self, body: Range<usize>, delimiter: &Delimiter) -> Result<()> {
        let Delimiter { is_quoted, operator, .. } = *delimiter;
        self.scanner.outline.iter_mut().for_each(|it| it.note_delimiter(&delimiter.text));
        if !is_quoted {
            self.scanner.report_expansions(body.clone())?;
        }
        let is_indented = operator == RedirectionOperator::IndentedHereDoc;
        self.scanner.report(Construct::HereDoc { is_quoted, is_indented }, body);
        Ok(())
    }

    /// In a substitution, bash ends a body at any line that begins with the delimiter and has a `)`
    /// further on, be it `EOF)` or `EOF, and more (later)`. The `rest` of it, up to `end`, is commands.
    fn may_close_substitution(&self, rest: &[u8], end: usize) -> bool {
        match self.closer {
            Closer::End => false,
            // Where the text stops in the line, a `)` has been cut off or may yet come.
            Closer::Paren | Closer::Cut => rest.contains(&b')') || end == self.text.len(),
            Closer::Brace => rest.contains(&b'}'),
        }
    }

    /// Whether the `rest` of a delimiter's line closes the substitution before anything else.
    fn only_closes(&self, rest: &[u8]) -> bool {
        match rest.iter().find(|byte| !matches!(byte, b' ' | b'\t')) {
            None => true,
            Some(b')') => self.closer == Closer::Paren && self.open_subshells == 0,
            Some(_) => false,
        }
    }

    /// The line at `start` and its end. Unless the delimiter is quoted, a backslash at the end of
    /// a line joins the next one to it, which then cannot be the delimiter by itself.
    fn joined_line(&self, start: usize, delimiter: &Delimiter) -> (Cow<'a, [u8]>, usize) {
        let mut end = self.scanner.line_end(start);
        let mut line = Cow::Borrowed(&self.text[start..end]);
        let mut last_part = &self.text[start..end];
        while !delimiter.is_quoted && end < self.text.len() && ends_in_continuation(last_part) {
            let next = end + 1;
            end = self.scanner.line_end(next);
            last_part = &self.text[next..end];
            line.to_mut().pop();
            line.to_mut().extend_from_slice(last_part);
        }
        (line, end)
    }
}

fn ends_in_continuation(line: &[u8]) -> bool {
    line.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
}

/// A delimiter loses its quotes, but nothing in it expands: `<<"$a"b` ends at the line `$ab`.
fn without_quotes(word: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut open_quote = None;
    let mut bytes = word.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        match (open_quote, byte) {
            (None, b'\'' | b'"') => open_quote = Some(byte),
            (Some(quote), _) if quote == byte => open_quote = None,
            (None, b'\\') => text.extend(bytes.next()),
            (Some(b'"'), b'\\') => {
                text.push(bytes.next_if(|&it| is_escapable_in_double_quotes(it)).unwrap_or(byte));
            }
            _ => text.push(byte),
        }
    }
    text
}
