//! Redirections. No file is opened: they are expanded and listed, they may fail, and they decide
//! what `read` gets and what a `$(…)` sees.

use std::sync::Arc;

use shword_syntax::script::{Command, Descriptor, HereDoc, Redirection, RedirectionOperator as To};
use shword_syntax::{Grammar, Parser};
use shword_word::{Error, ErrorKind, Limit, Span};

use super::{Builtin, Call, Flow, Use, Walk};
use crate::field::Field;
use crate::findings::{self, Access, Argument, Callee};
use crate::policy::is_refusal;
use crate::reason::Reason;
use crate::state::{Descriptors, Input, Status, Switch};
use crate::value::{Fill, Hole, Text};
use crate::word::is_plain;

/// The process that carries out the redirections of a command.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Process {
    Shell,
    /// After `ls >${log:=out}`, `log` is still unset.
    PerhapsChild,
    /// The same, where it makes no difference whether they fail and the program never starts.
    Program,
}

/// The descriptors from before a command's redirections, and which of them those have changed.
struct Saved {
    descriptors: Descriptors,
    changed: Vec<u32>,
}

impl Saved {
    fn restore(&self, now: &mut Descriptors) {
        for &number in &self.changed {
            now.set_open(number, self.descriptors.is_open(number));
            match number {
                0 => now.input = self.descriptors.input.clone(),
                1 => now.is_output_captured = self.descriptors.is_output_captured,
                _ => {}
            }
        }
    }
}

