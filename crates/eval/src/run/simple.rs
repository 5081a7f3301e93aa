//! Simple commands: their words, their assignments, and what their name stands for.

use shword_pipeline::Context;
use shword_syntax::RawWord;
use shword_syntax::script::{Argument, Command, Simple};
use shword_word::{Attribute, Error, ErrorKind, Fields, Limit, ShellOption, Span};

use super::{Flow, FrameKind, Mode, Shell, Status};
use crate::advice;
use crate::assign::Declaration;
use crate::builtins::Builtin;
use crate::knowledge::{Entry, Function, Shape};
use crate::report::{self, Callee, Invocation, Outcome, Reason};
use crate::words::{Maybe, Unknown, outcome_of};

/// One argument of a command. One that is not known may stand for any number of them.
#[derive(Clone)]
pub(crate) struct Arg {
    pub(crate) text: Maybe<Vec<u8>>,
    /// Where its word is in the running text.
    pub(crate) span: Span,
    /// Its parts, if it is written as an assignment after `declare` or its kin.
    pub(crate) declaration: Option<Box<Declaration>>,
}

impl Arg {
    pub(crate) fn new(text: Maybe<Vec<u8>>, span: Span) -> Self {
        Self { text, span, declaration: None }
    }

    pub(crate) fn known(&self) -> Maybe<&[u8]> {
        self.text.as_deref().map_err(Clone::clone)
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        self.text.as_deref().is_ok_and(|it| it == text.as_bytes())
    }
}

/// What a simple command has beside its arguments.
#[derive(Clone, Default)]
pub(crate) struct Call {
    pub(crate) span: Span,
    /// How many prefixes such as `command` have been taken off.
    pub(super) prefixes: usize,
    /// The first assignment before the name, which makes `A=two words` a command.
    pub(super) first_assignment: Option<Span>,
    pub(super) assignments: Vec<report::Assignment>,
    pub(crate) redirections: Vec<report::Redirection>,
}

/// What the name of a command may stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookup {
    Any,
    /// After `command` or `builtin`.
    NoFunction,
    /// After `exec`.
    Program,
}

impl<'a> Shell<'a> {
    pub(super) fn simple_command(&mut self, command: &Command<'a>, simple: &Simple<'a>) -> Flow {
        self.substitution_status = None;
        let (mut args, mut listed) = self.arguments(simple)?;
        if let Some(name) = args
            .first_mut()
            .filter(|it| it.text.as_ref().is_ok_and(|it| self.unfollowed.renamed.contains(it)))
        {
            name.text = Err(Unknown::new(Reason::Alias, self.place(name.span)));
            listed[0].outcome = Outcome::Unknown(Reason::Alias);
        }
        let first_assignment = simple.assignments.first().map(|it| it.span);
        let mut call = Call { span: command.span, first_assignment, ..Call::default() };
        let temporary = match args.is_empty() {
            true => self.assign_all(simple, &mut call).map(|()| Vec::new())?,
            false => self.temporary_values(simple, &mut call)?,
        };
        let redirected = self.redirections_of(command)?;
        call.redirections = redirected.list;
        let Some(name) = args.first() else {
            let status = redirected.may_fail.map(Status::Unknown).or(self.substitution_status);
            self.status = status.unwrap_or(Status::SUCCESS);
            return self.list_invocation(&call, listed, None);
        };
        let callee = self.callee(name, Lookup::Any);
        self.list_invocation(&call, listed, callee)?;
        let run = |shell: &mut Self| match temporary.is_empty() || callee == Some(Callee::Program) {
            true => shell.dispatch(&call, &args, Lookup::Any),
            false => shell.with_temporary(temporary, &call, &args),
        };
        match redirected.may_fail {
            Some(cause) => self.maybe(cause, run),
            None => run(self),
        }
    }

    /// The arguments field by field, and for an inspection also word by word.
    fn arguments(&mut self, simple: &Simple<'a>) -> Flow<(Vec<Arg>, Vec<report::Argument>)> {
        let mut args = Vec::with_capacity(simple.arguments.len());
        let mut listed =
            Vec::with_capacity(if self.mode.is_inspecting() { args.capacity() } else { 0 });
        for argument in &simple.arguments {
            let (first, span) = (args.len(), argument.span());
            self.is_expanding_for_eval = args.first().is_some_and(|name: &Arg| name.is("eval"));
            match argument {
                Argument::Word(word) => push_fields(&mut args, self.argument(word)?, span),
                Argument::Assignment(assignment) => {
                    self.declared_argument(assignment, &mut args)?
                }
            }
            self.budget.spend(Limit::Work, (args.len() - first) * size_of::<Arg>())?;
            if self.mode.is_inspecting() {
                listed.push(self.listed_argument(&args[first..], span));
            }
        }
        self.is_expanding_for_eval = false;
        Ok((args, listed))
    }

    fn argument(&mut self, word: &RawWord<'_>) -> Flow<Maybe<Fields>> {
        let fields = self.expand(Context::Words, word)?;
        if self.knowledge.shell().switches.keyword && word.text().contains(&b'=') {
            return Ok(Err(Unknown::new(Reason::Options, self.place(word.span()))));
        }
        Ok(fields)
    }

