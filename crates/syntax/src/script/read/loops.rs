//! `for`, `select`, `while` and `until`.

use std::ops::Range;

use shword_word::Result;

use super::token::Token;
use super::{Reader, errors};
use crate::RawWord;
use crate::script::{ArithmeticFor, Branch, CommandKind, For, List};

impl<'a> Reader<'a, '_, '_> {
    /// `while` or `until`.
    pub(super) fn condition_loop(&mut self, opener: &Range<usize>) -> Result<Branch<'a>> {
        let condition = self.body_up_to(opener, "do")?;
        Ok(Branch { condition, body: self.body_up_to(opener, "done")? })
    }

    pub(super) fn for_loop(&mut self, opener: &Range<usize>) -> Result<CommandKind<'a>> {
        if self.token != Token::Open {
            return self.word_loop(opener).map(CommandKind::For);
        }
        let [start, condition, step] = self.three_expressions()?;
        self.take(Token::Semicolon)?;
        let body = self.loop_body(opener)?;
        Ok(CommandKind::ArithmeticFor(Box::new(ArithmeticFor { start, condition, step, body })))
    }

    /// `((start; condition; step))`.
    fn three_expressions(&mut self) -> Result<[RawWord<'a>; 3]> {
        let paren = self.place.clone();
        self.advance()?;
        if self.token != Token::Open || self.place.start != self.past_continuations(paren.end) {
            return Err(errors::bad_for_header(paren));
        }
        let (opener, mut start) = (paren.start..self.place.end, self.place.end);
        let mut expressions = Vec::new();
        let end = loop {
            let end = self.scan(|scanner| scanner.for_expression_end(opener.clone(), start))?;
            let expression = self.raw_word(start..end);
            self.keep(&mut expressions, expression)?;
            start = end + 1;
            if self.text[end] == b')' {
                break self.past_continuations(start);
            }
        };
        let is_closed = self.text.get(end) == Some(&b')');
        self.move_to(end + usize::from(is_closed))?;
        let expressions = expressions.try_into().ok().filter(|_| is_closed);
        expressions.ok_or_else(|| errors::bad_for_header(paren.start..self.previous_end))
    }

    /// `name in words; do … done`, after `for` or `select`.
    pub(super) fn word_loop(&mut self, opener: &Range<usize>) -> Result<Box<For<'a>>> {
        let name = self.word("the name of a variable")?;
        // Right after the name, `in` and `do` are reserved words, but `{` is not.
        if self.keyword().text() == b"{" {
            return Err(self.missing(opener, "do"));
        }
        let mut words = None;
        if !self.take(Token::Semicolon)? {
            self.skip_newlines()?;
            if self.take_keyword("in")? {
                words = Some(self.loop_words(opener)?);
            }
        }
        Ok(Box::new(For { name, words, body: self.loop_body(opener)? }))
    }

    fn loop_words(&mut self, opener: &Range<usize>) -> Result<Vec<RawWord<'a>>> {
        let mut words = Vec::new();
        while self.token == Token::Word {
            let word = self.word("a word")?;
            self.keep(&mut words, word)?;
        }
        let is_ended = self.take(Token::Semicolon)? || self.token == Token::Newline;
        if is_ended { Ok(words) } else { Err(self.missing(opener, "do")) }
    }

    /// `do … done`. For these loops bash also takes `{ … }`.
    fn loop_body(&mut self, opener: &Range<usize>) -> Result<List<'a>> {
        self.skip_newlines()?;
        if self.take_keyword("{")? {
            return self.body_up_to(opener, "}");
        }
        self.expect_keyword(opener, "do")?;
        self.body_up_to(opener, "done")
    }
}
