//! One command of any kind, and the compound commands that choose a branch.

use shword_syntax::script::{Branch, Case, ClauseEnd, Command, CommandKind, Coproc, If};
use shword_word::{Limit, Span};

use super::{Flow, Matching, Use, Walk};
use crate::findings::Usage;
use crate::reason::Reason;
use crate::state::{Extent, Kind, Reach, Status};
use crate::value::Maybe;

const WORK_PER_COMMAND: usize = 200;

impl<'a> Walk<'a> {
    pub(crate) fn command(&mut self, command: &Command<'a>) -> Flow {
        let span = command.span;
        self.budget.spend(Limit::Work, WORK_PER_COMMAND).map_err(|it| it.at(span))?;
        self.budget.enter().map_err(|it| it.at(span))?;
        let flow = self.for_each_choice(|walk| {
            let flow = walk.command_once(command);
            walk.tolerate(span, flow)?;
            walk.end_command(span)
        });
        self.budget.leave();
        flow
    }

    fn command_once(&mut self, command: &Command<'a>) -> Flow {
        self.check_dialect(command)?;
        match &command.kind {
            CommandKind::Simple(simple) => self.simple_command(command, simple),
            // It is forked first, so `( : ) <<<$((a = 1))` assigns nothing.
            CommandKind::Subshell(list) => self.subshell(command.span, |walk| {
                walk.around_compound(command, |walk| walk.list(list))
            }),
            _ => self.around_compound(command, |walk| walk.compound(command)),
        }
    }

    /// Does what is due after the command at `span`.
    pub(crate) fn end_command(&mut self, span: Span) -> Flow {
        self.pay().map_err(|error| error.at(span))?;
        if !self.knowledge.steered.is_empty() {
            self.outside.commands.heed_steering(self, span)?;
        }
        // Unknown code may have made a function of any builtin, or set a trap.
        if self.knowledge.state.is_all_lost() {
            self.settle();
            self.set_status(Status::Unknown(self.place(span)));
        }
        Ok(())
    }

    fn compound(&mut self, command: &Command<'a>) -> Flow {
        let span = command.span;
        let status = match &command.kind {
            CommandKind::Group(list) => return self.list(list),
            CommandKind::If(choice) => return self.if_command(choice),
            CommandKind::Case(case) => return self.case_command(case),
            CommandKind::For(each) => return self.for_loop(each),
            CommandKind::Select(each) => return self.select_loop(each, span),
            CommandKind::ArithmeticFor(counted) => return self.arithmetic_loop(counted, span),
            CommandKind::While(it) => return self.condition_loop(it, true, span),
            CommandKind::Until(it) => return self.condition_loop(it, false, span),
            CommandKind::Conditional(condition) => self.outside.commands.test(self, condition)?,
            CommandKind::Arithmetic(it) => self.arithmetic(it)?.map(|it| it != 0).into(),
            CommandKind::Function(function) => self.define(function, span),
            CommandKind::Coproc(coproc) => self.coproc(coproc, span)?,
            _ => return self.run_unknown_code(span, Reason::Code),
        };
        self.set_status(status);
        Ok(())
    }

    fn if_command(&mut self, choice: &If<'a>) -> Flow {
        let end = self.label();
        for Branch { condition, body, .. } in &choice.branches {
            let otherwise = self.label();
            self.as_condition(|walk| walk.list(condition))?;
            self.jump_if(false, otherwise)?;
            self.list(body)?;
            self.jump(end);
            self.land(otherwise);
        }
        self.list(&choice.otherwise)?;
        self.land(end);
        Ok(())
    }

    fn case_command(&mut self, case: &Case<'a>) -> Flow {
        let subject = self.text(&case.subject, Use::Text)?;
        let (body, next, end) = (self.label(), self.label(), self.label());
        // The status of the ways that are still trying patterns after the last clause.
        let mut last_status = Status::SUCCESS;
        for clause in &case.clauses {
            for pattern in &clause.patterns {
                if !self.goes_on() {
                    break;
                }
                match self.matches(&subject, pattern, Matching::Case)? {
                    Ok(true) => self.jump(body),
                    Ok(false) => {}
                    Err(hole) => self.may_jump(body, self.knowledge.state.status, hole.span),
                }
            }
            self.jump(next);
            self.land(body);
            self.list(&clause.body)?;
            if clause.end == ClauseEnd::KeepMatching && self.knowledge.state.reach == Reach::Reached
            {
                self.settle();
                let (status, place) = (self.knowledge.state.status, self.place(clause.span));
                last_status =
                    if self.is_awaited(next) { last_status.or(status, place) } else { status };
            }
            self.jump(match clause.end {
                ClauseEnd::Stop => end,
                ClauseEnd::FallThrough => body,
                ClauseEnd::KeepMatching => next,
            });
            self.land(next);
        }
        self.settle();
        self.set_status(last_status);
        self.land(body);
        self.land(end);
        Ok(())
    }

    fn coproc(&mut self, coproc: &Coproc<'a>, span: Span) -> Flow<Status> {
        let place = self.unsupported("`coproc`", span)?.span;
        let name = match &coproc.name {
            Some(name) => self.text(name, Use::Text)?.into_known(),
            None => Ok(b"COPROC".to_vec()),
        };
        self.state().streams.lend(place);
        self.fork(span, |walk| walk.command(&coproc.command))?;
        match name.map(String::from_utf8) {
            Ok(Ok(name)) => {
                self.mention(&name, Usage::Assigned, span)?;
                self.knowledge.forget(&name, place, Kind::Anything);
                self.knowledge.forget(&format!("{name}_PID"), place, Kind::Anything);
            }
            _ => self.knowledge.lose(place, Extent::Values),
        }
        Ok(Status::Unknown(place))
    }
}

impl From<Maybe<bool>> for Status {
    fn from(answer: Maybe<bool>) -> Self {
        answer.map_or_else(|hole| Self::Unknown(hole.span), Self::of)
    }
}