impl<'a> Walk<'a> {
    /// Runs the compound `command` with its redirections.
    pub(super) fn around_compound(
        &mut self,
        command: &Command<'a>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if command.redirections.is_empty() {
            return run(self);
        }
        self.with_redirections(command, Process::Shell, false, |walk, redirections| {
            walk.listing_around(redirections, |walk| {
                let uses = walk.recorder.listing.around.1;
                run(walk)?;
                // `[[ a ]] >file` empties the file, although it has no command to list that with.
                if walk.recorder.listing.around.1 == uses {
                    walk.list_invocation(
                        &Call { span: command.span, ..Call::default() },
                        Vec::new(),
                        None,
                    )?;
                }
                Ok(())
            })
        })
    }

    /// Runs `run`, whose commands are all listed with these `redirections`.
    pub(crate) fn listing_around(
        &mut self,
        redirections: &[findings::Redirection],
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let outer = self.recorder.listing.around.0.len();
        self.recorder.listing.around.0.extend_from_slice(redirections);
        let flow = run(self);
        self.recorder.listing.around.0.truncate(outer);
        flow
    }

    /// Runs the simple `command` with its redirections. `call` and `callee` are what it names.
    pub(super) fn redirected(
        &mut self,
        command: &Command<'a>,
        call: &Call<'_>,
        callee: Option<Callee>,
        run: impl FnOnce(&mut Self, &[findings::Redirection]) -> Flow,
    ) -> Flow {
        if command.redirections.is_empty() {
            return run(self, &[]);
        }
        let builtin = call.fields.first().and_then(|it| self.outside.commands.builtin(it.exact()?));
        let stays =
            callee == Some(Callee::Builtin) && matches!(call.fields, [only] if only.is("exec"));
        let process = match callee {
            _ if call.fields.is_empty()
                && !command.redirections.iter().any(forks_without_a_name) =>
            {
                Process::Shell
            }
            Some(Callee::Function) => Process::Shell,
            Some(Callee::Builtin) if stays || builtin != Some(Builtin::Prefix) => Process::Shell,
            Some(Callee::Program) if self.knowledge.state.streams.printed.is_none() => {
                Process::Program
            }
            _ => Process::PerhapsChild,
        };
        // `$(<file)` prints the file.
        if call.fields.is_empty() && process != Process::Shell {
            let place = self.place(command.span);
            self.state().streams.lend(place);
        }
        self.with_redirections(command, process, stays, run)
    }

    /// Runs `run` with the redirections of `command`, which end with it unless the change `stays`.
    fn with_redirections(
        &mut self,
        command: &Command<'a>,
        process: Process,
        stays: bool,
        run: impl FnOnce(&mut Self, &[findings::Redirection]) -> Flow,
    ) -> Flow {
        let descriptors = self.knowledge.state.streams.descriptors.clone();
        let saved = std::cell::RefCell::new(Saved { descriptors, changed: Vec::new() });
        let failed = self.label();
        let redirect = |walk: &mut Self| {
            let mut listed = Vec::new();
            for written in &command.redirections {
                let target = walk.target_in(process, written)?;
                let (access, place) =
                    (access_of(written.operator, &target), walk.place(written.span));
                if walk.may_fail(written, access, &target) {
                    walk.refuse_operator(command.span.start, written.span)?;
                    if process != Process::Program {
                        walk.may_jump(failed, Status::Failure(place), place);
                    }
                }
                walk.carry_out(written, access, &target, &mut saved.borrow_mut())?;
                listed.extend(walk.policy.lists().then(|| walk.listed(written, access, target)));
            }
            if stays {
                saved.borrow_mut().changed.clear();
                walk.state().changes += 1;
                let is_script = saved.borrow().descriptors.input == Input::Script;
                if is_script && walk.knowledge.state.streams.descriptors.input != Input::Script {
                    walk.run_unknown_code(command.span, Reason::Code)?;
                }
            }
            run(walk, &listed)
        };
        let flow = self
            .scoped(redirect, |walk| saved.borrow().restore(&mut walk.state().streams.descriptors));
        self.land(failed);
        flow
    }

    /// The target of `written`, which this `process` expands.
    fn target_in(&mut self, process: Process, written: &Redirection<'a>) -> Flow<Field> {
        let may_assign = written.here_doc().is_some() || written.target.text().contains(&b'$');
        let before = (process != Process::Shell && may_assign).then(|| self.copy());
        let target = self.target(written)?;
        if let Some(before) = before.filter(|it| it.changes != self.knowledge.state.changes) {
            self.join_in(before, self.place(written.span));
        }
        Ok(target)
    }

    fn target(&mut self, written: &Redirection<'a>) -> Flow<Field> {
        let (span, place) = (written.target.span(), self.place(written.span));
        let mut fields = Vec::new();
        match written.here_doc() {
            Some(here_doc) => return Ok(Field::one(self.here_doc(here_doc)?, span)),
            None if written.operator == To::HereString => {
                return Ok(Field::one(self.text(&written.target, Use::Text)?, span));
            }
            // In POSIX mode the word is neither split nor globbed.
            None if self.knowledge.state.switches.may_be_on(Switch::POSIX) => {
                let text = self.text(&written.target, Use::Text)?;
                let is_sure = |it: &[u8]| {
                    is_plain(it) && !it.is_empty() && !it.iter().any(u8::is_ascii_whitespace)
                };
                let is_posix = self.knowledge.state.switches.get(Switch::POSIX).is_ok();
                fields.push(match text.known() {
                    Ok(known) if is_posix && !known.contains(&b'{') || is_sure(known) => {
                        Field::one(text, span)
                    }
                    known => {
                        Field::any(known.err().unwrap_or(Hole::new(Reason::Options, place)), span)
                    }
                });
            }
            None => self.fields(&written.target, &mut fields)?,
        }
        let target = match (fields.iter().find_map(|it| it.text.known().err()), fields.len()) {
            (_, 1) => fields.remove(0),
            (Some(hole), _) => Field::any(hole, span),
            (None, count) => {
                let message = format!("a redirection needs one file, and this gives {count}");
                let error =
                    Error::new(ErrorKind::FieldCount, message).with_help("put it in quotes");
                Field::any(
                    Hole { failure: Some(error.at(place)), ..Hole::new(Reason::Fails, place) },
                    span,
                )
            }
        };
        // Bash expands the file of `>&file` a second time: `>&'$(ls)'` runs `ls`.
        let is_inert = |text: &[u8]| is_plain(text) && !text.contains(&b' ');
        let is_file = written.operator == To::CopyOutput
            && access_of(To::CopyOutput, &target) == Access::Write;
        if is_file && !target.exact().is_some_and(is_inert) {
            self.evaluate_unknown(span)?;
            return Ok(Field::any(Hole::new(Reason::Hazard, place), span));
        }
        Ok(target)
    }

    pub(crate) fn here_doc(&mut self, here_doc: &HereDoc) -> Flow<Text> {
        let (text, span) = (here_doc.body.text(), here_doc.body.span());
        if here_doc.is_quoted {
            self.budget.spend(Limit::Work, text.len() / 8)?;
            return Ok(text.into());
        }
        let source = self.source_for(text, span)?;
        self.in_source(source, |walk| {
            let mut parser = Parser::new(walk.trials.settings(), &mut walk.budget);
            match parser.read_all(source.text, Grammar::HereDoc) {
                Ok(body) => walk.text(&body, Use::HereDoc),
                Err(error) if is_refusal(&error) || walk.is_sure_to_run() => Err(error.into()),
                // Bash expands what stands before the mistake.
                Err(error) => {
                    let whole = Span::new(0, text.len());
                    walk.evaluate_unknown(whole)?;
                    let failure = Some(error.at(walk.place(whole)));
                    Ok(Text::hole(Hole { failure, ..Hole::new(Reason::Fails, walk.place(whole)) }))
                }
            }
        })
    }

    /// Whether `written` may fail, so that its command does not run.
    fn may_fail(&self, written: &Redirection<'_>, access: Access, target: &Field) -> bool {
        let streams = &self.knowledge.state.streams;
        let succeeds = match (access, target.exact()) {
            (Access::Text, _) => target.text.holes().all(|it| it.failure.is_none()),
            (Access::Copy, Some(b"-")) => true,
            (Access::Copy, Some(&[digit])) => {
                streams.descriptors.is_open(u32::from(digit.wrapping_sub(b'0')))
            }
            // `2>&file` is a mistake, where `>&file` is not.
            (Access::Write, _)
                if written.operator == To::CopyOutput && written.descriptor.is_some() =>
            {
                false
            }
            (Access::Read | Access::Write, Some(path)) => path == b"/dev/null",
            _ => false,
        };
        !succeeds || streams.is_fragile || number_of(written).is_none_or(|it| it > 9)
    }

    /// Does to the streams what `written` does, and notes in `saved` what is to come back.
    fn carry_out(
        &mut self,
        written: &Redirection<'a>,
        access: Access,
        target: &Field,
        saved: &mut Saved,
    ) -> Flow {
        let place = self.place(written.span);
        if let Some(Descriptor::Variable(name)) = &written.descriptor {
            let number = Text::of_number(Err(self.unsupported("`{name}>`", written.span)?));
            let stored = self.store_by_name(&Field::one(name.text(), name.span()), number);
            self.tolerate(name.span(), stored)?;
            // `{name}>&-` closes whichever it names.
            self.state().streams.is_fragile |= access == Access::Copy;
        }
        if access == Access::Write && self.outside.sources.has_any() {
            self.budget.spend(Limit::Bytes, size_of::<Text>() + target.text.size())?;
            self.texts.written.push(target.item());
        }
        let streams = &mut self.knowledge.state.streams;
        let is_harmless = access == Access::Text || target.is("/dev/null") || target.is("-");
        let is_both = matches!(written.operator, To::WriteBoth | To::AppendBoth)
            || written.operator == To::CopyOutput && access == Access::Write;
        // A copy gives a stream a second way in or out, and so does a file such as `/dev/stdout`.
        let reaches = |number: &str| {
            !is_harmless
                && (access != Access::Copy
                    || target.exact().is_none_or(|it| it.starts_with(number.as_bytes())))
        };
        if reaches("1") && access != Access::Read && streams.descriptors.is_output_captured {
            streams.lose_output(place);
        }
        if reaches("0") && (access != Access::Write || written.operator == To::ReadWrite) {
            streams.lose_input();
            if saved.descriptors.input != Input::Script {
                saved.descriptors.input = Input::Unknown;
            }
        }
        // `3>&1-` closes 1, and bash does not always open it again.
        streams.is_fragile |= access == Access::Copy
            && !target.is("-")
            && target.text.end().last().is_none_or(|it| *it == b'-');
        for number in number_of(written).into_iter().chain(is_both.then_some(2)) {
            saved.changed.push(number);
            streams.descriptors.set_open(number, access != Access::Copy || !target.may_be("-"));
            match (number, target.exact()) {
                (0, Some(text)) if access == Access::Text => {
                    let newline: &[u8] =
                        if written.operator == To::HereString { b"\n" } else { b"" };
                    streams.descriptors.input = Input::Text(Arc::from([text, newline].concat()), 0);
                }
                (0, _)
                    if reaches("0")
                        && streams.descriptors.input == Input::Script
                        && access == Access::Copy => {}
                (0, _) => streams.descriptors.input = Input::Unknown,
                (1, _) => streams.descriptors.is_output_captured = false,
                _ => {}
            }
        }
        Ok(())
    }

    fn listed(
        &self,
        written: &Redirection<'_>,
        access: Access,
        target: Field,
    ) -> findings::Redirection {
        let Argument { span, outcome, choices } =
            Argument::new(&[target], self.source.place_in_file(written.span));
        let (operator, descriptor) = (written.operator, number_of(written));
        findings::Redirection { span, operator, descriptor, target: outcome, access, choices }
    }

    /// The builtin at `span` reads some of the input.
    pub(crate) fn take_unknown_input(&mut self, span: Span) -> Flow {
        self.state().streams.lose_input();
        match self.knowledge.state.streams.descriptors.input {
            Input::Script => self.run_unknown_code(span, Reason::Code),
            _ => Ok(()),
        }
    }
}

