//! `return`, `exit`, `break`, `continue`, `shift` and `let`.

use shword_word::Limit;

use super::Builtin;
use crate::advice::syntax;
use crate::knowledge::Cause;
use crate::run::{Arg, Call, Flow, Jump, Shell, Status};
use crate::words::Maybe;

/// The integer that `text` is, as the builtins read one: decimal, with a sign and blanks around it.
pub(super) fn integer(text: &[u8]) -> Option<i64> {
    std::str::from_utf8(text.trim_ascii()).ok()?.parse().ok()
}

/// The only operand as a number, or `default` if there is none.
fn count(operands: &[Arg], default: i64) -> Flow<Maybe<i64>> {
    let operands =
        operands.split_first().filter(|(first, _)| first.is("--")).map_or(operands, |it| it.1);
    let not_a_number =
        |arg: &Arg| syntax("this must be one whole number", "write digits here").at(arg.span);
    match operands {
        [] => Ok(Ok(default)),
        [Arg { text: Err(unknown), .. }, ..] => Ok(Err(unknown.clone())),
        [only @ Arg { text: Ok(text), .. }] => {
            Ok(Ok(integer(text).ok_or_else(|| not_a_number(only))?))
        }
        [_, second, ..] => Err(not_a_number(second).into()),
    }
}

impl Shell<'_> {
    /// `return` or `exit`.
    pub(super) fn leave(&mut self, builtin: Builtin, call: &Call, operands: &[Arg]) -> Flow {
        let jump = match builtin {
            Builtin::Return => Jump::Return(self.nesting.calls),
            _ => Jump::Exit(self.place(call.span)),
        };
        if !operands.is_empty() {
            self.status = match count(operands, 0) {
                Ok(Ok(code)) => Status::Known((code & 0xff) as i32),
                Ok(Err(unknown)) => Status::Unknown(unknown.span),
                Err(_) => Status::Known(2),
            };
        }
        // `exit 1 2` does not exit, and drops the rest of its line.
        if self.mode.is_inspecting() && !matches!(operands, [] | [Arg { text: Ok(_), .. }]) {
            self.may_abort(self.place(call.span));
        }
        self.jump(jump, call.span)?;
        // An inspection goes on, and so does bash after a `return` outside a function.
        self.status = Status::Unknown(self.place(call.span));
        Ok(())
    }

    /// `break` or `continue`. Outside a loop they do nothing.
    pub(super) fn leave_loops(&mut self, builtin: Builtin, call: &Call, operands: &[Arg]) -> Flow {
        let (innermost, outermost) = (self.nesting.loops, self.nesting.hidden_loops + 1);
        let jump = if builtin == Builtin::Break { Jump::Break } else { Jump::Continue };
        self.status = Status::SUCCESS;
        if innermost < outermost {
            return Ok(());
        }
        match count(operands, 1) {
            Ok(Ok(count @ 1..)) => {
                let outer = usize::try_from(count - 1).unwrap_or(usize::MAX);
                self.jump(jump(innermost.saturating_sub(outer).max(outermost)), call.span)
            }
            Err(error) if self.is_sure_to_run() => Err(error),
            // Bash leaves all loops for a count of 0.
            _ => {
                self.unsupported("this count of loops", call.span)?;
                for level in outermost..=innermost {
                    self.may_jump(Jump::Break(level), self.place(call.span));
                    self.may_jump(Jump::Continue(level), self.place(call.span));
                }
                Ok(())
            }
        }
    }

    pub(super) fn shift(&mut self, operands: &[Arg]) -> Flow<Status> {
        let (args, status) = match (self.knowledge.shell().args.clone(), count(operands, 1)?) {
            (Ok(args), Ok(count)) => {
                self.budget.spend(Limit::Work, 100 * args.len())?;
                let rest = usize::try_from(count).ok().and_then(|count| args.get(count..));
                (Ok(rest.map_or_else(|| args.clone(), Into::into)), Status::of(rest.is_some()))
            }
            (_, Err(unknown)) => (Err(Cause::At(unknown.span)), Status::Unknown(unknown.span)),
            (Err(cause @ Cause::At(span)), _) => (Err(cause), Status::Unknown(span)),
            (Err(cause), _) => (Err(cause), Status::Unknown(Default::default())),
        };
        self.knowledge.shell_mut().args = args;
        Ok(status)
    }

    pub(super) fn let_builtin(&mut self, operands: &[Arg]) -> Flow<Status> {
        let mut last = Ok(0);
        for operand in operands.iter().skip_while(|operand| operand.is("--")) {
            last = match (&last, &operand.text) {
                // In a file, `let "n = $unknown"` must not leave `n` as it was.
                (_, Err(_)) if !self.mode.is_inspecting() => {
                    self.run_unknown_code(operand.span, crate::report::Reason::Hazard)?;
                    operand.known().map(|_| 0)
                }
                (Ok(_), text) => self.evaluate(text, operand.span)?,
                // An error in an earlier one would have ended the command.
                (Err(unknown), text) => {
                    self.maybe(unknown.span, |shell| shell.evaluate(text, operand.span).map(drop))?;
                    last
                }
            };
        }
        Ok(Status::from(last.map(|number| number != 0)))
    }
}
