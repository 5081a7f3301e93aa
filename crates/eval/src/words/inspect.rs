//! What an inspection does with a word, beyond expanding it.

use shword_pipeline::Context;
use shword_syntax::Parser;
use shword_word::{Error, ErrorKind, Fields, Limit, Result, Span};

use super::attempt::Details;
use super::{Maybe, outcome_of};
use crate::knowledge::Extent;
use crate::report::{Command, CommandKind, Glob, Hazard, Mention, Reason, Usage, Word};
use crate::run::{Flow, Shell, Status};
use crate::survey::{self, Findings, Nested};

impl Shell<'_> {
    /// Inspects all of the text as it would be expanded in `context`.
    pub(crate) fn inspect_words(&mut self, context: Context) -> Result<()> {
        let text = self.script;
        self.trials.expander.parse(context, text)?;
        self.takes_simple_words = false;
        let inspected = match context {
            Context::Words => self.inspect_arguments(),
            _ => {
                let mut parser = Parser::new(self.trials.settings(), &mut self.survey_budget);
                let word = parser.read_all(text, context.grammar())?;
                self.expand(context, &word).map(drop)
            }
        };
        self.finished(inspected)
    }

    fn inspect_arguments(&mut self) -> Flow {
        let text = self.script;
        let mut end = 0;
        let mut second_line = None;
        while let Some(word) =
            Parser::new(self.trials.settings(), &mut self.survey_budget).next_word(text, end)?
        {
            if second_line.is_none() && ends_a_line(&text[end..word.span().start]) {
                second_line = Some(word.span().start);
            }
            let fields = self.expand(Context::Words, &word)?;
            self.has_failed |= fields.is_err_and(|unknown| unknown.failure.is_some());
            end = word.span().end;
        }
        // We take a newline for a blank, but a shell that is given this text starts a new command.
        if let Some(start) = second_line {
            let (span, text) = (Span::new(start, end), text[start..end].to_vec());
            let command = Command { span, kind: CommandKind::Possible, text, is_hidden: false };
            self.recorder.commands.push(command);
        }
        Ok(())
    }

    pub(super) fn record_word(&mut self, span: Span, fields: &Maybe<Fields>, it: Details) -> Flow {
        if !self.mode.is_inspecting() {
            return Ok(());
        }
        let size = 2 * size_of::<Word>() + it.globs.len() * size_of::<Glob>();
        self.survey_budget.spend(Limit::Bytes, size)?;
        let (site, span) = (self.source.site(span), self.place(span));
        let globs = it.globs.into_iter().map(|pattern| Glob { span, pattern }).collect();
        let word = Word { span, outcome: outcome_of(fields.clone()), hazards: it.hazards };
        self.recorder.words.push((site, (word, globs)));
        Ok(())
    }

    /// Lists that the command at `span` of a script assigns or unsets `name`.
    pub(crate) fn list_assignment(&mut self, name: &str, span: Span) -> Flow {
        if self.mode.is_inspecting() {
            let (span, name) = (self.place(span), name.to_owned());
            self.survey_budget.spend(Limit::Bytes, size_of::<Mention>() + name.len())?;
            self.recorder.variables.push(Mention {
                span,
                name,
                usage: Usage::Assigned,
                is_hidden: false,
            });
        }
        Ok(())
    }

    /// Lists the commands that the word at `span` of a script holds, or may hide.
    pub(super) fn follow_findings(
        &mut self,
        nested: Vec<Nested>,
        hazards: &[Hazard],
        span: Span,
    ) -> Flow {
        for hazard in hazards.iter().filter(|hazard| !hazard.is_settled) {
            self.list_any_command(self.script_site(hazard.span), hazard.span, Reason::Hazard)?;
        }
        // They do not share the redirections around the word, nor its status.
        let outer = (std::mem::take(&mut self.redirections), self.status, self.substitution_status);
        let (same_shell, subshells): (Vec<_>, Vec<_>) =
            nested.into_iter().partition(|it| it.shell == survey::Shell::Same);
        // Which of these run, and how often, depends on the rest of the word.
        if !same_shell.is_empty() {
            self.doubtful_loop(span, self.place(span), &mut |shell| {
                same_shell.iter().try_for_each(|it| {
                    shell.maybe(shell.place(span), |shell| {
                        shell.run_text(it.text.clone(), it.anchor)
                    })
                })
            })?;
            self.knowledge.forget("REPLY", self.place(span), crate::knowledge::Shape::Text);
        }
        for Nested { text, anchor, .. } in subshells {
            self.status = Status::Unknown(self.place(span));
            self.subshell(|shell| shell.run_text(text, anchor))?;
        }
        (self.redirections, self.status, self.substitution_status) = outer;
        Ok(())
    }

    /// Warns that a file's word at `span` has commands that did not run.
    pub(super) fn pass_over_substitution(&mut self, first: &Nested, found: &Findings, span: Span) {
        let message = "this needs a program, so what depends on it is unknown";
        let place = first.anchor.place(Span::new(0, first.text.len()));
        self.warn(Error::new(ErrorKind::Unknown, message).at(place));
        if found.nested.iter().any(|it| it.shell == survey::Shell::Same) {
            self.knowledge.lose(self.place(span), Extent::Values);
        }
    }
}

/// Whether the blanks, comments and line continuations between two words hold the end of a line.
fn ends_a_line(gap: &[u8]) -> bool {
    let continuations = memchr::memmem::find_iter(gap, b"\\\n").count();
    gap.contains(&b'#') || memchr::memchr_iter(b'\n', gap).count() > continuations
}
