//! Lists, and-or lists and pipelines.

use shword_syntax::script::{AndOr, CommandKind, Connector, Execution, List, Pipeline};
use shword_word::Span;

use super::{Flow, Jump, Mode, Shell, Status};
use crate::advice;
use crate::knowledge::Mark;

impl<'a> Shell<'a> {
    pub(super) fn list(&mut self, list: &List<'a>) -> Flow {
        if list.items.is_empty() {
            self.status = Status::SUCCESS;
        }
        for item in &list.items {
            if item.execution == Execution::Foreground {
                self.and_or(item)?;
                continue;
            }
            self.refuse_operator(item.span.start, Span::new(item.span.end - 1, item.span.end))?;
            self.subshell(|shell| shell.and_or(item))?;
            self.status = Status::SUCCESS;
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

    /// A `&` or `|` starts a process. In a file of variables it is mostly a value that lacks quotes.
    pub(super) fn refuse_operator(&self, command_start: usize, operator: Span) -> Flow {
        match self.mode {
            Mode::Strict => Err(advice::operator(self.source.text, command_start, operator).into()),
            _ => Ok(()),
        }
    }

    fn and_or(&mut self, chain: &AndOr<'a>) -> Flow {
        let run = |shell: &mut Self, pipeline, position| match position == chain.rest.len() {
            true => shell.last_pipeline(pipeline),
            false => shell.as_condition(|shell| shell.pipeline(pipeline)),
        };
        run(self, &chain.first, 0)?;
        // In `a && b && c`, `c` runs only if `b` did, so what `b` assigned is still known there.
        let mut doubt: Option<(Mark, Span, Connector)> = None;
        for (position, (connector, pipeline)) in (1..).zip(&chain.rest) {
            if let Some((mark, cause, _)) = doubt.take_if(|(.., earlier)| earlier != connector) {
                self.end_doubt(mark, cause, |_| false)?;
            }
            if let Status::Unknown(cause) = self.status {
                let mark = self.knowledge.mark();
                doubt.get_or_insert((mark, cause, *connector));
            }
            let is_skipped =
                self.status.code().is_some_and(|it| (it == 0) != (*connector == Connector::And));
            match doubt {
                _ if is_skipped => self.unreachable(|shell| shell.pipeline(pipeline))?,
                None => run(self, pipeline, position)?,
                Some((_, cause, _)) => {
                    let flow = self.in_doubt(|shell| run(shell, pipeline, position));
                    self.make_possible(flow, cause)?;
                }
            }
        }
        doubt.map_or(Ok(()), |(mark, cause, _)| self.end_doubt(mark, cause, |_| false))
    }

    /// The last pipeline of an and-or list, whose failure ends the shell under `set -e`.
    fn last_pipeline(&mut self, pipeline: &Pipeline<'a>) -> Flow {
        if pipeline.is_negated {
            return self.as_condition(|shell| shell.pipeline(pipeline));
        }
        self.pipeline(pipeline)?;
        // A group or a branch has had its commands checked one by one.
        let fails_itself = pipeline.commands.last().is_some_and(|last| {
            use CommandKind::{Arithmetic, Conditional, Simple, Subshell};
            matches!(last.kind, Simple(_) | Subshell(_) | Conditional(_) | Arithmetic(_))
        });
        let exit = Jump::Exit(self.place(pipeline.span));
        if self.knowledge.shell().switches.errexit && self.nesting.conditions == 0 && fails_itself {
            match self.status {
                Status::Known(0) => {}
                Status::Known(_) => self.jump(exit, pipeline.span)?,
                Status::Unknown(cause) => self.may_jump(exit, cause),
            }
        }
        Ok(())
    }

    fn pipeline(&mut self, pipeline: &Pipeline<'a>) -> Flow {
        match &pipeline.commands[..] {
            [] => self.status = Status::SUCCESS,
            [only] => self.command(only)?,
            [earlier @ .., last] => {
                let after_first = earlier[0].span.end;
                let blanks = self.source.text[after_first..].iter().take_while(|&&it| it != b'|');
                let bar = after_first + blanks.count();
                self.refuse_operator(pipeline.span.start, Span::new(bar, bar + 1))?;
                let (place, status) = (self.place(pipeline.span), self.status);
                for command in earlier {
                    self.subshell(|shell| shell.command(command))?;
                    self.status = status;
                }
                // `lastpipe` keeps the last command in this shell, but only without job control.
                match self.knowledge.shell().switches.lastpipe {
                    true => self.maybe(place, |shell| shell.command(last))?,
                    false => self.subshell(|shell| shell.command(last))?,
                }
                self.status = Status::Unknown(place);
            }
        }
        if pipeline.is_negated {
            self.status = self.status.negated();
        }
        Ok(())
    }
}
