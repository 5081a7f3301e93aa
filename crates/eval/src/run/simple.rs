//! Simple commands: their words, the assignments before them, and what their name stands for.

use std::sync::Arc;

use shword_syntax::script::{Argument, Command, Simple, Value};
use shword_word::{Attribute, Limit, Span};

use super::{Builtin, Dialect, Flow, Walk};
use crate::advice;
use crate::field::Field;
use crate::findings::{self, Callee};
use crate::reason::Reason;
use crate::state::{Content, Entry, Frame, FrameKind, Kind, Owner, Status, Switch};
use crate::value::{Hole, Text};

/// What the name of a command may stand for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Lookup {
    #[default]
    Any,
    /// After `command` or `builtin`.
    NoFunction,
    /// After `exec`, or behind a wrapper.
    Program,
}

/// A simple command after expansion.
#[derive(Clone, Copy, Default)]
pub(crate) struct Call<'c> {
    pub(crate) span: Span,
    /// The name and the arguments.
    pub(crate) fields: &'c [Field],
    pub(crate) lookup: Lookup,
    /// How many prefixes such as `command` have been taken off.
    pub(crate) step: usize,
    /// The number of its visit in the listing.
    pub(crate) visit: usize,
    /// The first assignment before the name, which makes `A=two words` a command.
    pub(crate) first_assignment: Option<Span>,
    pub(crate) assignments: &'c [findings::Assignment],
    pub(crate) redirections: &'c [findings::Redirection],
}

impl<'c> Call<'c> {
    pub(crate) fn name(&self) -> &'c Field {
        &self.fields[0]
    }

    /// The fields after the name.
    pub(crate) fn args(&self) -> &'c [Field] {
        &self.fields[1..]
    }
}

impl<'a> Walk<'a> {
    pub(super) fn simple_command(&mut self, command: &Command<'a>, simple: &Simple<'a>) -> Flow {
        let substitutions = self.word.substitutions;
        let mut listed = Vec::new();
        let fields = self.arguments(simple, &mut listed)?;
        let mut assignments = Vec::new();
        let temporary = match fields.is_empty() {
            true => self.assign_all(simple, &mut assignments).map(|()| None)?,
            false => self.temporary_values(simple, &mut assignments)?,
        };
        let first_assignment = simple.assignments.first().map(|it| it.span);
        let call =
            Call { span: command.span, fields: &fields, first_assignment, ..Call::default() };
        let callee = self.callee(&call);
        let substitutions = (substitutions, self.word.substitutions);
        self.redirected(command, &call, callee, |walk, redirections| {
            let call = Call { assignments: &assignments, redirections, ..call };
            let visit = walk.list_invocation(&call, listed, callee)?;
            let call = Call { visit, ..call };
            match temporary {
                _ if fields.is_empty() => {
                    // The status is that of the last substitution: `x=$(false)` fails.
                    walk.set_status(match walk.word.substitutions {
                        count if count == substitutions.0 => Status::SUCCESS,
                        count if count == substitutions.1 => walk.knowledge.state.status,
                        _ => Status::Unknown(walk.place(command.span)),
                    });
                    Ok(())
                }
                Some(frame) => walk.with_temporary(frame, &call),
                None => walk.dispatch(&call),
            }
        })?;
        if self.texts.reads_last_argument {
            self.keep_last_argument(fields.last(), command.span);
        }
        Ok(())
    }

    /// The fields of `simple` and the assignments before them. With no field, those stay.
    pub(crate) fn expand_for_host(
        &mut self,
        simple: &Simple<'_>,
    ) -> Flow<(Vec<Field>, Option<Arc<Frame>>)> {
        let fields = self.arguments(simple, &mut Vec::new())?;
        if !fields.is_empty() {
            return Ok((fields, self.temporary_values(simple, &mut Vec::new())?));
        }
        self.assign_all(simple, &mut Vec::new())?;
        if self.word.substitutions == 0 {
            self.set_status(Status::SUCCESS);
        }
        Ok((fields, None))
    }

    /// The fields of the words of `simple`. An inspection also gets them word by word in `listed`.
    pub(crate) fn arguments(
        &mut self,
        simple: &Simple<'_>,
        listed: &mut Vec<findings::Argument>,
    ) -> Flow<Vec<Field>> {
        let mut fields = Vec::with_capacity(simple.arguments.len());
        listed.reserve_exact(if self.policy.lists() { simple.arguments.len() } else { 0 });
        let was_for_eval = self.nesting.is_for_eval;
        let flow = simple.arguments.iter().try_for_each(|argument| {
            let (first, span) = (fields.len(), argument.span());
            match argument {
                Argument::Word(word) => self.fields(word, &mut fields)?,
                Argument::Assignment(it) => {
                    self.outside.commands.declared(self, it, &mut fields)?
                }
            }
            self.budget.spend(Limit::Work, (fields.len() - first) * size_of::<Field>())?;
            if let (0, Some(name)) = (first, fields.first_mut()) {
                self.nesting.is_for_eval = name.is("eval");
                let renamed = &self.functions.unfollowed.renamed;
                if self.policy.lists() && name.exact().is_some_and(|it| renamed.contains(it)) {
                    *name = Field::any(Hole::new(Reason::Alias, self.place(span)), span);
                }
            }
            if self.policy.lists() {
                listed.push(findings::Argument::new(
                    &fields[first..],
                    self.source.place_in_file(span),
                ));
            }
            Ok(())
        });
        self.nesting.is_for_eval = was_for_eval;
        flow.map(|()| fields)
    }

