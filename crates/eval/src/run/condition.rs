//! `[[ … ]]`.

use shword_syntax::script::{BinaryTest, Condition};
use shword_syntax::{Grammar, RawWord};
use shword_word::TaggedText;

use super::{Arg, Flow, Shell, Status};
use crate::report::Reason;
use crate::words::{Maybe, Subject, Unknown};

impl Shell<'_> {
    pub(super) fn condition(&mut self, condition: &Condition<'_>) -> Flow<Status> {
        match condition {
            Condition::Unary(test, operand) => {
                let operand = self.operand(operand)?;
                self.unary_test(*test, &operand).map(Status::from)
            }
            Condition::Binary(left, test, right) => self.comparison(left, *test, right),
            Condition::Not(inner) => self.condition(inner).map(Status::negated),
            Condition::All(parts) => self.first_that(parts, |code| code != 0),
            Condition::Any(parts) => self.first_that(parts, |code| code == 0),
            _ => Ok(Status::Unknown(self.unsupported("this condition", Default::default())?.span)),
        }
    }

    /// The status of the first of `parts` that `decides`, or else of the last.
    fn first_that(&mut self, parts: &[Condition<'_>], decides: fn(i32) -> bool) -> Flow<Status> {
        let mut found = None;
        let before = self.status;
        for part in parts {
            let run = |shell: &mut Self| shell.condition(part).map(drop);
            match found {
                Some(Status::Unknown(cause)) => self.maybe(cause, run)?,
                Some(Status::Known(code)) if decides(code) => self.unreachable(run)?,
                _ => found = Some(self.condition(part)?),
            }
            self.status = before;
        }
        Ok(found.unwrap_or(Status::SUCCESS))
    }

    fn operand(&mut self, word: &RawWord<'_>) -> Flow<Arg> {
        Ok(Arg::new(self.expand_text(word)?.map(TaggedText::into_bytes), word.span()))
    }

    fn comparison(
        &mut self,
        left: &RawWord<'_>,
        test: BinaryTest,
        right: &RawWord<'_>,
    ) -> Flow<Status> {
        let left = self.operand(left)?;
        match test {
            BinaryTest::Matches => self.matches(&left, right).map(Status::from),
            BinaryTest::Differs => self.matches(&left, right).map(|it| Status::from(it).negated()),
            BinaryTest::MatchesRegex => {
                let regex = self.expand_text(right)?;
                self.matches_regex(&left.text, &regex, right.span())
            }
            _ if test.is_numeric() => {
                let right = self.operand(right)?;
                let first = self.evaluate(&left.text, left.span)?;
                let second = self.evaluate(&right.text, right.span)?;
                let order = first.and_then(|first| Ok(first.cmp(&second?)));
                Ok(Status::from(order.map(|order| crate::builtins::holds(test, order))))
            }
            _ => {
                let right = self.operand(right)?;
                let locale = self.trials.settings().locale.clone();
                let answer = self.binary_test(&left, test, &right, &locale)?;
                Ok(Status::from(answer.and_then(|it| self.with_options(it))))
            }
        }
    }

    fn matches(&mut self, subject: &Arg, pattern: &RawWord<'_>) -> Flow<Maybe<bool>> {
        let source = self.source.text;
        let known = subject.text.as_deref().unwrap_or_default();
        let is_match = self.attempt(Subject::Word(pattern, Some(Grammar::Word)), |engine, _| {
            engine.matches_conditional(source, pattern, known)
        })?;
        Ok(subject.known().and(is_match).and_then(|it| self.with_options(it)))
    }

    /// `answer`, unless an option such as `nocasematch` or the locale may have changed it.
    pub(super) fn with_options(&self, answer: bool) -> Maybe<bool> {
        match self.knowledge.shell().options_lost.or_else(|| self.knowledge.locale_lost()) {
            Some(span) => Err(Unknown::new(Reason::Options, span)),
            None => Ok(answer),
        }
    }
}
