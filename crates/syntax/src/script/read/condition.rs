//! The inside of `[[ … ]]`, where `<`, `>` and parentheses have other meanings.

use std::ops::Range;

use shword_word::Result;

use super::Reader;
use super::token::Token;
use crate::RawWord;
use crate::scan::{Construct, Groups};
use crate::script::{
    BinaryTest, CommandKind, Condition, Connector, Pipe, RedirectionOperator, UnaryTest,
};

impl<'a> Reader<'a, '_, '_> {
    pub(super) fn conditional(&mut self, opener: &Range<usize>) -> Result<CommandKind<'a>> {
        let condition = self.joined(Connector::Or)?;
        self.expect_keyword(opener, "]]")?;
        Ok(CommandKind::Conditional(Box::new(condition)))
    }

    /// Conditions with `connector` between them. Unlike between commands, `&&` binds tighter.
    fn joined(&mut self, connector: Connector) -> Result<Condition<'a>> {
        let part = |reader: &mut Self| match connector {
            Connector::Or => reader.joined(Connector::And),
            Connector::And => reader.term(),
        };
        let first = part(self)?;
        if self.token != Token::Connector(connector) {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.take(Token::Connector(connector))? {
            let next = part(self)?;
            self.keep(&mut parts, next)?;
        }
        Ok(if connector == Connector::Or { Condition::Any(parts) } else { Condition::All(parts) })
    }

    fn term(&mut self) -> Result<Condition<'a>> {
        self.skip_newlines()?;
        let opener = self.place.start..self.place.start + 1;
        if self.take_keyword("!")? {
            return self.nested(&opener, Self::term).map(|inner| Condition::Not(Box::new(inner)));
        }
        let condition = if self.take(Token::Open)? {
            let inner = self.nested(&opener, |reader| reader.joined(Connector::Or))?;
            if !self.take(Token::Close)? {
                return Err(self.missing(&opener, ")"));
            }
            inner
        } else {
            self.test()?
        };
        self.skip_newlines()?;
        Ok(condition)
    }

    fn test(&mut self) -> Result<Condition<'a>> {
        let first = self.operand(self.scanner.groups, "something to test")?;
        if let Some(test) = UnaryTest::from_text(first.text()) {
            let read = |reader: &mut Self| reader.operand(reader.scanner.groups, "an operand");
            let operand =
                if test == UnaryTest::Variable { self.evaluated(read) } else { read(self) };
            return Ok(Condition::Unary(test, operand?));
        }
        let keyword = self.keyword();
        let (test, end) = match (self.token, BinaryTest::from_text(keyword.text())) {
            (_, Some(test)) => (test, keyword.end),
            (Token::Redirection(RedirectionOperator::Read), _) => {
                (BinaryTest::SortsBefore, self.place.end)
            }
            (Token::Redirection(RedirectionOperator::Write), _) => {
                (BinaryTest::SortsAfter, self.place.end)
            }
            (token, _)
                if matches!(token, Token::Connector(_) | Token::Close)
                    || keyword.text() == b"]]" =>
            {
                return Ok(Condition::Unary(UnaryTest::NotEmpty, first));
            }
            _ => return Err(self.expected("an operator such as `==`, or `]]`")),
        };
        self.move_to(end)?;
        let right = match test {
            BinaryTest::MatchesRegex => self.regex()?,
            // A pattern has its groups here even without `extglob`.
            BinaryTest::Matches | BinaryTest::Differs => {
                self.operand(Groups::Allowed, "a pattern")?
            }
            _ if test.is_numeric() => {
                self.scanner.report(Construct::Opaque, first.span().range());
                self.evaluated(|reader| reader.operand(reader.scanner.groups, "an operand"))?
            }
            _ => self.operand(self.scanner.groups, "an operand")?,
        };
        Ok(Condition::Binary(first, test, right))
    }

    fn operand(&mut self, groups: Groups, wanted: &str) -> Result<RawWord<'a>> {
        if self.keyword().text() == b"]]" {
            return Err(self.expected(wanted));
        }
        self.word_with(groups, wanted)
    }

    /// A regular expression is one word, with its `|` and with any blanks inside parentheses.
    fn regex(&mut self) -> Result<RawWord<'a>> {
        use Token::{Connector as Joint, Open};
        if matches!(self.token, Open | Token::Pipe(Pipe::Output) | Joint(Connector::Or)) {
            return self.finish_word(self.place.start, Groups::OfRegex);
        }
        self.operand(Groups::OfRegex, "a regular expression")
    }
}
