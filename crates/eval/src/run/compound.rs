//! One command of any kind, and the compound commands that choose a branch.

use shword_syntax::script::{Branch, Case, Clause, ClauseEnd, Command, CommandKind, Coproc, If};
use shword_syntax::{Grammar, RawWord};
use shword_word::{Limit, Span};

use super::doubt::Branches;
use super::{Flow, Shell, Status};
use crate::knowledge::Shape;
use crate::words::{Maybe, Subject};

const WORK_PER_COMMAND: usize = 200;

impl<'a> Shell<'a> {
    pub(super) fn command(&mut self, command: &Command<'a>) -> Flow {
        let at_command = |error: shword_word::Error| error.at(command.span);
        self.budget.spend(Limit::Work, WORK_PER_COMMAND).map_err(at_command)?;
        self.budget.enter().map_err(at_command)?;
        let flow = match &command.kind {
            CommandKind::Simple(simple) => self.simple_command(command, simple),
            _ if command.redirections.is_empty() => self.compound(command),
            // It is forked first, so `( : ) <<<$((a = 1))` assigns nothing.
            CommandKind::Subshell(list) => {
                self.subshell(|shell| shell.redirected(command, |shell| shell.list(list)))
            }
            _ => self.redirected(command, |shell| shell.compound(command)),
        };
        self.budget.leave();
        self.tolerate(command.span, flow)?;
        let copied = std::mem::take(&mut self.knowledge.copied);
        self.budget.spend(Limit::Bytes, copied).map_err(at_command)?;
        self.heed_steering(command.span)
    }

    fn compound(&mut self, command: &Command<'a>) -> Flow {
        let span = command.span;
        match &command.kind {
            CommandKind::Group(list) => self.list(list),
            CommandKind::Subshell(list) => self.subshell(|shell| shell.list(list)),
            CommandKind::If(choice) => self.if_command(choice),
            CommandKind::Case(case) => self.case_command(case),
            CommandKind::For(each) => self.for_loop(each, span),
            CommandKind::Select(each) => self.select_loop(each, span),
            CommandKind::ArithmeticFor(counted) => self.arithmetic_loop(counted, span),
            CommandKind::While(it) => self.condition_loop(it, span, |status| status),
            CommandKind::Until(it) => self.condition_loop(it, span, Status::negated),
            CommandKind::Conditional(it) => self.condition(it).map(|status| self.status = status),
            CommandKind::Arithmetic(it) => self.is_nonzero(it).map(|status| self.status = status),
            CommandKind::Function(function) => self.define(function, span),
            CommandKind::Coproc(coproc) => self.coproc(coproc, span),
            _ => self.run_unknown_code(span, crate::report::Reason::Code),
        }
    }

    /// The status of `((expression))`.
    pub(super) fn is_nonzero(&mut self, expression: &RawWord<'_>) -> Flow<Status> {
        let value = self.arithmetic(Subject::Word(expression, Some(Grammar::Arithmetic)))?;
        Ok(Status::from(value.map(|number| number != 0)))
    }

    fn if_command(&mut self, choice: &If<'a>) -> Flow {
        for (position, Branch { condition, body, .. }) in choice.branches.iter().enumerate() {
            let later = &choice.branches[position + 1..];
            self.as_condition(|shell| shell.list(condition))?;
            match self.status {
                Status::Known(0) => {
                    self.unreachable(|shell| {
                        shell.doubtful_branches(later, choice, Branches::new(Span::default()))
                    })?;
                    return self.list(body);
                }
                Status::Known(_) => self.unreachable(|shell| shell.list(body))?,
                Status::Unknown(cause) => {
                    let mut branches = Branches::new(cause);
                    self.branch(&mut branches, |shell| shell.list(body))?;
                    return self.doubtful_branches(later, choice, branches);
                }
            }
        }
        self.list(&choice.otherwise)
    }

