//! Redirections. None is carried out: they are expanded, listed, and may fail.

use shword_pipeline::Context;
use shword_syntax::script::{Command, Descriptor, HereDoc, Redirection, RedirectionOperator};
use shword_syntax::{Grammar, Parser};
use shword_word::{Error, ErrorKind, Fields, Span};

use super::{Arg, Call, Flow, Shell, is_refusal};
use crate::report::{self, Access, Outcome, Reason};
use crate::source::Anchor;
use crate::words::{Form, Maybe, Unknown, outcome_of};

/// The redirections of one command, expanded.
#[derive(Default)]
pub(super) struct Redirected {
    pub(super) list: Vec<report::Redirection>,
    /// The first that may fail, so that the command does not run.
    pub(super) may_fail: Option<Span>,
}

/// The process that expands the redirections of a command, and so keeps what they assign.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Process {
    Shell,
    /// After `ls >${log:=out}`, `log` is still unset.
    PerhapsChild,
}

impl<'a> Shell<'a> {
    /// Runs a compound command that has redirections.
    pub(super) fn redirected(
        &mut self,
        command: &Command<'a>,
        run: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let Redirected { list, may_fail } = self.expand_redirections(command, Process::Shell)?;
        let outer = self.redirections.len();
        self.redirections.extend(list);
        let flow = match may_fail {
            Some(cause) => self.maybe(cause, run),
            None => run(self),
        };
        // `[[ a ]] >file` empties the file, although it has no command to list that with.
        let is_listed = self.has_listed(outer);
        let call = Call { span: command.span, ..Call::default() };
        let listed = if is_listed { Ok(()) } else { self.list_invocation(&call, Vec::new(), None) };
        self.redirections.truncate(outer);
        flow.and(listed)
    }

    /// The redirections of a simple command, which may have no `name`.
    pub(super) fn redirections_of(
        &mut self,
        command: &Command<'a>,
        name: Option<&Arg>,
    ) -> Flow<Redirected> {
        if command.redirections.is_empty() {
            return Ok(Redirected::default());
        }
        let is_in_shell = match name {
            Some(name) => self.runs_in_shell(name),
            None => !command.redirections.iter().any(forks_without_a_name),
        };
        let process = if is_in_shell { Process::Shell } else { Process::PerhapsChild };
        self.expand_redirections(command, process)
    }

    fn expand_redirections(&mut self, command: &Command<'a>, process: Process) -> Flow<Redirected> {
        let mut all = Redirected::default();
        let (status, substitution_status) = (self.status, self.substitution_status);
        for redirection in &command.redirections {
            // Bash stops at the first that fails.
            let is_sure =
                process == Process::Shell && all.may_fail.is_none() && !self.mode.is_inspecting();
            let mut expand = |shell: &mut Self| {
                let expanded = shell.redirection(redirection)?;
                if may_fail(&expanded) {
                    shell.refuse_operator(command.span.start, redirection.span)?;
                    all.may_fail.get_or_insert(expanded.span);
                }
                all.list.push(expanded);
                Ok(())
            };
            if is_sure {
                expand(self)?;
            } else {
                self.maybe(self.place(redirection.span), expand)?;
            }
            self.status = status;
        }
        if self.substitution_status != substitution_status {
            all.may_fail.get_or_insert(self.place(command.span));
        }
        Ok(all)
    }

    fn redirection(&mut self, written: &Redirection<'a>) -> Flow<report::Redirection> {
        let (operator, span) = (written.operator, self.place(written.span));
        let target = match written.here_doc() {
            Some(here_doc) => self.here_doc(here_doc, written.span)?,
            None if operator == RedirectionOperator::HereString => {
                self.expand_text(&written.target)?.map(|text| Fields::from_iter([text.as_bytes()]))
            }
            None => self.expand(Context::Words, &written.target)?.and_then(|it| one_file(it, span)),
        };
        let descriptor = match &written.descriptor {
            None => Some(operator.default_descriptor()),
            Some(Descriptor::Number(number)) => Some(*number),
            Some(Descriptor::Variable(name)) => {
                let number =
                    Unknown { form: Form::Number, ..self.unsupported("`{name}>`", written.span)? };
                let stored = self
                    .store_by_name(&Arg::new(Ok(name.text().to_vec()), name.span()), Err(number));
                self.tolerate(name.span(), stored)?;
                None
            }
        };
        let access = access_of(operator, &target);
        // Bash expands the file of `>&file` a second time: `>&'$(ls)'` runs `ls`.
        if operator == RedirectionOperator::CopyOutput && access == Access::Write {
            let is_inert = |it: &Fields| {
                !it.iter().flat_map(|it| it.as_bytes()).any(|it| b"$`<>~\\'\"*?[{".contains(it))
            };
            if !target.as_ref().is_ok_and(is_inert) {
                self.evaluate_unknown(written.target.span())?;
                let target = Outcome::Unknown(Reason::Hazard);
                return Ok(report::Redirection { span, operator, descriptor, target, access });
            }
        }
        Ok(report::Redirection { span, operator, descriptor, target: outcome_of(target), access })
    }

