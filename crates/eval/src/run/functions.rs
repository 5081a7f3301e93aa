//! Functions, and the variables that are local to a call or to one command.

use std::collections::BTreeMap;
use std::sync::Arc;

use shword_syntax::script;
use shword_word::{Limit, Span, Value, Variable};

use super::{Arg, Flow, Jump, Shell, Status};
use crate::knowledge::{Cause, Definition, Entry, Function, Owner, Shape};

/// A stretch of the run that hides some variables behind its own.
///
/// What it hides is kept among the variables, under a name that no script can write. That way a
/// `local` in a subshell is undone, and one in a doubtful branch is doubtful, like any assignment.
pub(super) struct Frame {
    kind: FrameKind,
    /// The names that it may hide, and whose they were.
    names: BTreeMap<String, Owner>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FrameKind {
    Function,
    /// The assignments before a command's name.
    Command,
}

fn hiding_place(frame: usize, name: &str) -> String {
    format!("{frame} {name}")
}

impl<'a> Shell<'a> {
    pub(super) fn define(&mut self, function: &script::Function<'a>, span: Span) -> Flow {
        let definition = Definition { body: Arc::clone(&function.body), source: self.source, span };
        if self.mode.is_inspecting() {
            self.unfollowed.add_function(function.name.text(), &definition);
        }
        // Bash refuses a name with quotes or a `$`, and goes on.
        let is_valid = !function.name.text().iter().any(|byte| b"$'\"\\".contains(byte));
        if is_valid {
            self.knowledge.set_function(function.name.text(), Function::Defined(definition));
        }
        self.status = Status::of(is_valid);
        Ok(())
    }

    /// Runs the body of `function` with these `args`.
    pub(super) fn call_function(&mut self, function: &Definition<'a>, args: &[Arg]) -> Flow {
        let (nesting, redirections) = (self.nesting, std::mem::take(&mut self.redirections));
        self.nesting.calls += 1;
        self.nesting.hidden_loops = nesting.loops;
        let flow = self.with_args(args, |shell| {
            shell.in_frame(FrameKind::Function, |shell| {
                shell.target_of(Jump::Return(shell.nesting.calls), |shell| {
                    shell.in_source(function.source, |shell| shell.command(&function.body))
                })
            })
        });
        self.nesting = nesting;
        self.redirections = redirections;
        flow
    }

    /// Runs `run` with `args` as `$1`, `$2` and so on.
    pub(crate) fn with_args(&mut self, args: &[Arg], run: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let outer = self.knowledge.shell().args.clone();
        self.set_args(args)?;
        let flow = run(self);
        self.knowledge.shell_mut().args = outer;
        flow
    }

    pub(crate) fn set_args(&mut self, args: &[Arg]) -> Flow {
        self.budget.spend(Limit::Work, 100 * args.len())?;
        let texts = args.iter().map(|arg| arg.text.clone().map_err(|it| Cause::At(it.span)));
        self.knowledge.shell_mut().args = texts.collect();
        Ok(())
    }

    /// Runs `run` in a new frame, and brings back what that has hidden.
    pub(super) fn in_frame<T>(
        &mut self,
        kind: FrameKind,
        run: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let frame = self.frames.len();
        self.frames.push(Frame { kind, names: BTreeMap::new() });
        let flow = run(self);
        for (name, owner) in self.frames.pop().map(|it| it.names).unwrap_or_default() {
            self.bring_back(frame, &name, owner);
        }
        flow
    }

    fn bring_back(&mut self, frame: usize, name: &str, owner: Owner) {
        let place = hiding_place(frame, name);
        if self.knowledge.has_own(&place) {
            let hidden = self.knowledge.entry(&place);
            let is_lost = hidden.doubt.is_some_and(|it| matches!(it.cause, Cause::At(_)));
            self.knowledge
                .set(name, Entry { owner: if is_lost { Owner::Script } else { owner }, ..hidden });
            self.knowledge.set(&place, Entry { owner: Owner::Caller, ..Entry::unset() });
        }
    }