    fn assign_all(&mut self, simple: &Simple<'_>, listed: &mut Vec<findings::Assignment>) -> Flow {
        simple.assignments.iter().try_for_each(|it| self.assign(it).map(|it| listed.extend(it)))
    }

    /// Expands the assignments before a command's name, into a frame that is not in place yet. Each
    /// sees those before it, but the arguments and the redirections see none.
    pub(crate) fn temporary_values(
        &mut self,
        simple: &Simple<'_>,
        listed: &mut Vec<findings::Assignment>,
    ) -> Flow<Option<Arc<Frame>>> {
        if simple.assignments.is_empty() {
            return Ok(None);
        }
        self.state().push_frame(Frame::new(FrameKind::Temporary));
        let assign = |walk: &mut Self| {
            simple.assignments.iter().try_for_each(|assignment| {
                let (name, place) =
                    (walk.name_behind(&assignment.name), walk.place(assignment.span));
                let outer = walk.knowledge.entry(&name).into_owned();
                // There, bash takes a list for text and an element for a mistake, and an attribute
                // such as `-i` may or may not act.
                let is_plain = matches!(assignment.value, Value::Text(_))
                    && assignment.subscript.is_none()
                    && outer.kind() <= Kind::Text
                    && outer.attributes.without(Attribute::Exported).is_empty();
                walk.knowledge.hide(&name, FrameKind::Temporary, outer);
                listed.extend(walk.assign(assignment)?);
                walk.knowledge.change(&name, place, |entry| {
                    entry.attributes = entry.attributes.with(Attribute::Exported);
                    entry.is_export_in_doubt = false;
                    if !is_plain {
                        entry.blur(Kind::Anything, place);
                    }
                });
                Ok(())
            })
        };
        let mut frame = None;
        self.scoped(assign, |walk| frame = walk.state().pop_frame()).map(|()| frame)
    }

    /// Runs `call` with the `frame` of the assignments before it.
    pub(crate) fn with_temporary(&mut self, frame: Arc<Frame>, call: &Call<'_>) -> Flow {
        let place = self.place(call.span);
        let callee = self.callee(call);
        let builtin = call.name().exact().and_then(|name| self.outside.commands.builtin(name));
        // Bash keeps them after `a=1 export a`, after `a=1 $nothing`, and often in POSIX mode.
        let may_stay = call.name().exact().is_none() && !call.name().is_one()
            || builtin == Some(Builtin::Declaring)
            || callee != Some(Callee::Program)
                && self.knowledge.state.switches.may_be_on(Switch::POSIX);
        self.state().push_frame(Arc::clone(&frame));
        self.scoped(
            |walk| walk.dispatch(call),
            |walk| {
                let Some(after) = walk.state().pop_frame() else { return };
                // What a builtin assigns may stay too: `a=1 let a++` leaves 2, and `a=1 read a`
                // nothing.
                let is_changed = |name: &&str| match callee {
                    Some(Callee::Function) => after.may_outlast(name),
                    _ => after.is_changed(name, &frame),
                };
                for name in frame.names().filter(|name| may_stay || is_changed(name)) {
                    walk.knowledge.forget(name, place, Kind::Anything);
                }
            },
        )
    }

    /// Sets `$_` after a command whose `last` field is this.
    fn keep_last_argument(&mut self, last: Option<&Field>, span: Span) {
        let text = match last {
            None => Text::default(),
            // After `declare a=(1)` it is `a`.
            Some(it)
                if it.is_one() && it.declaration.as_ref().is_none_or(|it| it.value.is_some()) =>
            {
                it.text.clone()
            }
            Some(_) => Text::hole(Hole::new(Reason::Shell("_".into()), self.place(span))),
        };
        self.settle();
        if self.nesting.dialect == Dialect::Bash && !self.knowledge.state.is_all_lost() {
            let entry = Entry::new(Content::of_text(text), Default::default(), Owner::Caller);
            self.knowledge.set_global("_", entry);
        }
    }