/// The descriptor that `written` changes. `None` for `{name}>file`, where bash picks one.
fn number_of(written: &Redirection<'_>) -> Option<u32> {
    match written.descriptor {
        None => Some(written.operator.default_descriptor()),
        Some(Descriptor::Number(number)) => Some(number),
        Some(Descriptor::Variable(_)) => None,
    }
}

/// Whether bash may fork for `written` in a command with no name, as it does to keep its own
/// input: `>${f:=/dev/null}` assigns `f`, and `<${f:=/dev/null}` does not.
fn forks_without_a_name(written: &Redirection<'_>) -> bool {
    let opens =
        matches!(written.operator, To::Read | To::ReadWrite | To::CopyInput | To::CopyOutput);
    number_of(written).is_none_or(|number| number == 0 && opens)
}

fn access_of(operator: To, target: &Field) -> Access {
    let is_descriptor = match target.exact() {
        Some(text) => {
            !text.is_empty()
                && text.strip_suffix(b"-").unwrap_or(text).iter().all(u8::is_ascii_digit)
        }
        None => target.is_one() && target.text.fill() == Fill::Number,
    };
    match operator {
        To::Read => Access::Read,
        To::HereDoc | To::IndentedHereDoc | To::HereString => Access::Text,
        To::CopyInput => Access::Copy,
        To::CopyOutput if is_descriptor => Access::Copy,
        _ => Access::Write,
    }
}
