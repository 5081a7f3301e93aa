//! Loops. In a file they run turn by turn while all is known. An inspection gives each command
//! once, so it takes one turn for all of them.

use shword_pipeline::Context;
use shword_syntax::RawWord;
use shword_syntax::script::{ArithmeticFor, Branch, For, List};
use shword_word::{Error, ErrorKind, Span, is_name};

use super::{Flow, Jump, Shell, Status};
use crate::knowledge::{Cause, Shape};
use crate::report::Reason;
use crate::words::{Form, Maybe, Unknown};

impl<'a> Shell<'a> {
    /// Runs `turns` as a loop that `break` leaves.
    fn in_loop(&mut self, turns: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.nesting.loops += 1;
        let flow = self.target_of(Jump::Break(self.nesting.loops), turns);
        self.nesting.loops -= 1;
        flow
    }

    /// Runs a part of the innermost loop, which `continue` leaves.
    fn turn(&mut self, body: &List<'a>) -> Flow {
        self.target_of(Jump::Continue(self.nesting.loops), |shell| shell.list(body))
    }

    pub(super) fn for_loop(&mut self, each: &For<'a>, span: Span) -> Flow {
        let items = self.loop_items(each)?;
        let items = match items {
            Ok(items) if self.mode.is_inspecting() && items.len() != 1 => {
                let are_numbers = items.iter().all(|it| Shape::of_text(it) == Shape::Number);
                let form = if are_numbers { Form::Number } else { Form::OneField };
                Err(Unknown { form, ..Unknown::new(Reason::Varies, self.place(each.name.span())) })
            }
            items => items,
        };
        self.in_loop(|shell| match items {
            Ok(items) if items.is_empty() => shell.list(&List::default()),
            Ok(items) => items.into_iter().try_for_each(|item| {
                shell.set_loop_variable(&each.name, Ok(item))?;
                shell.turn(&each.body)
            }),
            Err(unknown) => shell.doubtful_loop(span, unknown.span, &mut |shell| {
                shell.set_loop_variable(&each.name, Err(unknown.clone()))?;
                shell.turn(&each.body)
            }),
        })
    }

    pub(super) fn select_loop(&mut self, each: &For<'a>, span: Span) -> Flow {
        let choice = self.unsupported("`select`", span)?;
        self.loop_items(each).map(drop)?;
        self.in_loop(|shell| {
            shell.knowledge.forget("REPLY", choice.span, Shape::Text);
            shell.doubtful_loop(span, choice.span, &mut |shell| {
                shell.knowledge.forget("REPLY", choice.span, Shape::Text);
                shell.set_loop_variable(&each.name, Err(choice.clone()))?;
                shell.turn(&each.body)
            })
        })
    }

    fn loop_items(&mut self, each: &For<'a>) -> Flow<Maybe<Vec<Vec<u8>>>> {
        let Some(words) = &each.words else {
            return Ok(self.knowledge.shell().args.as_deref().map(<[_]>::to_vec).map_err(
                |cause| {
                    let span = if let Cause::At(span) = cause {
                        *span
                    } else {
                        self.place(each.name.span())
                    };
                    Unknown::new(Reason::Unsupplied("@".to_owned()), span)
                },
            ));
        };
        let mut items = Ok(Vec::new());
        for word in words {
            match (self.expand(Context::Words, word)?, &mut items) {
                (Ok(fields), Ok(items)) => {
                    items.extend(fields.iter().map(|it| it.as_bytes().to_vec()))
                }
                (Err(unknown), Ok(_)) => items = Err(Unknown { form: Form::OneField, ..unknown }),
                (_, Err(_)) => {}
            }
        }
        Ok(items)
    }

    fn set_loop_variable(&mut self, name: &RawWord<'_>, item: Maybe<Vec<u8>>) -> Flow {
        let stored = match is_name(name.text()) {
            true => self.store_loop_item(&name.to_string(), item, name.span()),
            false => {
                let error = Error::new(ErrorKind::Syntax, "this is not the name of a variable");
                Err(error.with_help("write the name alone, with no $ or quotes").into())
            }
        };
        self.tolerate(name.span(), stored)
    }

    /// `while`, or with the opposite `sense` an `until`.
    pub(super) fn condition_loop(
        &mut self,
        it: &Branch<'a>,
        span: Span,
        sense: fn(Status) -> Status,
    ) -> Flow {
        let mut goes_on = |shell: &mut Self| {
            shell.as_condition(|shell| shell.turn(&it.condition))?;
            Ok(sense(shell.status))
        };
        self.repeat(span, &mut goes_on, &mut |shell| shell.turn(&it.body))
    }

    pub(super) fn arithmetic_loop(&mut self, counted: &ArithmeticFor<'a>, span: Span) -> Flow {
        let ArithmeticFor { start, condition, step, body, .. } = counted;
        self.is_nonzero(start)?;
        let mut goes_on = |shell: &mut Self| match condition.text().trim_ascii() {
            b"" => Ok(Status::SUCCESS),
            _ => shell.is_nonzero(condition),
        };
        self.repeat(span, &mut goes_on, &mut |shell| {
            shell.turn(body)?;
            shell.is_nonzero(step).map(drop)
        })
    }

    /// Runs `body` while `goes_on` succeeds.
    fn repeat(
        &mut self,
        span: Span,
        goes_on: &mut dyn FnMut(&mut Self) -> Flow<Status>,
        body: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        self.in_loop(|shell| {
            let leave = Jump::Break(shell.nesting.loops);
            let mut status = Status::SUCCESS;
            // Once the loop may have been left, there is no telling how many turns are to come.
            // In doubt, what it assigns ends up unknown anyway, and a first turn apart would double the
            // work at each level of nesting.
            while shell.is_sure_to_run() {
                match goes_on(shell)? {
                    Status::Known(0) => {}
                    Status::Known(_) => {
                        shell.status = status;
                        return Ok(());
                    }
                    Status::Unknown(cause) => shell.may_jump(leave, cause),
                }
                body(shell)?;
                status = shell.status;
            }
            let place = shell.place(span);
            shell.doubtful_loop(span, place, &mut |shell| {
                goes_on(shell)?;
                shell.may_jump(leave, place);
                body(shell)
            })
        })
    }
}