    /// The `later` branches of `choice` and its `else`, after a condition that is not known.
    fn doubtful_branches(
        &mut self,
        later: &[Branch<'a>],
        choice: &If<'a>,
        mut branches: Branches<'a>,
    ) -> Flow {
        for Branch { condition, body, .. } in later {
            let cause = branches.cause;
            self.maybe(cause, |shell| shell.as_condition(|shell| shell.list(condition)))?;
            self.branch(&mut branches, |shell| shell.list(body))?;
        }
        self.branch(&mut branches, |shell| shell.list(&choice.otherwise))?;
        self.join(&mut branches).map(drop)
    }

    fn case_command(&mut self, case: &Case<'a>) -> Flow {
        let subject = self.expand_text(&case.subject)?.map(|text| text.into_bytes());
        let mut status = Status::SUCCESS;
        let mut previous = ClauseEnd::KeepMatching;
        for (position, clause) in case.clauses.iter().enumerate() {
            let is_taken = match previous {
                ClauseEnd::KeepMatching => self.matches_clause(clause, &subject)?,
                ClauseEnd::FallThrough | ClauseEnd::Stop => {
                    self.unreachable(|shell| shell.matches_clause(clause, &subject).map(drop))?;
                    Ok(previous == ClauseEnd::FallThrough)
                }
            };
            match is_taken {
                Ok(true) => {
                    self.list(&clause.body)?;
                    (status, previous) = (self.status, clause.end);
                }
                Ok(false) => self.unreachable(|shell| shell.list(&clause.body))?,
                Err(unknown) => {
                    return self.doubtful_clauses(
                        &case.clauses[position..],
                        &subject,
                        unknown.span,
                    );
                }
            }
        }
        self.status = status;
        Ok(())
    }

    /// The `clauses` from the first one whose patterns have been tried with no answer.
    fn doubtful_clauses(
        &mut self,
        clauses: &[Clause<'a>],
        subject: &Maybe<Vec<u8>>,
        cause: Span,
    ) -> Flow {
        let is_one_of = clauses.iter().all(|clause| clause.end == ClauseEnd::Stop);
        let mut branches = Branches::new(cause);
        for (position, clause) in clauses.iter().enumerate() {
            if position > 0 {
                self.maybe(cause, |shell| shell.matches_clause(clause, subject).map(drop))?;
            }
            match is_one_of {
                true => drop(self.branch(&mut branches, |shell| shell.list(&clause.body))?),
                false => self.maybe(cause, |shell| shell.list(&clause.body))?,
            }
        }
        if !clauses.iter().flat_map(|clause| &clause.patterns).any(|it| it.text() == b"*") {
            branches.outcomes.add_empty();
        }
        self.join(&mut branches).map(drop)
    }

    /// Whether a pattern of `clause` matches. Bash expands none after the first that does.
    fn matches_clause(
        &mut self,
        clause: &Clause<'a>,
        subject: &Maybe<Vec<u8>>,
    ) -> Flow<Maybe<bool>> {
        let source = self.source.text;
        let known = subject.as_deref().unwrap_or_default();
        let matches = |shell: &mut Self, pattern| {
            let word = Subject::Word(pattern, Some(Grammar::Word));
            shell.attempt(word, |engine, _| engine.matches_case(source, pattern, known))
        };
        let mut found = Ok(false);
        for pattern in &clause.patterns {
            match &found {
                Ok(false) => {
                    let is_match = matches(self, pattern)?;
                    found = subject
                        .as_ref()
                        .map_err(Clone::clone)
                        .and(is_match)
                        .and_then(|it| self.with_options(it));
                }
                Ok(true) => self.unreachable(|shell| matches(shell, pattern).map(drop))?,
                Err(unknown) => {
                    self.maybe(unknown.span, |shell| matches(shell, pattern).map(drop))?
                }
            }
        }
        Ok(found)
    }

    fn coproc(&mut self, coproc: &Coproc<'a>, span: Span) -> Flow {
        self.unsupported("`coproc`", span)?;
        let name = match &coproc.name {
            Some(name) => self.expand_text(name)?.map(|text| text.into_bytes()),
            None => Ok(b"COPROC".to_vec()),
        };
        self.subshell(|shell| shell.command(&coproc.command))?;
        let place = self.place(span);
        match name.map(String::from_utf8) {
            Ok(Ok(name)) => {
                self.list_assignment(&name, span)?;
                self.knowledge.forget(&name, place, Shape::Anything);
                self.knowledge.forget(&format!("{name}_PID"), place, Shape::Anything);
            }
            _ => self.knowledge.lose(place, crate::knowledge::Extent::Values),
        }
        self.status = Status::Unknown(place);
        Ok(())
    }
}

impl From<Maybe<bool>> for Status {
    fn from(answer: Maybe<bool>) -> Self {
        answer.map_or_else(|unknown| Self::Unknown(unknown.span), Self::of)
    }
}
