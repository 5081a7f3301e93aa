//! Cuts a file into statements. Where a word or a subscript ends is for `shword-syntax` to say.

use memchr::{memchr, memchr_iter};
use shword_syntax::Parser;
use shword_word::{Budget, Limit, Result, Settings, Span, is_name_byte, is_name_start};

use crate::advice::{self, syntax};
use crate::statement::{Assignment, Builtin, Item, Operand, Right, Sign, Statement, Target};

pub(crate) struct Reader<'t, 'r> {
    pub(crate) text: &'t [u8],
    pub(crate) at: usize,
    pub(crate) settings: &'r Settings,
    pub(crate) budget: &'r mut Budget,
}

impl<'t, 'r> Reader<'t, 'r> {
    pub(crate) fn new(text: &'t [u8], settings: &'r Settings, budget: &'r mut Budget) -> Self {
        Self { text, at: 0, settings, budget }
    }

    pub(crate) fn statements(mut self) -> Result<Vec<Statement<'t>>> {
        let mut statements = Vec::new();
        while self.skip_blank_lines() < self.text.len() {
            let start = self.at;
            self.command(&mut statements).map_err(|error| error.or_at(start..self.at))?;
            if !self.is_at_end_of_command() {
                return Err(advice::stray(self.text, start, self.at));
            }
            self.at += usize::from(self.rest().starts_with(b";"));
        }
        Ok(statements)
    }

    /// Reads as much of one command as makes sense.
    fn command(&mut self, statements: &mut Vec<Statement<'t>>) -> Result<()> {
        let start = self.at;
        while let Some(assignment) = self.assignment()? {
            statements.push(Statement::Assign(assignment));
            self.skip_blanks();
        }
        if self.at > start || self.skip_function()? {
            return Ok(());
        }
        let name = self.word().unwrap_or_default();
        let Some(builtin) = Builtin::from_name(&self.text[name.range()]) else {
            return Err(advice::not_an_assignment(self.text, start));
        };
        let mut operands = Vec::new();
        while !self.is_at_end_of_command() {
            operands.push(match self.assignment()? {
                Some(assignment) => Operand::Assignment(assignment),
                None => match self.word()? {
                    word if word.range().is_empty() => break,
                    word => Operand::Word(word),
                },
            });
            self.budget.spend(Limit::Bytes, size_of::<Operand<'_>>())?;
        }
        statements.push(Statement::Declare(builtin, name, operands));
        Ok(())
    }

    fn assignment(&mut self) -> Result<Option<Assignment<'t>>> {
        let (start, name) = (self.at, leading_name(self.rest()));
        if name.is_empty() {
            return Ok(None);
        }
        let Some(target) = self.target(start + name.len())? else { return Ok(None) };
        self.budget.spend(Limit::Bytes, size_of::<Statement<'_>>())?;
        self.at = target.end;
        let right = match self.rest() {
            [b'(', ..] => Right::List(self.list()?),
            _ => Right::Text(self.word()?),
        };
        let span = Span::new(start, self.at);
        if matches!(right, Right::List(_)) {
            if target.subscript.is_some() {
                let help = "assign the list to the whole array, or put it in quotes";
                return Err(syntax("an element cannot hold a list", help).at(span));
            }
            if !self.word()?.range().is_empty() {
                let help = "end the list at the ), or put the whole value in quotes";
                return Err(syntax("text follows the list", help).at(span.end..self.at));
            }
        }
        Ok(Some(Assignment { name, target, right, span }))
    }

    /// The `=`, `+=` or `[subscript]=` at `at`.
    pub(crate) fn target(&mut self, at: usize) -> Result<Option<Target>> {
        let subscript = self.subscript(at)?;
        let at = subscript.map_or(at, |inside| inside.end + 1);
        Ok(match self.text[at..] {
            [b'=', ..] => Some(Target { subscript, sign: Sign::Set, end: at + 1 }),
            [b'+', b'=', ..] => Some(Target { subscript, sign: Sign::Append, end: at + 2 }),
            _ => None,
        })
    }

    /// The inside of the brackets at `at`: up to the first `]` that makes a reference.
    fn subscript(&mut self, at: usize) -> Result<Option<Span>> {
        let text = &self.text[at..];
        if !text.starts_with(b"[") {
            return Ok(None);
        }
        for close in memchr_iter(b']', text) {
            self.budget.spend(Limit::Work, close)?;
            let reference = [b"a", &text[..=close]].concat();
            let parsed = Parser::new(self.settings, self.budget).parse_reference(&reference);
            if close == 1 || parsed.map_err(|error| error.at(at..at + close))?.is_some() {
                return Ok(Some(Span::new(at + 1, at + close)));
            }
        }
        self.budget.spend(Limit::Work, text.len() / 8)?;
        Ok(None)
    }

    /// Reads `(…)`.
    pub(crate) fn list(&mut self) -> Result<Vec<Item>> {
        let (open, mut items) = (self.at, Vec::new());
        self.at += 1;
        loop {
            let start = self.skip_blank_lines();
            let target = if self.rest().starts_with(b"[") { self.target(start)? } else { None };
            self.at = target.map_or(start, |target| target.end);
            if self.word()?.end == start {
                break;
            }
            self.budget.spend(Limit::Bytes, size_of::<Item>())?;
            items.push(Item { target, span: Span::new(start, self.at) });
        }
        match self.rest() {
            [b')', ..] => self.at += 1,
            [] => return Err(syntax("this ( is never closed", "end it with )").at(open..open + 1)),
            _ => return Err(advice::operator_in_list(self.text, self.at)),
        }
        Ok(items)
    }

    /// Reads a word, which is empty if a blank or an operator is next.
    pub(crate) fn word(&mut self) -> Result<Span> {
        let span = Parser::new(self.settings, self.budget).word_at(self.text, self.at)?.span();
        self.at = span.end;
        Ok(span)
    }

    pub(crate) fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    fn is_at_end_of_command(&mut self) -> bool {
        self.skip_blanks();
        matches!(self.rest(), [] | [b'\n' | b';', ..])
    }

    /// Skips blanks, line continuations and a comment.
    pub(crate) fn skip_blanks(&mut self) {
        loop {
            self.at += match self.rest() {
                [b' ' | b'\t', ..] => 1,
                [b'\\', b'\n', ..] => 2,
                rest @ [b'#', ..] => memchr(b'\n', rest).unwrap_or(rest.len()),
                _ => return,
            };
        }
    }

    pub(crate) fn skip_blank_lines(&mut self) -> usize {
        loop {
            self.skip_blanks();
            if !self.rest().starts_with(b"\n") {
                return self.at;
            }
            self.at += 1;
        }
    }
}

/// The name that `text` starts with, which may be empty.
pub(crate) fn leading_name(text: &[u8]) -> &str {
    let len = text.iter().take_while(|&&byte| is_name_byte(byte)).count();
    let len = if text.first().is_some_and(|&first| is_name_start(first)) { len } else { 0 };
    std::str::from_utf8(&text[..len]).unwrap_or_default()
}
