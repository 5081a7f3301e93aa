//! One expansion: its trial, its survey, and what the shell learns from them.

use shword_pipeline::Engine;
use shword_syntax::{Grammar, RawWord};
use shword_word::{Error, ErrorKind, Limit, Result, ShellOption, Span, VariableMap};

use super::{Maybe, Unknown};
use crate::knowledge::{Entry, Extent, Shape, size_of_value};
use crate::report::{Hazard, Reason};
use crate::run::{Flow, Mode, Shell, Status, Stop, is_refusal};
use crate::survey::{Commands, Findings, Survey};
use crate::trial::{Observer, Setup, Trial};

/// The work of setting up a trial, beyond what the pipeline pays.
const WORK_PER_TRIAL: usize = 400;

/// What is expanded.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'w> {
    /// A word of the running text. With no grammar it is an argument.
    Word(&'w RawWord<'w>, Option<Grammar>),
    /// A value that the text at the span gave, and that bash reads again.
    Value(&'w [u8], Grammar, Span),
}

impl<'w> Subject<'w> {
    pub(crate) fn text(self) -> &'w [u8] {
        match self {
            Self::Word(word, _) => word.text(),
            Self::Value(text, ..) => text,
        }
    }

    pub(crate) fn span(self) -> Span {
        match self {
            Self::Word(word, _) => word.span(),
            Self::Value(.., span) => span,
        }
    }
}

/// What an inspection lists for a word, beside its fields.
#[derive(Default)]
pub(super) struct Details {
    pub(super) hazards: Vec<Hazard>,
    /// `None` stands for a pattern that is not known.
    pub(super) globs: Vec<Option<Vec<u8>>>,
}

