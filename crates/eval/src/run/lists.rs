//! Lists, and-or lists and pipelines.

use shword_syntax::script::{AndOr, Command, CommandKind, Connector, Execution, List, Pipeline};
use shword_word::Span;

use super::{Flow, Jump, Walk};
use crate::advice;
use crate::state::{Input, Status, Switch};

impl<'a> Walk<'a> {
    pub(super) fn list(&mut self, list: &List<'a>) -> Flow {
        if list.items.is_empty() {
            self.settle();
            self.set_status(Status::SUCCESS);
        }
        for item in &list.items {
            if !self.goes_on() {
                break;
            }
            if item.execution == Execution::Foreground {
                self.and_or(item)?;
                continue;
            }
            self.refuse_operator(item.span.start, Span::new(item.span.end - 1, item.span.end))?;
            let place = self.place(item.span);
            self.state().streams.lend(place);
            self.fork(item.span, |walk| walk.and_or(item))?;
            self.set_status(Status::SUCCESS);
        }
        Ok(())
    }

    /// Runs commands whose failure is an answer, so that `set -e` does not act on it.
    pub(super) fn as_condition(&mut self, run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.nesting.conditions += 1;
        let flow = run(self);
        self.nesting.conditions -= 1;
        flow
    }

    /// A `&`, `|` or `>` needs a process or a file. In a file of variables it is mostly a value
    /// that lacks quotes.
    pub(super) fn refuse_operator(&self, command_start: usize, operator: Span) -> Flow {
        Ok(self.policy.allow(|| advice::operator(self.source.text, command_start, operator))?)
    }

    fn and_or(&mut self, chain: &AndOr<'a>) -> Flow {
        let run = |walk: &mut Self, pipeline, position| match position == chain.rest.len() {
            true => walk.last_pipeline(pipeline),
            false => walk.as_condition(|walk| walk.pipeline(pipeline)),
        };
        run(self, &chain.first, 0)?;
        let mut rest = (1..).zip(&chain.rest).peekable();
        while let Some(&(_, &(connector, _))) = rest.peek() {
            // In `a && b && c`, a failure of `a` skips both.
            let skip = self.label();
            while let Some((position, (_, pipeline))) = rest.next_if(|it| it.1.0 == connector) {
                self.jump_if(connector == Connector::Or, skip)?;
                if self.goes_on() {
                    run(self, pipeline, position)?;
                }
            }
            self.land(skip);
        }
        Ok(())
    }

    /// The last pipeline of an and-or list, whose failure ends the shell under `set -e`.
    fn last_pipeline(&mut self, pipeline: &Pipeline<'a>) -> Flow {
        self.pipeline(pipeline)?;
        let errexit = self.knowledge.state.switches.get(Switch::ERREXIT);
        if errexit == Ok(false) || pipeline.is_negated || self.nesting.conditions > 0 {
            return Ok(());
        }
        // A group or a branch has had its commands checked one by one.
        use CommandKind::{Arithmetic, Conditional, Simple, Subshell};
        let fails_itself = match &pipeline.commands[..] {
            [only] => matches!(only.kind, Simple(_) | Subshell(_) | Conditional(_) | Arithmetic(_)),
            _ => true,
        };
        let is_stuck =
            !self.policy.tolerates() && self.knowledge.state.status.is_success().is_err();
        if !fails_itself || errexit.is_err() || is_stuck {
            self.settle();
            if self.knowledge.state.status != Status::SUCCESS {
                self.may_exit(pipeline.span);
            }
            return Ok(());
        }
        let success = self.label();
        self.jump_if(true, success)?;
        self.exit(pipeline.span);
        self.land(success);
        Ok(())
    }

    fn pipeline(&mut self, pipeline: &Pipeline<'a>) -> Flow {
        self.heed_dialect(pipeline.is_timed, pipeline.span)?;
        let run = |walk: &mut Self| match &pipeline.commands[..] {
            [] => walk.list(&List::default()),
            [only] => walk.command(only),
            [earlier @ .., last] => walk.stages(earlier, last, pipeline.span),
        };
        if !pipeline.is_negated {
            return run(self);
        }
        let (loop_jumps, place) = (self.ways.loop_jumps, self.place(pipeline.span));
        self.as_condition(run)?;
        // The `!` of `! break` still acts, although the command has been left.
        if self.ways.loop_jumps != loop_jumps {
            for jump in
                (1..=self.nesting.loops).flat_map(|it| [Jump::Break(it), Jump::Continue(it)])
            {
                self.send_on(jump, |state| {
                    state.status = Status::Unknown(place);
                    [Some(jump), None]
                });
            }
        }
        // It does not act if the redirection of a compound command fails: `! { :; } <missing` gives
        // 1.
        if let [only] = &pipeline.commands[..] {
            let may_have_failed = self.is_awaited(Jump::Onward)
                || !matches!(self.knowledge.state.status, Status::Known(_));
            let is_compound = !matches!(only.kind, CommandKind::Simple(_));
            if may_have_failed && is_compound && !only.redirections.is_empty() {
                self.settle();
                self.set_status(Status::Unknown(place));
            }
        }
        let negated = self.label();
        self.send_on(Jump::Onward, |state| {
            state.status = Status::SUCCESS;
            [Some(negated), None]
        });
        self.set_status(self.knowledge.state.status.negated());
        self.land(negated);
        Ok(())
    }

    /// The commands of the pipeline at `span`.
    fn stages(&mut self, earlier: &[Command<'a>], last: &Command<'a>, span: Span) -> Flow {
        let after_first = earlier[0].span.end;
        let blanks = self.source.text[after_first..].iter().take_while(|&&it| it != b'|');
        let bar = after_first + blanks.count();
        self.refuse_operator(span.start, Span::new(bar, bar + 1))?;
        let (place, outer) = (self.place(span), self.recorder.listing.piped_from.clone());
        for (position, command) in earlier.iter().enumerate() {
            let first = self.recorder.listing.len();
            let end = self.fork(span, |walk| {
                let descriptors = &mut walk.state().streams.descriptors;
                descriptors.is_output_captured = false;
                if position > 0 {
                    descriptors.input = Input::Unknown;
                }
                walk.command(command)
            })?;
            self.state().streams.printed = end.streams.printed;
            self.recorder.listing.piped_from = first..self.recorder.listing.len();
        }
        let run_last = |walk: &mut Self| {
            let input = std::mem::take(&mut walk.state().streams.descriptors.input);
            walk.scoped(
                |it| it.command(last),
                |it| it.state().streams.descriptors.input = input.clone(),
            )
        };
        // `lastpipe` keeps the last command in this shell, but only without job control.
        let flow = match self.knowledge.state.switches.may_be_on(Switch::LASTPIPE) {
            true => self.one_of(place, 2, |walk, way| match way {
                0 => run_last(walk),
                _ => walk.subshell(span, run_last),
            }),
            false => self.subshell(span, run_last),
        };
        self.recorder.listing.piped_from = outer;
        self.settle();
        self.set_status(Status::Unknown(place));
        flow
    }
}
