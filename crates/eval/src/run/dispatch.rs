//! Finds what the name of a command stands for, and runs that: a function, a builtin or a program.

use shword_word::{Error, ErrorKind};

use super::{Arg, Call, Flow, Mode, Shell, Status};
use crate::advice;
use crate::builtins::Builtin;
use crate::knowledge::Function;
use crate::report::Callee;

/// What the name of a command may stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookup {
    Any,
    /// After `command` or `builtin`.
    NoFunction,
    /// After `exec`.
    Program,
}

impl Shell<'_> {
    /// What an inspection says that `name` is, if that is sure.
    pub(super) fn callee(&self, name: &Arg, lookup: Lookup) -> Option<Callee> {
        let name = name.text.as_deref().ok()?;
        match self.knowledge.function(name) {
            _ if lookup == Lookup::Program => Some(Callee::Program),
            _ if self.knowledge.is_all_lost() || self.unfollowed.may_be_function(name) => None,
            Function::Defined(_) if lookup == Lookup::Any => Some(Callee::Function),
            Function::Doubtful if lookup == Lookup::Any => None,
            _ if Builtin::from_name(name).is_some() => Some(Callee::Builtin),
            _ => Some(Callee::Program),
        }
    }

    /// Whether the command `name` is sure to run in the shell's own process.
    pub(super) fn runs_in_shell(&self, name: &Arg) -> bool {
        let builtin = name.text.as_deref().ok().and_then(Builtin::from_name);
        match self.callee(name, Lookup::Any) {
            Some(Callee::Function) => true,
            Some(Callee::Builtin) => !matches!(builtin, Some(Builtin::Prefix(_))),
            _ => false,
        }
    }

    /// Lists and runs the command `args` that stands behind a prefix such as `command`.
    pub(crate) fn run_behind_prefix(&mut self, call: &Call, args: &[Arg], lookup: Lookup) -> Flow {
        self.budget.enter()?;
        let call = &Call { prefixes: call.prefixes + 1, ..call.clone() };
        if self.mode.is_inspecting() {
            let words = args.chunk_by(|first, second| first.span == second.span);
            let listed = words.map(|word| self.listed_argument(word, word[0].span)).collect();
            self.list_invocation(call, listed, self.callee(&args[0], lookup))?;
        }
        let flow = self.dispatch(call, args, lookup);
        self.budget.leave();
        flow
    }

    pub(super) fn dispatch(&mut self, call: &Call, args: &[Arg], lookup: Lookup) -> Flow {
        let Ok(name) = &args[0].text else {
            // It may be `eval`, and it is listed as a command that is not known.
            if self.mode.is_inspecting() && lookup != Lookup::Program {
                self.lose_everything(self.place(call.span));
            }
            return self.pass_over(call, &args[0]);
        };
        match self.knowledge.function(name).clone() {
            _ if lookup != Lookup::Any => {}
            Function::Defined(it) if self.mode.is_inspecting() => {
                return self.inspect_call(name, &it, &args[1..], call.span);
            }
            Function::Defined(it) => return self.call_function(&it, &args[1..]),
            Function::Undefined if !self.unfollowed.may_be_function(name) => {}
            // It may also be the builtin or the program of that name.
            Function::Undefined | Function::Doubtful => self.skip_call(name, call.span),
        }
        match Builtin::from_name(name).filter(|_| lookup != Lookup::Program) {
            Some(builtin) => self.builtin(builtin, call, args),
            None => self.pass_over(call, &args[0]),
        }
    }

    /// The command `name` is not run. It is taken for a program, which assigns nothing.
    pub(crate) fn pass_over(&mut self, call: &Call, name: &Arg) -> Flow {
        self.status = Status::Unknown(self.place(call.span));
        let shown =
            || advice::shown(name.text.as_deref().unwrap_or(&self.source.text[name.span.range()]));
        match self.mode {
            Mode::Strict => Err(advice::not_run(
                self.source.text,
                call.span,
                call.first_assignment,
                name.span,
                &shown(),
            )
            .into()),
            Mode::Partial => {
                let message =
                    format!("`{}` is passed over, as a program that assigns nothing", shown());
                self.warn(Error::new(ErrorKind::Unknown, message).at(self.place(name.span)));
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