impl Shell<'_> {
    /// Runs `expand`, which expands `subject`, and takes in what that does to the shell.
    pub(crate) fn attempt<T>(
        &mut self,
        subject: Subject<'_>,
        expand: impl FnOnce(&mut Engine<'_>, Observer<'_>) -> Result<T>,
    ) -> Flow<Maybe<T>> {
        Ok(self.attempt_in_detail(subject, expand)?.0)
    }

    pub(super) fn attempt_in_detail<T>(
        &mut self,
        subject: Subject<'_>,
        expand: impl FnOnce(&mut Engine<'_>, Observer<'_>) -> Result<T>,
    ) -> Flow<(Maybe<T>, Details)> {
        self.budget.spend(Limit::Work, WORK_PER_TRIAL)?;
        self.trials.catch_up(&mut self.knowledge);
        self.trials.put_stand_ins_in_place(self.script);
        let (mut result, mut expand) = (None, Some(expand));
        // The rest is the same for every `T`, and is compiled once.
        let (unknown, details) = self.try_and_learn(subject, &mut |engine, observer| {
            result = expand.take().map(|expand| expand(engine, observer)).transpose()?;
            Ok(())
        })?;
        let not_run = || Unknown::new(Reason::NotReached, self.place(subject.span()));
        Ok((unknown.map_or_else(|| result.ok_or_else(not_run), Err), details))
    }

    fn try_and_learn(
        &mut self,
        subject: Subject<'_>,
        expand: &mut dyn FnMut(&mut Engine<'_>, Observer<'_>) -> Result<()>,
    ) -> Flow<(Option<Unknown>, Details)> {
        let span = self.place(subject.span());
        let (trial, found, details) = self.try_and_survey(subject, expand)?;
        self.substitution_status = match (trial.notes.status, &trial.notes.doubt) {
            (Some(code), None) => Some(Status::Known(code)),
            _ if trial.notes.has_commands || !found.nested.is_empty() => {
                Some(Status::Unknown(span))
            }
            _ => self.substitution_status,
        };
        let mut unknown = self.verdict(subject, &trial)?;
        if let (Some(unknown), Subject::Word(word, grammar)) = (&mut unknown, subject) {
            self.describe(unknown, word, grammar);
        }
        if trial.notes.doubt.is_none() {
            self.learn(&trial.assigned)?;
        } else {
            self.forget_effects(&found, span);
        }
        let may_fail = trial.result.is_err()
            || self.mode.is_inspecting() && trial.notes.doubt.is_some() && found.effects.may_fail
            || !details.globs.is_empty()
                && self.knowledge.shell().options.has(ShellOption::FailGlob);
        if may_fail {
            self.may_abort(span);
        }
        if self.mode == Mode::InspectScript {
            self.follow_findings(found.nested, &details.hazards, subject.span())?;
        } else if let Some(nested) = found.nested.first() {
            self.pass_over_substitution(nested, &found, subject.span());
        }
        Ok((unknown, details))
    }

    /// An inspection surveys every word. Otherwise a survey is needed only to find out what a word
    /// that is not known may assign.
    fn try_and_survey(
        &mut self,
        subject: Subject<'_>,
        expand: &mut dyn FnMut(&mut Engine<'_>, Observer<'_>) -> Result<()>,
    ) -> Flow<(Trial<()>, Findings, Details)> {
        let (anchor, span) = (self.source.anchor, self.place(subject.span()));
        let permit = self.permit(subject.text());
        let definitions = self.definitions_for(subject.text())?;
        let options_lost = self.options_lost_for(subject);
        let is_inspecting = self.mode.is_inspecting();
        let commands =
            if self.mode == Mode::InspectWords { Commands::Walked } else { Commands::HandedOver };
        let (settings, budget) = (self.trials.settings(), &mut self.survey_budget);
        let mut survey = Survey::new(self.script, settings, &self.knowledge, budget, commands);
        let walk = |survey: &mut Survey<'_>| {
            match subject {
                Subject::Word(word, grammar) => survey.raw_word(word, grammar, anchor),
                Subject::Value(text, grammar, _) => survey.text(text, grammar, &|_| span),
            }
            .map_err(|error| Stop::Placed(error.or_at(span)))
        };
        if is_inspecting {
            walk(&mut survey)?;
        }
        let notes_reads = survey.found.effects.may_reach_any;
        // For mere words, a variable that is not supplied may be an array, whose rest then matters.
        let is_script = self.mode == Mode::InspectScript;
        let only_assigned = if is_script { survey.found.only_assigned() } else { Vec::new() };
        let setup = Setup { definitions, status: self.status, permit, notes_reads, only_assigned };
        let has_failed = self.has_failed;
        let mut trial =
            self.trials.run(&self.knowledge, &mut self.budget, setup, |engine, observer| {
                if has_failed { Ok(()) } else { expand(engine, observer) }
            });
        let notes = &mut trial.notes;
        notes.doubt = (has_failed.then_some((Reason::NotReached, None)))
            .or(notes.doubt.take())
            .or(options_lost.map(|span| (Reason::Options, Some(span))));
        let is_exact = notes.doubt.is_none();
        let mut details = Details::default();
        if is_inspecting {
            survey.add_hidden(notes, &trial.assigned, span)?;
            details.hazards = survey.record(is_exact, &mut self.recorder)?;
        } else if !is_exact && self.mode == Mode::Partial {
            walk(&mut survey)?;
        }
        if is_exact {
            details.globs = notes.globs.iter().cloned().map(Some).collect();
        } else if survey.found.has_wildcards || !notes.globs.is_empty() {
            details.globs.push(None);
        }
        Ok((trial, survey.found, details))
    }

    /// Why the result of `trial` is not known, if it is not. What cannot be passed over is an error.
    fn verdict(&self, subject: Subject<'_>, trial: &Trial<()>) -> Flow<Option<Unknown>> {
        let span = self.place(subject.span());
        let failure = match (&trial.result, &trial.warning) {
            (Err(error), _) => Some(match subject {
                Subject::Word(..) => error.clone().or_at(subject.span()),
                Subject::Value(.., span) => error.clone().at(span),
            }),
            // A map of variables has no place for a warning, and none may go unseen.
            (Ok(()), Some(warning)) if !self.mode.is_inspecting() => Some(
                Error::new(ErrorKind::Parameter, warning.clone())
                    .with_help("bash would go on with a part missing; fix it")
                    .at(subject.span()),
            ),
            (Ok(()), _) => None,
        };
        if let Some(refusal) = failure.as_ref().filter(|error| is_refusal(error)) {
            return Err(refusal.clone().into());
        }
        let directory_lost = self.knowledge.shell().directory_lost;
        let is_blind = self.mode.is_inspecting() || directory_lost.is_some();
        match (&trial.notes.doubt, failure) {
            (Some((reason, lost_at)), _) => {
                self.unknown_here(reason.clone(), subject.span())?;
                Ok(Some(Unknown::new(reason.clone(), lost_at.unwrap_or(span))))
            }
            (None, Some(error))
                if self.is_sure_to_run()
                    && (trial.result.is_err() || self.mode == Mode::Strict) =>
            {
                Err(error.into())
            }
            (None, Some(error)) => {
                let error = error.clone().at(error.span().map_or(span, |it| self.place(it)));
                Ok(Some(Unknown { failure: Some(error), ..Unknown::new(Reason::Fails, span) }))
            }
            (None, None) if is_blind && !trial.notes.globs.is_empty() => {
                Ok(Some(Unknown::new(Reason::Glob, directory_lost.unwrap_or(span))))
            }
            (None, None) => Ok(None),
        }
    }

    /// Takes in what an exact trial has assigned.
    fn learn(&mut self, assigned: &VariableMap) -> Flow {
        for (name, variable) in assigned.iter_inserted() {
            // Each word that assigns to a variable has copied all of it.
            self.budget.spend(Limit::Work, size_of_value(&variable.value))?;
            let entry = Entry::known(self.exported_if_all_are(variable.clone()));
            self.knowledge.set(name, entry);
        }
        Ok(())
    }

    /// Makes unknown all that a word that is not known may assign.
    fn forget_effects(&mut self, found: &Findings, span: Span) {
        for (name, &shape) in &found.effects.assigned {
            // `${x:=word}` and `$((x++))` both leave a number a number.
            let shape =
                if shape == Shape::Array { shape } else { shape.min(self.knowledge.shape(name)) };
            self.knowledge.forget(name, span, shape);
        }
        if found.effects.may_assign_any_text {
            self.knowledge.lose(span, Extent::Values);
        } else if found.effects.may_reach_any && self.mode.is_inspecting() {
            self.knowledge.lose(span, Extent::Numbers);
        }
    }
}
