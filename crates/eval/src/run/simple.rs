//! Simple commands: expanding their words, and listing them for an inspection.

use shword_pipeline::Context;
use shword_syntax::RawWord;
use shword_syntax::script::{Argument, Command, Simple};
use shword_word::{Fields, Limit, Span};

use super::{Flow, Lookup, Mode, Shell, Status};
use crate::assign::Declaration;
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
        let redirected = self.redirections_of(command, args.first())?;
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

    pub(super) fn listed_argument(&self, args: &[Arg], span: Span) -> report::Argument {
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