    /// Hides `name` until the innermost frame of this `kind` ends. Says whether it was not yet.
    pub(crate) fn hide(&mut self, name: &str, kind: FrameKind, span: Span) -> bool {
        let Some(frame) = self.frames.iter().rposition(|it| it.kind == kind) else { return false };
        if self.hides(frame, name) {
            return false;
        }
        let mut hidden = self.knowledge.entry(name);
        // After `a || return; x=2; local x`, the caller may or may not see the 2.
        let may_have_returned = self.possible_since(Jump::Return(self.nesting.calls));
        if may_have_returned.is_some_and(|moment| self.knowledge.has_changed_since(name, moment)) {
            hidden =
                hidden.with_doubt(Cause::At(self.place(span)), hidden.shape().max(Shape::Array));
        }
        self.frames[frame].names.entry(name.to_owned()).or_insert(hidden.owner);
        self.knowledge.set(&hiding_place(frame, name), Entry { owner: Owner::Script, ..hidden });
        true
    }

    pub(crate) fn is_in_function(&self) -> bool {
        self.frames.iter().any(|frame| frame.kind == FrameKind::Function)
    }

    /// Whether `frame` may hide `name`. The place alone does not tell: after `ls && x=1 ls`, it holds
    /// a doubt that the earlier frame at this depth has left there.
    fn hides(&self, frame: usize, name: &str) -> bool {
        self.frames[frame].names.contains_key(name)
            && self.knowledge.has_own(&hiding_place(frame, name))
    }

    /// The innermost frame that hides `name`.
    fn frame_that_hides(&self, name: &str) -> Option<usize> {
        (0..self.frames.len()).rfind(|&frame| self.hides(frame, name))
    }

    pub(crate) fn is_hidden(&self, name: &str) -> bool {
        self.frame_that_hides(name).is_some()
    }

    /// `local name`. It starts unset, but keeps a value from `name=1 function`, and stays exported.
    pub(crate) fn make_local(&mut self, name: &str, span: Span) {
        let holder = self.frame_that_hides(name);
        let is_from_command =
            holder.is_some_and(|frame| self.frames[frame].kind == FrameKind::Command);
        if !self.hide(name, FrameKind::Function, span) {
            // An earlier `local` may have been in a branch that was not taken.
            let place = hiding_place(holder.unwrap_or_default(), name);
            if matches!(self.knowledge.look_up(&place).1, Some(doubt) if doubt.cause != Cause::Unsupplied)
            {
                self.knowledge.forget(name, self.place(span), Shape::Text);
            }
        } else if !is_from_command {
            let outer = self.knowledge.entry(name).variable.attributes;
            let mut local = Variable::new(Value::Unset);
            if outer.has(shword_word::Attribute::Exported) {
                local = local.with(shword_word::Attribute::Exported);
            }
            self.knowledge.set(name, Entry::known(local));
        }
    }

    /// After `x=1 function`, an `export x` or `readonly x` inside makes `x` outlast the call in
    /// some releases of bash and not in others, so it is unknown afterwards.
    pub(crate) fn keep_temporary(&mut self, name: &str, span: Span) {
        let holder = self.frame_that_hides(name);
        if let Some(frame) = holder.filter(|&frame| self.frames[frame].kind == FrameKind::Command) {
            self.knowledge.forget(&hiding_place(frame, name), self.place(span), Shape::Anything);
        }
    }

    /// `unset name`. A local of a caller goes away, so that what it hid shows again.
    pub(crate) fn remove(&mut self, name: &str) {
        let own_function = self.frames.iter().rposition(|it| it.kind == FrameKind::Function);
        match self.frame_that_hides(name).filter(|&frame| Some(frame) != own_function) {
            Some(frame) => self.bring_back(frame, name, self.frames[frame].names[name]),
            None => self.knowledge.set(name, Entry::unset()),
        }
    }
}
