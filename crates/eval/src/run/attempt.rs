//! What only the pipeline can expand: its survey, its trials, and what the walk learns from them.

use shword_pipeline::Engine;
use shword_syntax::{Grammar, RawWord};
use shword_word::ast::{Segment, Word};
use shword_word::{Attribute, Error, ErrorKind, Host, Limit, Result, Span, VariableMap};

use super::dialect::is_common_segment;
use super::{Dialect, Flow, Walk};
use crate::findings::{Command, Hazard, Mention, Usage};
use crate::policy::is_refusal;
use crate::reason::Reason;
use crate::source::Anchor;
use crate::state::own::LOCALE;
use crate::state::{Cause, Content, Extent, Kind, Owner, Status, Switch, size_of_value};
use crate::value::{Few, Fill, Hole, Maybe, Text, is_number};
use crate::word::{Answer, Commands, Findings, Need, Setup, Survey, Trial, is_plain};

/// The work of setting up a trial, beyond what the pipeline pays.
const WORK_PER_TRIAL: usize = 400;

/// What is expanded.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'w> {
    Segment(&'w Segment<'w>),
    Parsed(&'w Word<'w>),
    Expression(&'w Word<'w>),
    /// A word that is still to be parsed. With no grammar it is an argument.
    Word(&'w RawWord<'w>, Option<Grammar>),
    /// A word that braces made, and where each part of it is written.
    Made(&'w [u8], &'w dyn Fn(Span) -> Span),
    /// A value that the text at the span gave, and that bash reads again.
    Value(&'w [u8], Grammar, Span),
}

impl Subject<'_> {
    /// Where it is in the running text.
    pub(super) fn span(self) -> Span {
        match self {
            Self::Segment(segment) => segment.span,
            Self::Parsed(word) | Self::Expression(word) => word.span,
            Self::Word(word, _) => word.span(),
            Self::Made(text, to_source) => to_source(Span::new(0, text.len())),
            Self::Value(.., span) => span,
        }
    }

    fn survey(self, survey: &mut Survey<'_>) -> Result<()> {
        match self {
            Self::Segment(segment) => survey.segment(segment),
            Self::Parsed(word) => survey.word(word),
            Self::Expression(word) => survey.arithmetic(word),
            Self::Word(word, grammar) => survey.raw_word(word, grammar, Anchor::At(0)),
            Self::Made(text, to_source) => survey.text(text, Grammar::BraceResult, to_source),
            Self::Value(text, grammar, span) => survey.text(text, grammar, &|_| span),
        }
    }
}

/// Where a pattern stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Matching {
    Case,
    /// In `[[ … ]]`, where `extglob` is always on.
    Conditional,
}

