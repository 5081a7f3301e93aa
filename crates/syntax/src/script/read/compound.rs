//! One command of any kind, and the compound commands that are not loops.

use std::ops::Range;
use std::sync::Arc;

use shword_word::Result;

use super::simple::{Item, Position};
use super::token::{Token, is_closing_keyword};
use super::{Accident, Reader, errors};
use crate::RawWord;
use crate::script::{
    Argument, Branch, Case, Clause, ClauseEnd, Command, CommandKind, Coproc, Function, If, Pipe,
    Simple,
};

/// Reads the rest of a compound command, whose first token was at the given place.
type ReadRest<'a, 'r, 's> = fn(&mut Reader<'a, 'r, 's>, &Range<usize>) -> Result<CommandKind<'a>>;

/// Whether `word` is reserved, but cannot begin a command. `!` can only begin a pipeline.
fn is_out_of_place(word: &[u8]) -> bool {
    is_closing_keyword(word) || matches!(word, b"in" | b"]]" | b"!")
}

impl<'a, 'r, 's> Reader<'a, 'r, 's> {
    pub(super) fn command(&mut self) -> Result<Command<'a>> {
        let keyword = self.keyword();
        match keyword.text() {
            b"function" => self.function_with_keyword(keyword.end),
            b"coproc" => self.coproc(keyword.end),
            word if is_out_of_place(word) => Err(self.unexpected()),
            word => match self.reader_of_compound(word) {
                Some(read) => self.compound(read),
                None => self.simple_command(None),
            },
        }
    }

    /// What reads the compound command that begins here, where the next word is `keyword`.
    fn reader_of_compound(&self, keyword: &[u8]) -> Option<ReadRest<'a, 'r, 's>> {
        Some(match keyword {
            b"{" => |reader, opener| reader.body_up_to(opener, "}").map(CommandKind::Group),
            b"[[" => Self::conditional,
            b"if" => Self::if_command,
            b"case" => Self::case_command,
            b"for" => Self::for_loop,
            b"select" => |reader, opener| reader.word_loop(opener).map(CommandKind::Select),
            b"while" => |reader, opener| reader.condition_loop(opener).map(CommandKind::While),
            b"until" => |reader, opener| reader.condition_loop(opener).map(CommandKind::Until),
            _ if self.token == Token::Open => Self::parenthesized,
            _ => return None,
        })
    }

    /// Reads a compound command and the redirections after it.
    fn compound(&mut self, read: ReadRest<'a, 'r, 's>) -> Result<Command<'a>> {
        let opener = self.place.start..self.keyword().end.max(self.place.end);
        self.move_to(opener.end)?;
        let kind = self.nested(&opener, |reader| read(reader, &opener))?;
        let redirections = self.trailing_redirections()?;
        Ok(Command { kind, redirections, pipe: None, span: self.span_from(opener.start) })
    }

    /// `( … )` or `(( … ))`.
    fn parenthesized(&mut self, opener: &Range<usize>) -> Result<CommandKind<'a>> {
        if let Some(inside) = self.arithmetic_range(opener)? {
            let expression = Box::new(self.raw_word(inside.clone()));
            self.move_to(self.past_continuations(inside.end + 1) + 1)?;
            return Ok(CommandKind::Arithmetic(expression));
        }
        self.open_subshells += 1;
        let list = self.body(opener, ")")?;
        if !self.take(Token::Close)? {
            return Err(self.missing(opener, ")"));
        }
        self.open_subshells -= 1;
        Ok(CommandKind::Subshell(list))
    }

    /// The inside of `((…))`, if the `(` at `opener` begins that. `((a) && b)` is two subshells,
    /// because its inner parentheses do not end together with the outer ones.
    pub(super) fn arithmetic_range(
        &mut self,
        opener: &Range<usize>,
    ) -> Result<Option<Range<usize>>> {
        let is_doubled =
            self.token == Token::Open && self.place.start == self.past_continuations(opener.end);
        let findings = self.scanner.findings.as_ref();
        if !is_doubled || findings.is_some_and(|it| it.subshells.contains(&opener.start)) {
            return Ok(None);
        }
        let start = self.place.end;
        let end = self.scan(|scanner| scanner.paren_end(opener.start..start))?;
        if self.text.get(self.past_continuations(end + 1)) == Some(&b')') {
            return Ok(Some(start..end));
        }
        // The first reading drops a line continuation and decodes a `$'\n'`, even in a comment.
        if !self.scanner.edits.is_empty() && self.text[start..end].contains(&b'#') {
            self.note(Accident::DoubleParenthesis, opener.start..start);
        }
        let findings = self.scanner.findings.get_or_insert_default();
        findings.subshells.insert(opener.start);
        findings.read_twice_until = findings.read_twice_until.max(end);
        Ok(None)
    }

    fn if_command(&mut self, opener: &Range<usize>) -> Result<CommandKind<'a>> {
        let mut choice = If { branches: Vec::new(), otherwise: Default::default() };
        while choice.branches.is_empty() || self.take_keyword("elif")? {
            let condition = self.body_up_to(opener, "then")?;
            let body = self.body(opener, "fi")?;
            self.keep(&mut choice.branches, Branch { condition, body })?;
        }
        if self.take_keyword("else")? {
            choice.otherwise = self.body(opener, "fi")?;
        }
        self.expect_keyword(opener, "fi")?;
        Ok(CommandKind::If(choice))
    }

    fn case_command(&mut self, opener: &Range<usize>) -> Result<CommandKind<'a>> {
        let subject = self.word("the word to match")?;
        self.skip_newlines()?;
        self.expect_keyword(opener, "in")?;
        let mut clauses = Vec::new();
        loop {
            self.skip_newlines()?;
            if self.token == Token::End || self.keyword().text() == b"esac" {
                break;
            }
            let start = self.place.start;
            let patterns = self.patterns()?;
            let body = self.list()?;
            let end = if let Token::ClauseEnd(end) = self.token { Some(end) } else { None };
            if end.is_some() {
                self.advance()?;
            }
            let span = self.span_from(start);
            let clause = Clause { patterns, body, end: end.unwrap_or(ClauseEnd::Stop), span };
            self.keep(&mut clauses, clause)?;
            if end.is_none() {
                break;
            }
        }
        self.expect_keyword(opener, "esac")?;
        Ok(CommandKind::Case(Box::new(Case { subject, clauses })))
    }

    /// `(a | b)` or `a | b)`. No word is reserved there.
    fn patterns(&mut self) -> Result<Vec<RawWord<'a>>> {
        self.take(Token::Open)?;
        let mut patterns = Vec::new();
        while patterns.is_empty() || self.take(Token::Pipe(Pipe::Output))? {
            let pattern = self.word("a pattern")?;
            self.keep(&mut patterns, pattern)?;
        }
        if self.take(Token::Close)? { Ok(patterns) } else { Err(self.expected("`)` or `|`")) }
    }

    /// `function name`, with or without `()`.
    fn function_with_keyword(&mut self, keyword_end: usize) -> Result<Command<'a>> {
        let start = self.place.start;
        self.move_to(keyword_end)?;
        let name = self.word("the function's name")?;
        // In `function f (ls)`, the parentheses are the body.
        let after_paren = self.scanner.skip_blanks_in_line(self.place.end);
        if self.token == Token::Open && self.text.get(after_paren) == Some(&b')') {
            self.move_to(after_paren + 1)?;
        }
        self.function_body(start, name)
    }

    pub(super) fn function_body(&mut self, start: usize, name: RawWord<'a>) -> Result<Command<'a>> {
        let header = self.span_from(start);
        self.skip_newlines()?;
        let Some(read) = self.reader_of_compound(self.keyword().text()) else {
            return Err(errors::no_function_body(header));
        };
        let body = Arc::new(self.compound(read)?);
        Ok(self.plain_command(start, CommandKind::Function(Box::new(Function { name, body }))))
    }

    /// The word after `coproc` is its name only if a compound command follows.
    fn coproc(&mut self, keyword_end: usize) -> Result<Command<'a>> {
        let start = self.place.start;
        self.move_to(keyword_end)?;
        let mut name: Option<RawWord<'a>> = None;
        let command = loop {
            let keyword = self.keyword();
            if let Some(read) = self.reader_of_compound(keyword.text()) {
                break self.compound(read)?;
            }
            // Bash still looks for reserved words here, so `{ coproc ls }` is complete.
            if let Some(word) = name.take_if(|_| is_closing_keyword(keyword.text())) {
                let word_start = word.span().start;
                let simple = Simple { arguments: vec![Argument::Word(word)], ..Simple::default() };
                break self.plain_command(word_start, CommandKind::Simple(simple));
            }
            if is_out_of_place(keyword.text()) || matches!(keyword.text(), b"function" | b"coproc")
            {
                return Err(self.unexpected());
            }
            if name.is_some() || self.token != Token::Word {
                break self.simple_command(name.take().map(Item::Word))?;
            }
            match self.item(Position::Command)? {
                Item::Word(word) => name = Some(word),
                first => break self.simple_command(Some(first))?,
            }
        };
        Ok(self.plain_command(start, CommandKind::Coproc(Box::new(Coproc { name, command }))))
    }

    /// A command from `start` up to here, which has no redirections of its own.
    pub(super) fn plain_command(&self, start: usize, kind: CommandKind<'a>) -> Command<'a> {
        Command { kind, redirections: Vec::new(), pipe: None, span: self.span_from(start) }
    }
}