    /// Lists `call` with these `arguments`, and gives the number of its visit.
    pub(crate) fn list_invocation(
        &mut self,
        call: &Call<'_>,
        arguments: Vec<findings::Argument>,
        callee: Option<Callee>,
    ) -> Flow<usize> {
        let number = self.recorder.listing.len();
        if !self.policy.lists() {
            return Ok(number);
        }
        let mut invocation = self.invocation(call.span, arguments);
        invocation.callee = callee;
        invocation.assignments = call.assignments.to_vec();
        invocation.redirections = call.redirections.to_vec();
        // Any variable may now be a nameref to a list, so even `"$x"` may be several fields.
        if self.knowledge.state.is_all_lost() {
            invocation.arguments.iter_mut().for_each(|it| it.choices = None);
        }
        self.recorder.invocation(self.visit(call.span, call.step, invocation))?;
        Ok(number)
    }

    /// What an inspection says that `call` names, if that is sure.
    pub(crate) fn callee(&self, call: &Call<'_>) -> Option<Callee> {
        let name = call.fields.first()?.exact()?;
        match self.knowledge.function(name) {
            _ if call.lookup == Lookup::Program => Some(Callee::Program),
            _ if self.knowledge.state.is_all_lost() || self.functions.may_have(name) => None,
            all if call.lookup == Lookup::Any && all != [None] => {
                (!all.contains(&None)).then_some(Callee::Function)
            }
            _ if self.outside.commands.builtin(name).is_some() => Some(Callee::Builtin),
            _ => Some(Callee::Program),
        }
    }

    /// Lists and runs `call`, which stands behind a prefix such as `command` or behind a wrapper.
    pub(crate) fn run_behind(&mut self, call: &Call<'_>) -> Flow {
        let words = call.fields.chunk_by(|first, second| first.span == second.span);
        let listed = words
            .filter(|_| self.policy.lists())
            .map(|word| findings::Argument::new(word, self.source.place_in_file(word[0].span)));
        let visit = self.list_invocation(call, listed.collect(), self.callee(call))?;
        self.deeper(|walk| walk.dispatch(&Call { visit, ..*call }))
    }

    pub(crate) fn dispatch(&mut self, call: &Call<'_>) -> Flow {
        let Some(name) = call.name().exact() else { return self.dispatch_unknown(call) };
        let place = self.place(call.span);
        let is_function = call.lookup == Lookup::Any && self.knowledge.function(name) != [None];
        if call.lookup == Lookup::Any && !is_function && self.functions.may_have(name) {
            self.skip_name(name.into(), call.span);
        }
        let is_all_lost = self.knowledge.state.is_all_lost() && call.lookup != Lookup::Program;
        if !is_function && !is_all_lost {
            return self.outside.commands.run(self, call);
        }
        let meanings =
            if is_function { self.knowledge.function(name).to_vec() } else { vec![None] };
        // After unknown code, even `exit` may be a function that does nothing.
        self.one_of(place, meanings.len() + usize::from(is_all_lost), |walk, way| {
            match meanings.get(way) {
                Some(Some(number)) => walk.call(*number, call.args(), call.span),
                Some(None) => walk.outside.commands.run(walk, call),
                None => Ok(()),
            }
        })
    }

    /// Runs `call`, whose name is not known.
    fn dispatch_unknown(&mut self, call: &Call<'_>) -> Flow {
        let (name, place) = (call.name(), self.place(call.span));
        self.pass_over(call)?;
        if call.lookup == Lookup::Program {
            return Ok(());
        }
        let names =
            self.knowledge.function_names().filter(|it| !name.is_one() || name.text.may_be(it));
        let functions: Vec<_> =
            names.flat_map(|it| self.knowledge.function(it)).flatten().copied().collect();
        if self.policy.lists() {
            // It may be `eval`, unless it has a slash, as `"$dir/tool"` has.
            let is_a_path = name.is_one() && name.text.known_bytes().contains(&b'/');
            if !is_a_path || !functions.is_empty() {
                self.lose_what_code_can(place);
            }
            return Ok(());
        }
        functions.into_iter().try_for_each(|number| self.skip_call(number, call.span))?;
        // In `$SUDO export a=1`, the name may be no field at all.
        if !name.is_one() && name.text.start().is_empty() && !call.args().is_empty() {
            let rest = Call { fields: call.args(), ..*call };
            self.maybe(place, |walk| walk.deeper(|walk| walk.dispatch(&rest)))?;
        }
        Ok(())
    }

    /// `call` is not run. It is taken for a program, which assigns nothing.
    pub(crate) fn pass_over(&mut self, call: &Call<'_>) -> Flow {
        let (name, text, place) = (call.name(), self.source.text, self.place(call.span));
        let shown =
            || advice::shown(name.exact().or(text.get(name.span.range())).unwrap_or_default());
        self.policy.allow(|| {
            advice::not_run(text, call.span, call.first_assignment, name.span, &shown())
        })?;
        let how = match self.callee(call) {
            Some(Callee::Builtin) => "is not run, so what comes of it may be unknown",
            _ => "is passed over, as a program that assigns nothing",
        };
        self.warn(name.span, || format!("`{}` {how}", shown()));
        self.state().streams.lend(place);
        self.set_status(Status::Unknown(place));
        Ok(())
    }
}
