//! Lists, and-or lists and pipelines.

use std::ops::Range;

use shword_word::{Result, ShellOption};

use super::token::{Token, is_closing_keyword};
use super::{Accident, Closer, Reader};
use crate::script::{AndOr, Execution, List, Pipeline};

impl<'a> Reader<'a, '_, '_> {
    /// Reads commands up to a token that cannot begin one, such as `fi` or `)`.
    pub(super) fn list(&mut self) -> Result<List<'a>> {
        let mut items = Vec::new();
        loop {
            self.skip_newlines()?;
            if matches!(self.token, Token::End | Token::Close | Token::ClauseEnd(_))
                || is_closing_keyword(self.keyword().text())
            {
                return Ok(List { items });
            }
            let mut item = self.and_or()?;
            let goes_on = self.separator(&mut item)? || self.token == Token::Newline;
            self.keep_for_caller(&mut items, item)?;
            if !goes_on {
                return Ok(List { items });
            }
        }
    }

    /// Reads a list inside the compound command at `opener`. It may not be empty.
    pub(super) fn body(&mut self, opener: &Range<usize>, closer: &str) -> Result<List<'a>> {
        let list = self.list()?;
        match self.token {
            Token::End => Err(self.missing(opener, closer)),
            _ if list.items.is_empty() => Err(self.empty_body()),
            _ => Ok(list),
        }
    }

    /// Like [`body`](Self::body), and consumes the reserved word `closer` after it.
    pub(super) fn body_up_to(&mut self, opener: &Range<usize>, closer: &str) -> Result<List<'a>> {
        let list = self.body(opener, closer)?;
        self.expect_keyword(opener, closer)?;
        Ok(list)
    }

    pub(super) fn expect_keyword(&mut self, opener: &Range<usize>, word: &str) -> Result<()> {
        if self.take_keyword(word)? { Ok(()) } else { Err(self.missing(opener, word)) }
    }

    /// Consumes the `;` or `&` after `item`, and says whether there was one.
    pub(super) fn separator(&mut self, item: &mut AndOr<'a>) -> Result<bool> {
        let sign = self.place.clone();
        if self.take(Token::Ampersand)? {
            if self.has_here_doc && self.closer != Closer::End {
                self.note(Accident::LostSeparator, sign);
            }
            item.execution = Execution::Background;
            item.span.end = self.previous_end;
            return Ok(true);
        }
        let is_there = self.take(Token::Semicolon)?;
        if is_there && self.has_here_doc {
            self.check_semicolon(item, sign);
        }
        Ok(is_there)
    }

    pub(super) fn and_or(&mut self) -> Result<AndOr<'a>> {
        let start = self.place.start;
        let first = self.pipeline()?;
        let mut rest = Vec::new();
        while let Token::Connector(connector) = self.token {
            self.pass_operator_before_command()?;
            let pipeline = self.pipeline()?;
            self.keep(&mut rest, (connector, pipeline))?;
        }
        Ok(AndOr { first, rest, execution: Execution::Foreground, span: self.span_from(start) })
    }

    /// Consumes a `&&`, `||` or `|`. The command after it may be on a later line.
    fn pass_operator_before_command(&mut self) -> Result<()> {
        let operator = self.place.clone();
        self.advance()?;
        self.skip_newlines()?;
        if self.token == Token::End { Err(self.dangling(operator)) } else { Ok(()) }
    }

    fn pipeline(&mut self) -> Result<Pipeline<'a>> {
        let start = self.place.start;
        let mut pipeline = self.pipeline_prefix()?;
        let has_prefix = self.place.start > start;
        // A bare `!` or `time` is a whole pipeline, but only at the end of a list.
        if !(has_prefix && matches!(self.token, Token::Newline | Token::Semicolon | Token::End)) {
            loop {
                let mut command = self.command()?;
                let Token::Pipe(pipe) = self.token else {
                    self.keep(&mut pipeline.commands, command)?;
                    break;
                };
                command.pipe = Some(pipe);
                self.keep(&mut pipeline.commands, command)?;
                self.pass_operator_before_command()?;
            }
        }
        pipeline.span = self.span_from(start);
        if self.closer != Closer::End {
            self.check_printing(&pipeline);
        }
        Ok(pipeline)
    }

    /// Consumes any number of `!` and `time`, and gives a pipeline with no commands yet.
    fn pipeline_prefix(&mut self) -> Result<Pipeline<'a>> {
        let span = self.span_from(self.place.start);
        let mut pipeline =
            Pipeline { commands: Vec::new(), is_negated: false, is_timed: false, span };
        loop {
            if self.take_keyword("!")? {
                pipeline.is_negated = !pipeline.is_negated;
            } else if !self.is_time_a_program() && self.take_keyword("time")? {
                pipeline.is_timed = true;
                self.take_keyword("-p")?;
                self.take_keyword("--")?;
            } else {
                return Ok(pipeline);
            }
        }
    }

    /// In POSIX mode, `time -v ls` starts the program `time`, because an option follows.
    fn is_time_a_program(&self) -> bool {
        self.scanner.settings.options.has(ShellOption::Posix)
            && self.text.get(self.scanner.skip_blanks_in_line(self.keyword().end)) == Some(&b'-')
    }
}