    fn here_doc(&mut self, here_doc: &HereDoc, span: Span) -> Flow<Maybe<Fields>> {
        let (text, written) = (here_doc.body.text(), self.place(here_doc.body.span()));
        // In `$(cat <<END)`, bash takes the body from the lines after the substitution.
        if !here_doc.is_closed && self.nesting.texts > 0 && self.mode.is_inspecting() {
            self.list_any_command(self.source.site(span), self.place(span), Reason::Code)?;
            return self.unknown_here(Reason::Code, span).map(Err);
        }
        if here_doc.is_quoted {
            return Ok(Ok(Fields::from_iter([text])));
        }
        let is_as_written = self.script.get(written.range()) == Some(text);
        let anchor =
            if is_as_written { Anchor::At(written.start) } else { Anchor::Within(written) };
        let source = self.keep_text(text.to_vec(), anchor)?;
        self.in_source(source, |shell| {
            let mut parser = Parser::new(shell.trials.settings(), &mut shell.budget);
            match parser.read_all(source.text, Grammar::HereDoc) {
                Ok(body) => shell.expand(Context::HereDoc, &body),
                Err(error) if is_refusal(&error) || shell.is_sure_to_run() => Err(error.into()),
                // Bash expands what stands before the mistake.
                Err(_) => {
                    shell.evaluate_unknown(Span::new(0, source.text.len()))?;
                    Ok(Err(Unknown::new(Reason::Fails, written)))
                }
            }
        })
    }

    /// Whether an invocation was listed with the redirections from number `first` on.
    fn has_listed(&self, first: usize) -> bool {
        self.redirections
            .get(first)
            .is_none_or(|it| self.recorder.listed_redirections.contains(&it.span))
    }
}

/// Whether bash may fork for `redirection` in a command with no name, as it does to keep its own
/// input: `>${f:=/dev/null}` assigns `f`, and `<${f:=/dev/null}` does not.
fn forks_without_a_name(redirection: &Redirection<'_>) -> bool {
    use RedirectionOperator as To;
    let descriptor = match redirection.descriptor {
        None => redirection.operator.default_descriptor(),
        Some(Descriptor::Number(number)) => number,
        Some(Descriptor::Variable(_)) => return true,
    };
    descriptor == 0
        && matches!(redirection.operator, To::Read | To::ReadWrite | To::CopyInput | To::CopyOutput)
}

fn one_file(fields: Fields, span: Span) -> Maybe<Fields> {
    if fields.len() == 1 {
        return Ok(fields);
    }
    let message = format!("a redirection needs one file, and this gives {}", fields.len());
    let error = Error::new(ErrorKind::FieldCount, message).with_help("put it in quotes").at(span);
    Err(Unknown { failure: Some(error), ..Unknown::new(Reason::Fails, span) })
}

fn access_of(operator: RedirectionOperator, target: &Maybe<Fields>) -> Access {
    use RedirectionOperator as To;
    let is_descriptor = match target {
        Ok(fields) => fields.iter().all(|field| {
            let number = field.as_bytes().strip_suffix(b"-").unwrap_or(field.as_bytes());
            !field.as_bytes().is_empty() && number.iter().all(u8::is_ascii_digit)
        }),
        Err(unknown) => unknown.form == Form::Number,
    };
    match operator {
        To::Read => Access::Read,
        To::HereDoc | To::IndentedHereDoc | To::HereString => Access::Text,
        To::CopyInput => Access::Copy,
        To::CopyOutput if is_descriptor => Access::Copy,
        _ => Access::Write,
    }
}

fn may_fail(redirection: &report::Redirection) -> bool {
    let target = redirection.target.fields().ok().and_then(|fields| fields.get(0));
    match (redirection.access, target.map(|it| it.as_bytes())) {
        _ if redirection.descriptor.is_none_or(|it| it > 9) => true,
        (Access::Text, _) => matches!(redirection.target, Outcome::Fails(_)),
        (Access::Copy, Some(b"0" | b"1" | b"2" | b"-")) => false,
        (Access::Read | Access::Write, Some(b"/dev/null")) => false,
        _ => true,
    }
}
