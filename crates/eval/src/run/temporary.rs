//! The assignments before a command's name, as in `LC_ALL=C sort`, which hold only while it runs.

use shword_syntax::script::Simple;
use shword_word::{Attribute, ShellOption};

use super::{Arg, Call, Flow, FrameKind, Lookup, Shell};
use crate::builtins::Builtin;
use crate::knowledge::{Cause, Entry, Shape};

impl<'a> Shell<'a> {
    /// Expands the assignments before a command's name. Each sees those before it, but the
    /// arguments and the redirections see none.
    pub(super) fn temporary_values(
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
                    let cause = Cause::At(shell.place(assignment.span));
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
    pub(super) fn with_temporary(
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
}