    fn listed_argument(&self, args: &[Arg], span: Span) -> report::Argument {
        let fields = match args {
            [only] => only.text.clone().map(Fields::from_one),
            _ => args.iter().map(Arg::known).collect(),
        };
        report::Argument { span: self.place(span), outcome: outcome_of(fields) }
    }

    fn assign_all(&mut self, simple: &Simple<'a>, call: &mut Call) -> Flow {
        for assignment in &simple.assignments {
            call.assignments.extend(self.assign(assignment)?);
        }
        Ok(())
    }

    /// Expands the assignments before a command's name. Each sees those before it, but the
    /// arguments and the redirections see none.
    fn temporary_values(
        &mut self,
        simple: &Simple<'a>,
        call: &mut Call,
    ) -> Flow<Vec<(String, Entry)>> {
        if simple.assignments.is_empty() {
            return Ok(Vec::new());
        }
        self.in_frame(FrameKind::Command, |shell| {
            let mut values = Vec::new();
            for assignment in &simple.assignments {
                let name = shell.name_behind(&assignment.name);
                shell.hide(&name, FrameKind::Command, assignment.span);
                let listed = shell.assign(assignment)?;
                let mut entry = shell.knowledge.entry(&name);
                // There, bash takes a list for text and an element for a mistake.
                if entry.shape() >= Shape::Array {
                    let cause = crate::knowledge::Cause::At(shell.place(assignment.span));
                    entry = entry.with_doubt(cause, Shape::Anything);
                }
                entry.variable = entry.variable.with(Attribute::Exported);
                values.push((name, entry));
                call.assignments.extend(listed);
            }
            Ok(values)
        })
    }

    /// Runs a builtin or a function with the `temporary` values of the assignments before it.
    fn with_temporary(
        &mut self,
        temporary: Vec<(String, Entry)>,
        call: &Call,
        args: &[Arg],
    ) -> Flow {
        let place = self.place(call.span);
        let builtin = args[0].text.as_deref().ok().and_then(Builtin::from_name);
        // Bash keeps them after `a=1 export a`, after `a=1 $nothing`, and often in POSIX mode.
        let may_stay = args[0].text.is_err()
            || matches!(builtin, Some(Builtin::Declare(_)))
            || self.knowledge.shell().options.has(ShellOption::Posix);
        let mut doubtful = Vec::new();
        let flow = self.in_frame(FrameKind::Command, |shell| {
            for (name, entry) in &temporary {
                shell.hide(name, FrameKind::Command, call.span);
                shell.knowledge.set(name, entry.clone());
            }
            let flow = shell.dispatch(call, args, Lookup::Any);
            doubtful.extend(temporary.iter().filter(|(name, before)| {
                let after = shell.knowledge.entry(name).variable;
                let is_changed = builtin.is_some() && after != before.variable;
                may_stay || is_changed || after.attributes != before.variable.attributes
            }));
            flow
        });
        doubtful
            .into_iter()
            .for_each(|(name, _)| self.knowledge.forget(name, place, Shape::Anything));
        flow
    }

    fn callee(&self, name: &Arg, lookup: Lookup) -> Option<Callee> {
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

    pub(super) fn list_invocation(
        &mut self,
        call: &Call,
        arguments: Vec<report::Argument>,
        callee: Option<Callee>,
    ) -> Flow {
        if self.mode != Mode::InspectScript {
            return Ok(());
        }
        let redirections = [&self.redirections[..], &call.redirections].concat();
        let copied =
            redirections.iter().map(|it| &it.target).chain(arguments.iter().map(|it| &it.outcome));
        let size = |it: &Outcome| {
            size_of::<Invocation>()
                + it.fields().map_or(0, |it| it.iter().map(|it| it.as_bytes().len()).sum())
        };
        self.survey_budget
            .spend(Limit::Bytes, size_of::<Invocation>() + copied.map(size).sum::<usize>())?;
        self.recorder.listed_redirections.extend(self.redirections.iter().map(|it| it.span));
        let (site, span) = (self.source.site(call.span), self.place(call.span));
        let assignments = call.assignments.clone();
        let invocation = Invocation { span, callee, arguments, assignments, redirections };
        self.recorder.invocations.push(((site, call.prefixes), invocation));
        Ok(())
    }

    fn dispatch(&mut self, call: &Call, args: &[Arg], lookup: Lookup) -> Flow {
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

pub(crate) fn push_fields(args: &mut Vec<Arg>, fields: Maybe<Fields>, span: Span) {
    match fields {
        Ok(fields) if fields.len() == 1 => args.push(Arg::new(Ok(fields.into_bytes()), span)),
        Ok(fields) => {
            args.extend(fields.iter().map(|it| Arg::new(Ok(it.as_bytes().to_vec()), span)))
        }
        Err(unknown) => args.push(Arg::new(Err(unknown), span)),
    }
}