impl Walk<'_> {
    /// Where an option or the locale became unknown, so that operators and patterns are too.
    pub(crate) fn options_lost(&self) -> Option<Span> {
        let knowledge = &self.knowledge;
        let touched = LOCALE
            .into_iter()
            .filter(|it| knowledge.ledger.has_touched_locale && knowledge.has_own(it));
        let mut lost = touched.filter_map(|name| match knowledge.look_up(name) {
            Err(Cause::At(span)) => Some(span),
            _ => None,
        });
        knowledge.state.switches.doubt_of_operators().or_else(|| lost.next())
    }

    /// `answer`, unless an option such as `nocasematch` or the locale may have changed it.
    pub(crate) fn with_options<T>(&self, answer: T) -> Maybe<T> {
        self.options_lost().map_or(Ok(answer), |span| Err(Hole::new(Reason::Options, span)))
    }

    /// Whether `subject` matches the word `pattern`.
    pub(crate) fn matches(
        &mut self,
        subject: &Text,
        pattern: &RawWord<'_>,
        place: Matching,
    ) -> Flow<Maybe<bool>> {
        let (source, known, written) = (self.source.text, subject.known(), pattern.text());
        let has_expansions = written.iter().any(|it| b"$`~<>".contains(it));
        if written == b"*" {
            return Ok(Ok(true));
        } else if is_plain(written) && !self.knowledge.state.switches.may_be_on(Switch::NOCASEMATCH)
        {
            return Ok(if subject.may_be(written) { known.map(|_| true) } else { Ok(false) });
        } else if let (Err(hole), false) = (&known, has_expansions) {
            return Ok(Err(hole.clone()));
        }
        let text = subject.exact().unwrap_or_default();
        // With no quote, no group and nothing to expand, the word is the pattern.
        if !has_expansions
            && !written.iter().any(|it| b"\\'\"(".contains(it))
            && !self.has_own_stages()
        {
            self.budget.spend(Limit::Work, WORK_PER_TRIAL)?;
            self.trials.catch_up(&self.knowledge);
            let settings = self.trials.settings();
            let options = shword_param::pattern_options(settings);
            let is_match =
                shword_param::is_match(written, options, text, settings, &mut self.budget);
            let is_match = is_match.map_err(|error| error.at(pattern.span()))?;
            let foreign = self.foreign_to_dash(Subject::Word(pattern, None))?;
            return Ok(foreign.map_or_else(|| self.with_options(is_match), Err));
        }
        let is_match =
            self.attempt(Subject::Word(pattern, Some(Grammar::Word)), |engine| match place {
                Matching::Case => engine.matches_case(source, pattern, text),
                Matching::Conditional => engine.matches_conditional(source, pattern, text),
            })?;
        Ok(known.and(is_match).and_then(|it| self.with_options(it)))
    }

    /// The value of the expression that `word` expands to.
    pub(crate) fn arithmetic(&mut self, word: &RawWord<'_>) -> Flow<Maybe<i64>> {
        if let Some(number) = decimal(word.text()) {
            return Ok(Ok(number));
        } else if let Some(number) = self.count(word.text(), word.span())? {
            return Ok(Ok(number));
        }
        let source = self.source.text;
        let expression = self.parse(|parser| parser.parse(word, Grammar::Arithmetic))?;
        self.attempt(Subject::Expression(&expression), |engine| {
            engine.host(source).evaluate(&expression)
        })
    }

    /// `value`, which the text at `span` gave, evaluated as arithmetic.
    pub(crate) fn evaluate(&mut self, value: &Text, span: Span) -> Flow<Maybe<i64>> {
        match value.known() {
            Ok(text) => match decimal(text) {
                Some(number) => Ok(Ok(number)),
                None => self.attempt(Subject::Value(text, Grammar::Arithmetic, span), |engine| {
                    engine.host(b"").evaluate_value(text)
                }),
            },
            Err(hole) if value.fill() == Fill::Any => {
                self.evaluate_unknown(span).map(|()| Err(hole))
            }
            Err(hole) => Ok(Err(hole)),
        }
    }

    /// `text`, which the text at `span` gave, expanded as the key of an array.
    pub(crate) fn expand_again(&mut self, text: &[u8], span: Span) -> Flow<Text> {
        if is_plain(text) {
            return Ok(text.into());
        }
        let key = self.attempt(Subject::Value(text, Grammar::Key, span), |it| {
            it.host(text).expand_key(text)
        })?;
        Ok(key.map_or_else(Text::hole, Text::from))
    }

    /// Runs `expand`, which expands `subject`, and takes in what that does to the shell.
    pub(crate) fn attempt<T>(
        &mut self,
        subject: Subject<'_>,
        mut expand: impl FnMut(&mut Engine<'_>) -> Result<T>,
    ) -> Flow<Maybe<T>> {
        let mut result = None;
        // The rest is the same for every `T`, and is compiled once.
        let hole = self.survey_and_try(subject, &mut |engine| {
            result = None;
            expand(engine).map(|it| result = Some(it))
        })?;
        let not_run = || Hole::new(Reason::NotReached, self.place(subject.span()));
        Ok(hole.map_or_else(|| result.ok_or_else(not_run), Err))
    }

    fn survey_and_try(
        &mut self,
        subject: Subject<'_>,
        expand: &mut dyn FnMut(&mut Engine<'_>) -> Result<()>,
    ) -> Flow<Option<Hole>> {
        let span = subject.span();
        // Where all must be known, one path through the word is all that there is.
        let mut found = Findings::default();
        if self.policy.tolerates() {
            self.survey(&mut found, |survey| subject.survey(survey))
                .map_err(|it| it.or_at(span))?;
        }
        let foreign = self.foreign_to_dash(subject)?;
        let mut trial = self.try_until_supplied(span, &mut found, expand)?;
        trial.notes.doubt = trial.notes.doubt.or(foreign);
        let is_exact = trial.notes.doubt.is_none();
        if self.policy.lists() {
            let mut hazards = Vec::new();
            self.survey(&mut found, |survey| {
                survey.add_hidden(&trial, span)?;
                survey.settle(is_exact).map(|it| hazards = it)
            })?;
            self.record(&mut found, hazards)?;
        }
        let hole = self.verdict(subject, &trial)?;
        match is_exact {
            true => self.learn(&trial.assigned, span)?,
            false => self.forget_effects(&found, span),
        }
        if trial.result.is_err() && is_exact
            || self.policy.lists() && !is_exact && found.effects.may_fail
        {
            self.may_abort(span);
        }
        self.follow_the_rest(&found, is_exact, span)?;
        Ok(hole)
    }

    /// Goes on with the survey that has `found` so much.
    fn survey(
        &mut self,
        found: &mut Findings,
        go_on: impl FnOnce(&mut Survey<'_>) -> Result<()>,
    ) -> Result<()> {
        self.trials.catch_up(&self.knowledge);
        let commands =
            if self.recorder.is_script { Commands::HandedOver } else { Commands::Walked };
        let (settings, budget) = (self.trials.settings(), &mut self.recorder.budget);
        let mut survey = Survey::new(self.source.text, settings, &self.knowledge, budget, commands);
        std::mem::swap(found, &mut survey.found);
        let result = go_on(&mut survey);
        std::mem::swap(found, &mut survey.found);
        result
    }

    /// A hole if `sh` is reading, and dash may make something else of `subject`.
    fn foreign_to_dash(&mut self, subject: Subject<'_>) -> Flow<Option<Hole>> {
        let (span, source) = (subject.span(), self.source.text);
        let written = source.get(span.range()).unwrap_or_default();
        let is_common = self.nesting.dialect == Dialect::Bash
            || match subject {
                Subject::Segment(segment) => is_common_segment(segment, written),
                Subject::Word(..) => !written.iter().any(|it| b"$`~[?(".contains(it)),
                _ => false,
            };
        // The two do not even agree on where `"${x:-'}"` ends.
        self.heed_dialect(!is_common && written.contains(&b'{') && written.contains(&b'\''), span)?;
        Ok((!is_common).then(|| Hole::new(Reason::Options, self.place(span))))
    }

    /// Tries `expand` until a trial needs nothing more that can be had. It takes the substitutions
    /// that it runs out of `found`.
    fn try_until_supplied(
        &mut self,
        span: Span,
        found: &mut Findings,
        expand: &mut dyn FnMut(&mut Engine<'_>) -> Result<()>,
    ) -> Flow<Trial> {
        let status =
            if let Status::Known(code) = self.knowledge.state.status { Some(code) } else { None };
        let mut setup = Setup {
            place: self.place(span),
            options_lost: self.options_lost(),
            notes_reads: found.effects.may_reach_any && self.policy.lists(),
            // For mere words, a variable that is not supplied may be an array, whose rest matters.
            only_assigned: if self.recorder.is_script { found.only_assigned() } else { Vec::new() },
            shows_attributes: self
                .source
                .text
                .get(span.range())
                .is_some_and(|it| it.contains(&b'@')),
            ..Setup::default()
        };
        loop {
            self.budget.spend(Limit::Work, WORK_PER_TRIAL)?;
            let is_reached = !self.word.has_failed;
            let mut trial = self.trials.run(
                &self.knowledge,
                &mut self.budget,
                Setup { status, ..setup },
                &mut |engine| {
                    if is_reached { expand(engine) } else { Ok(()) }
                },
            );
            if !is_reached {
                trial.notes.doubt = Some(Hole::new(Reason::NotReached, self.place(span)));
            }
            setup = std::mem::take(&mut trial.notes.setup);
            match trial.notes.need.take() {
                Some(Need::Value(name)) if !self.choose_value(&name) => setup.undecided.push(name),
                Some(Need::Value(_)) => {}
                Some(Need::Arguments) if self.choose_args().fields().is_ok() => {
                    setup.has_all_arguments = true
                }
                Some(Need::Output(mut needed)) if self.recorder.is_script => {
                    let is_same = |it: &crate::word::Substitution<'_>| {
                        (it.kind, &it.text) == (needed.kind, &needed.text)
                    };
                    match found.substitutions.iter().position(is_same) {
                        Some(position) => needed = found.substitutions.remove(position),
                        // One that a value holds stays unknown, so that its hazard is listed.
                        None if self.policy.lists() => return Ok(trial),
                        None => needed.span = span,
                    }
                    let output = self.substitute(&needed)?;
                    setup.answers.push(Answer { output, status: self.knowledge.state.status });
                }
                _ => return Ok(trial),
            }
        }
    }

    /// Lists what was `found`, and its `hazards`.
    fn record(&mut self, found: &mut Findings, hazards: Vec<Hazard>) -> Flow {
        for hazard in hazards {
            if !hazard.is_settled {
                self.list_any_command(hazard.span, Reason::Hazard)?;
            }
            self.word.hazards.push(Hazard { span: self.place(hazard.span), ..hazard });
        }
        found.variables.retain(|it| self.lists_use(it.usage));
        found.commands.retain(|_| !self.recorder.is_muted);
        for mention in std::mem::take(&mut found.variables) {
            let usage = match mention.usage {
                Usage::Default(operand) => Usage::Default(self.place(operand)),
                usage => usage,
            };
            self.recorder.mention(Mention { span: self.place(mention.span), usage, ..mention })?;
        }
        for command in std::mem::take(&mut found.commands) {
            self.recorder.command(Command { span: self.place(command.span), ..command })?;
        }
        Ok(())
    }

    /// Why the result of `trial` is not known, if it is not. What cannot be passed over is an
    /// error.
    fn verdict(&self, subject: Subject<'_>, trial: &Trial) -> Flow<Option<Hole>> {
        let span = subject.span();
        let failure = match (&trial.result, &trial.warning) {
            (Err(error), _) if matches!(subject, Subject::Value(..)) => {
                Some(error.clone().at(span))
            }
            (Err(error), _) => Some(error.clone().or_at(span)),
            // A map of variables has no place for a warning, and none may go unseen.
            (Ok(()), Some(warning)) if !self.policy.lists() => Some(
                Error::new(ErrorKind::Parameter, warning.clone())
                    .with_help("bash would go on with a part missing; fix it")
                    .at(span),
            ),
            (Ok(()), _) => None,
        };
        match (&trial.notes.doubt, failure) {
            (_, Some(error)) if is_refusal(&error) => Err(error.into()),
            (Some(hole), _) => {
                self.unknown(hole.reason.clone(), span).map(|_| Some(hole.clone().with(Fill::Any)))
            }
            (None, Some(error))
                if !self.policy.tolerates() || self.is_sure_to_run() && trial.result.is_err() =>
            {
                Err(error.into())
            }
            (None, Some(error)) => {
                let failure = Some(error.clone().at(self.place(error.span().unwrap_or(span))));
                Ok(Some(Hole { failure, ..Hole::new(Reason::Fails, self.place(span)) }))
            }
            (None, None) => Ok(None),
        }
    }

    /// Takes in what an exact trial of the text at `span` has assigned.
    pub(super) fn learn(&mut self, assigned: &VariableMap, span: Span) -> Flow {
        for (name, variable) in assigned.iter_inserted() {
            // Each word that assigns to a variable has copied all of it.
            self.budget.spend(Limit::Work, size_of_value(&variable.value))?;
            self.knowledge.change(name, self.place(span), |entry| {
                entry.contents = Few::One(Content::Exact(variable.value.clone()));
                (entry.attributes, entry.owner) = (variable.attributes, Owner::Script);
            });
            // `set -a; let a[1]=1` does not export the array.
            if matches!(variable.value, shword_word::Value::Scalar(_)) {
                self.export_if_all_are(name, span);
            }
        }
        Ok(())
    }

    /// Makes unknown all that the text at `span` may assign, since its trial was not exact.
    fn forget_effects(&mut self, found: &Findings, span: Span) {
        let place = self.place(span);
        for (name, &kind) in &found.effects.assigned {
            // `${x:=word}` and `$((x++))` both leave a number a number.
            let is_a_number = self.knowledge.entry(name).kind() == Kind::Number;
            let kind = if kind == Kind::Text && is_a_number { Kind::Number } else { kind };
            if !self.knowledge.has(name, Attribute::ReadOnly) {
                self.knowledge.forget(name, place, kind);
                self.export_if_all_are(name, span);
            }
        }
        if found.effects.may_assign_any_text {
            self.knowledge.lose(place, Extent::Values);
        } else if found.effects.may_reach_any && self.policy.lists() {
            self.knowledge.lose(place, Extent::Numbers);
            self.state().streams.lose_input();
        }
        // `${x:?}` may end the shell.
        self.may_exit(span);
    }

    /// Follows the substitutions in the text at `span` that its trial did not run.
    fn follow_the_rest(&mut self, found: &Findings, is_exact: bool, span: Span) -> Flow {
        let place = self.place(span);
        for substitution in found
            .substitutions
            .iter()
            .filter(|_| self.policy.lists() || !is_exact)
            .collect::<Vec<_>>()
        {
            if is_exact {
                // It stands in a branch of the word that is not taken.
                let end = self.label();
                self.jump(end);
                self.goes_on();
                let (substitutions, flow) =
                    (self.word.substitutions, self.substitute(substitution));
                self.word.substitutions = substitutions;
                self.land(end);
                flow?;
            } else {
                self.set_status(Status::Unknown(place));
                self.maybe(place, |walk| walk.substitute(substitution))?;
            }
        }
        Ok(())
    }
}

/// The number that `text` is, if arithmetic reads it as people do. `010` is eight.
fn decimal(text: &[u8]) -> Option<i64> {
    let is_octal = matches!(text, [b'0', _, ..] | [b'-', b'0', ..]);
    std::str::from_utf8(text).ok().filter(|_| is_number(text) && !is_octal)?.parse().ok()
}
