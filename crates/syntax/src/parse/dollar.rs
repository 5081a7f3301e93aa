//! What a `$` or a backtick begins.

use std::borrow::Cow;
use std::ops::Range;

use shword_word::Result;
use shword_word::ast::{Access, CommandForm, Parameter, Reference, SegmentKind, Text};

use super::{Found, Region, WordParser, header};
use crate::Parser;
use crate::scan::{Pass, Scanner, holds_commands};
use crate::script::{CommandKind, Descriptor, Execution, RedirectionOperator};

impl<'a> WordParser<'a, '_> {
    /// What the `$` at `at` begins, where that is more than a token.
    pub(super) fn dollar(&mut self, at: usize, region: Region) -> Result<Option<Found<'a>>> {
        match self.byte(at + 1) {
            Some(b'{') if holds_commands(self.text, at + 2) => self.braced_commands(at).map(Some),
            Some(b'{') => self.braced_parameter(at, region).map(Some),
            Some(b'(') => self.parenthesized(at).map(Some),
            Some(b'[') => {
                let end = self.scan(|scanner| scanner.old_arithmetic_end(at + 2))?;
                Ok(Some((self.arithmetic(at + 2..end)?, end + 1)))
            }
            _ => Ok(self.read(at + 1, header::bare_special).map(|(name, end)| {
                let reference = Reference { name, subscript: None };
                (SegmentKind::Parameter(Parameter::new(reference, Access::Bare, None)), end)
            })),
        }
    }

    /// `$(…)` or `$((…))`. The second is a command too, unless its inner parentheses are a pair.
    fn parenthesized(&mut self, at: usize) -> Result<Found<'a>> {
        let mut form = CommandForm::Parens;
        if self.byte(at + 2) == Some(b'(') {
            let inner_end = self.scan(|scanner| scanner.paren_end(at..at + 3))?;
            if self.byte(inner_end + 1) == Some(b')') {
                return Ok((self.arithmetic(at + 3..inner_end)?, inner_end + 2));
            }
            form = CommandForm::Backticks;
        }
        let end = self.scan(|scanner| scanner.substitution_end(at + 2))?;
        Ok((self.command(form, self.slice(at + 2..end)), end + 1))
    }

    /// `${ ls; }` or `${| REPLY=x; }`.
    fn braced_commands(&mut self, at: usize) -> Result<Found<'a>> {
        let end = self.scan(|scanner| scanner.braced_commands_end(at + 2))?;
        let kind = match self.text[at + 2] {
            b'|' => SegmentKind::Command(CommandForm::Reply, self.slice(at + 3..end)),
            _ => SegmentKind::Command(CommandForm::Braces, self.slice(at + 2..end)),
        };
        Ok((kind, end + 1))
    }

    fn arithmetic(&mut self, range: Range<usize>) -> Result<SegmentKind<'a>> {
        let region = self.arithmetic_region(range.clone());
        Ok(SegmentKind::Arithmetic(Box::new(self.word(range, region)?)))
    }

    pub(super) fn arithmetic_region(&self, range: Range<usize>) -> Region {
        match memchr::memchr3(b'$', b'`', b'~', &self.text[range]) {
            Some(_) => Region::Arithmetic,
            None => Region::PlainArithmetic,
        }
    }

    pub(super) fn arithmetic_subscript(&mut self, at: usize) -> Result<Option<Found<'a>>> {
        let end = self.scan(|scanner| scanner.subscript_end(at + 1))?;
        let Some(end) = end.filter(|&end| end > at + 1) else { return Ok(None) };
        Ok(Some((SegmentKind::Subscript(Box::new(self.word(at + 1..end, Region::Key)?)), end + 1)))
    }

    pub(super) fn backticks(&mut self, at: usize, region: Region) -> Result<Option<Found<'a>>> {
        // One at the very end is text, which `{Z..a}` relies on.
        if at + 1 == self.text.len() {
            return Ok(None);
        }
        let end = self.scan(|scanner| scanner.backtick_end(at + 1))?;
        let escapable: &[u8] = if region == Region::Double { b"$`\\\"" } else { b"$`\\" };
        let command = unescape(&self.text[at + 1..end], escapable);
        Ok(Some((self.command(CommandForm::Backticks, command), end + 1)))
    }

    fn command(&mut self, form: CommandForm, command: Text<'a>) -> SegmentKind<'a> {
        match (self.redirected_file(&command), command) {
            (Some(name), Cow::Borrowed(text)) => SegmentKind::File(Cow::Borrowed(&text[name])),
            (Some(name), Cow::Owned(text)) => SegmentKind::File(Cow::Owned(text[name].to_vec())),
            (None, command) => SegmentKind::Command(form, command),
        }
    }

    /// Where the name is, if `command` is only `<name`.
    fn redirected_file(&mut self, command: &[u8]) -> Option<Range<usize>> {
        // Few commands begin this way, so the others are not parsed a second time.
        let start = Scanner::new(command, self.settings, self.budget, Pass::Read).skip_blanks(0);
        if !matches!(command[start..], [b'<', ..] | [b'0', b'<', ..]) {
            return None;
        }
        let script = Parser::new(self.settings, self.budget).script(command).ok()?;
        let [item] = &script.list.items[..] else { return None };
        let [only] = &item.first.commands[..] else { return None };
        let (CommandKind::Simple(simple), [input]) = (&only.kind, &only.redirections[..]) else {
            return None;
        };
        let is_alone = item.rest.is_empty()
            && item.execution == Execution::Foreground
            && simple.assignments.is_empty()
            && simple.arguments.is_empty();
        let is_input = input.operator == RedirectionOperator::Read
            && matches!(input.descriptor, None | Some(Descriptor::Number(0)));
        (is_alone && is_input).then(|| input.target.span().range())
    }
}

/// `text` without the backslashes that stand before one of `escapable`.
fn unescape<'a>(text: &'a [u8], escapable: &[u8]) -> Text<'a> {
    if !text.contains(&b'\\') {
        return Cow::Borrowed(text);
    }
    let mut plain = Vec::with_capacity(text.len());
    let mut bytes = text.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        plain.push(bytes.next_if(|next| byte == b'\\' && escapable.contains(next)).unwrap_or(byte));
    }
    Cow::Owned(plain)
}
