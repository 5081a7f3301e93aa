//! `$(…)` and its kin. A host runs one, or a real bash if that is allowed and safe. Otherwise we
//! follow its commands like any others, and keep what they print.

use shword_word::ast::CommandForm;
use shword_word::{
    Attribute, Error, ErrorKind, Host, Limit, Mode, Purpose, Quoting, Result, TaggedText,
    Variables, is_name_byte,
};

use super::{Flow, Jump, Walk};
use crate::findings::Command;
use crate::policy::Policy;
use crate::reason::Reason;
use crate::state::{Frame, FrameKind, Input, Kind, Knowledge, Status, Switch};
use crate::value::{Few, Hole, Text};
use crate::word::{Setup, Substitution};

/// Runs the text of a `$(…)` on a copy of the knowledge, and gives its output and its status.
pub(crate) type HostRunner<'a> = &'a mut dyn FnMut(&Knowledge<'_>, &[u8]) -> Result<(Vec<u8>, i32)>;

/// What a bash that runs only the substitution would not have as the file has it.
const OF_THIS_RUN: [&str; 7] =
    ["BASH_SOURCE", "FUNCNAME", "LINENO", "BASH_LINENO", "PIPESTATUS", "$_", "${_"];

impl Walk<'_> {
    /// Lists `substitution` among the commands of the report.
    pub(super) fn list_command(&mut self, substitution: &Substitution<'_>) -> Flow {
        if self.recorder.is_muted {
            return Ok(());
        }
        let Substitution { kind, text, span, .. } = substitution;
        let command =
            Command { span: self.place(*span), kind: *kind, text: text.to_vec(), is_hidden: false };
        Ok(self.recorder.command(command)?)
    }

    /// What `substitution` gives. It sets `$?`.
    pub(super) fn substitute(&mut self, substitution: &Substitution<'_>) -> Flow<Text> {
        self.word.substitutions += usize::from(!substitution.is_process());
        let span = substitution.span;
        self.heed_dialect(substitution.is_process() || substitution.is_in_same_shell(), span)?;
        if let Some(runner) = &mut self.outside.runner {
            if substitution.is_process() || substitution.is_in_same_shell() {
                return self.unsupported("this kind of substitution", span).map(Text::hole);
            }
            let (mut output, status) =
                runner(&self.knowledge, &substitution.commands()).map_err(|it| it.at(span))?;
            output.retain(|&byte| byte != 0);
            self.set_status(Status::Known(status));
            return Ok(Text::from(output).without_last_newlines());
        }
        // Bash prints a definition in a layout of its own, and we give it as it is written. To
        // `eval` the two mean the same, so recipes can copy a function to a new name.
        let copies_a_function = self.nesting.is_for_eval
            && [b"declare -f ", b"typeset -f "].iter().any(|it| substitution.text.starts_with(*it));
        let has_runner = self.trials.caller.is_some_and(|it| it.current_runner().is_some());
        let lacking = match has_runner.then(|| self.definitions_for(&substitution.text)) {
            _ if copies_a_function => None,
            Some(Ok(definitions)) => return self.run_for_real(substitution, &definitions),
            Some(Err(lacking)) => Some(lacking),
            // The pipeline's gate says why not.
            None if !self.policy.tolerates() => return self.run_for_real(substitution, b""),
            None => None,
        };
        let output = self.follow(substitution)?;
        if output.exact().is_none() {
            self.policy
                .allow(|| cannot_run(lacking.as_deref().unwrap_or("a function")).at(span))?;
            self.warn(span, || "this needs a program, so what depends on it is unknown".into());
        }
        Ok(output)
    }

    /// The definitions of the functions that the commands in `text` need, since the bash that runs
    /// them has not read the script. The error names what that bash cannot be given.
    fn definitions_for(&self, text: &[u8]) -> Result<Vec<u8>, String> {
        let (knowledge, state) = (&self.knowledge, &self.knowledge.state);
        let has_known_arguments = matches!(&state.args, Few::One(args) if {
            args.fields().is_ok_and(|all| all.iter().all(|it| it.exact().is_some()))
        });
        if !self.is_sure_to_run()
            || state.loss().is_some()
            || state.moved_at.is_some()
            || !has_known_arguments
        {
            return Err("all that the file has done".into());
        } else if state.streams.descriptors.input != Input::Unknown {
            return Err("a here-document from around it".into());
        }
        let (mut all, mut left) = (text.to_vec(), Vec::from_iter(knowledge.function_names()));
        while let Some(position) = left.iter().position(|name| mentions(&all, name)) {
            let &[Some(number)] = knowledge.function(left.swap_remove(position)) else {
                return Err("a function".into());
            };
            all = [self.functions.written(number), b"\n", &all].concat();
        }
        let is_lacking = |name: &String| {
            let is_used =
                || knowledge.has(name, Attribute::Exported) || mentions(&all, name.as_bytes());
            !matches!(name.as_str(), "_")
                && knowledge.has_own(name)
                && knowledge.look_up(name).is_err()
                && is_used()
        };
        let lost = || {
            knowledge
                .names()
                .into_iter()
                .find(|it| is_lacking(it) || is_unknown_to_caller(knowledge, it, &all))
        };
        let status = state.status.is_success().is_err() && mentions(&all, b"$?");
        match OF_THIS_RUN
            .iter()
            .find(|it| mentions(&all, it.as_bytes()))
            .map(|it| it.trim_start_matches(['$', '{']).to_owned())
            .or_else(lost)
        {
            Some(name) => Err(format!("${name}")),
            None if status => Err("$?".into()),
            None => Ok(all[..all.len() - text.len()].to_vec()),
        }
    }

    /// Hands `substitution`, after these `definitions`, to the pipeline.
    fn run_for_real(&mut self, substitution: &Substitution<'_>, definitions: &[u8]) -> Flow<Text> {
        let (segment, span) = (substitution.to_segment(definitions), substitution.span);
        let status =
            if let Status::Known(code) = self.knowledge.state.status { Some(code) } else { None };
        let setup =
            Setup { status, has_all_arguments: true, is_for_real: true, ..Setup::default() };
        let (source, mode) = (self.source.text, Mode::new(Quoting::Double, Purpose::Single));
        let mut output = TaggedText::new();
        let trial = self.trials.run(&self.knowledge, &mut self.budget, setup, &mut |engine| {
            engine.host(source).substitute(&segment, mode, &mut output).map(drop)
        });
        trial.result.map_err(|error| error.at(span))?;
        self.state().changes += 1;
        self.learn(&trial.assigned, span)?;
        if let (Some(code), false) = (trial.status, substitution.is_process()) {
            self.set_status(Status::Known(code));
        }
        let Some(warning) = trial.warning else { return Ok(output.into_bytes().into()) };
        // A map of variables has no place for a warning, and none may go unseen.
        let error = Error::new(ErrorKind::Parameter, warning).at(span);
        self.policy.allow(|| error.with_help("bash would go on with a part missing; fix it"))?;
        Ok(Text::hole(Hole::new(Reason::Fails, self.place(span))))
    }

    /// Follows the commands of `substitution`, and gives what they print.
    fn follow(&mut self, substitution: &Substitution<'_>) -> Flow<Text> {
        let (span, policy) = (substitution.span, self.policy);
        let source = self.source_for(&substitution.commands(), span)?;
        let run = |walk: &mut Self| match substitution.form {
            CommandForm::Backticks => walk.run_source(source),
            _ => walk.run_substitution(source),
        };
        // What goes wrong in there stays in there, and gives an unknown output.
        self.policy = if policy.tolerates() { policy } else { Policy::Warn };
        let around = std::mem::take(&mut self.recorder.listing.around);
        self.warnings.muted += 1;
        self.ways.set_aside += 1;
        let printed = match substitution.is_in_same_shell() {
            true => self.follow_in_same_shell(substitution, run).map(|()| None),
            false => self.follow_in_subshell(substitution, run),
        };
        self.ways.set_aside -= 1;
        self.warnings.muted -= 1;
        (self.policy, self.recorder.listing.around) = (policy, around);
        let place = self.place(span);
        let Some(printed) = printed? else {
            return Ok(Text::hole(Hole::new(Reason::Command, place)));
        };
        let mut output = self.choose(&printed).unwrap_or_else(|| printed.blurred().into_owned());
        self.budget.spend(Limit::Bytes, output.size())?;
        // What the user needs to hear is that this is the output of commands.
        for hole in output.holes_mut() {
            *hole = Hole::new(Reason::Command, place).with(hole.fill.clone());
        }
        Ok(output)
    }

    fn follow_in_subshell(
        &mut self,
        substitution: &Substitution<'_>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow<Option<Few<Text>>> {
        let place = self.place(substitution.span);
        if substitution.is_process() {
            self.state().streams.lend(place);
        }
        let end = self.fork(substitution.span, |walk| {
            let state = walk.state();
            state.streams.capture(place);
            // Bash turns `set -e` off in there, unless it is told otherwise.
            match state.switches.get(Switch::INHERIT_ERREXIT) {
                _ if !state.switches.may_be_on(Switch::ERREXIT) => {}
                Ok(false) if !substitution.is_process() => {
                    state.switches.set(Switch::ERREXIT, false, place)
                }
                _ => state.switches.doubt(Switch::ERREXIT, place),
            }
            run(walk)
        })?;
        if substitution.is_process() {
            return Ok(None);
        }
        // In POSIX mode, bash 5.3 keeps `$?` as it was until the command ends.
        let is_posix = self.knowledge.state.switches.may_be_on(Switch::POSIX);
        self.set_status(if is_posix { Status::Unknown(place) } else { end.status });
        Ok(end
            .streams
            .printed
            .map(|printed| printed.map(|it| it.text.clone().without_last_newlines())))
    }

    /// Follows bash 5.3's `${ …; }`, which is like the body of a function. Bash 5.2 refuses it.
    fn follow_in_same_shell(
        &mut self,
        substitution: &Substitution<'_>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let place = self.place(substitution.span);
        self.may_abort(substitution.span);
        self.state().streams.lose_output(place);
        self.state().push_frame(Frame::new(FrameKind::Function));
        self.nesting.calls += 1;
        let run = |walk: &mut Self| {
            let flow = run(walk);
            walk.land(Jump::Return(walk.nesting.calls));
            flow
        };
        let flow = self.scoped(run, |walk| drop(walk.state().pop_frame()));
        self.nesting.calls -= 1;
        self.settle();
        self.knowledge.forget("REPLY", place, Kind::Text);
        self.set_status(Status::Unknown(place));
        flow
    }
}

/// Whether the caller has supplied `name` as unknown, and `text` may read it.
fn is_unknown_to_caller(knowledge: &Knowledge<'_>, name: &str, text: &[u8]) -> bool {
    knowledge.look_up(name).is_err_and(|cause| cause == crate::state::Cause::Unsupplied)
        && (knowledge.has(name, Attribute::Exported) || mentions(text, name.as_bytes()))
}

/// Whether `name` stands in `text`, and not only as a part of a longer name.
fn mentions(text: &[u8], name: &[u8]) -> bool {
    let is_edge =
        |at: Option<usize>| at.and_then(|at| text.get(at)).is_none_or(|&it| !is_name_byte(it));
    let is_start = |at: usize| name.starts_with(b"$") || is_edge(at.checked_sub(1));
    memchr::memmem::find_iter(text, name).any(|at| is_start(at) && is_edge(Some(at + name.len())))
}

fn cannot_run(lacking: &str) -> Error {
    Error::new(ErrorKind::Unknown, format!("this needs {lacking}, which a command cannot be given"))
        .with_help("put it in a variable on a line before, and use that here")
}
