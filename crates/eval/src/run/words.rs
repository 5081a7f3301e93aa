//! Whole words: their braces, their short path, and their place in a report.

use shword_pipeline::{Context, expand_simple};
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::{
    Fields, Host, Limit, Mode, Purpose, Quoting, Result, Span, TaggedText, Value, Variable,
    Variables,
};

use super::{Flow, Subject, Walk};
use crate::field::Field;
use crate::findings::{self, Command, CommandKind, Glob, Hazard, Outcome, Usage};
use crate::reason::Reason;
use crate::state::{Knowledge, Switch};
use crate::value::{Hole, Maybe, Text};
use crate::word::{Pieces, braces_of, is_plain};

const WORK_PER_WORD: usize = 40;

/// What a word that gives one text is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Assignment,
    HereDoc,
    /// The subject of `case`, a here-string, or an operand of `[[ … ]]`.
    Text,
    /// An operand of `[[ … ]]` that is read again, after `-v` or beside `-eq`.
    Operand,
    /// The key of an associative array.
    Key,
}

impl Use {
    fn rules(self) -> (Grammar, Mode) {
        let single = Mode::new(Quoting::Unquoted, Purpose::Single);
        match self {
            Self::Assignment => {
                (Grammar::Assignment, Mode::new(Quoting::Unquoted, Purpose::Assignment))
            }
            Self::HereDoc => (Grammar::HereDoc, Mode::new(Quoting::HereDoc, Purpose::Single)),
            Self::Text | Self::Operand => (Grammar::Word, single),
            Self::Key => (Grammar::Key, single),
        }
    }
}

/// What is noted while a word is expanded.
#[derive(Default)]
pub(super) struct CurrentWord {
    pub(super) hazards: Vec<Hazard>,
    /// Its globs. `None` stands for a pattern that is not known.
    pub(super) globs: Vec<Option<Vec<u8>>>,
    /// Whether an earlier one of the inspected words is sure to fail.
    pub(super) has_failed: bool,
    /// Counts the substitutions that set `$?`.
    pub(super) substitutions: usize,
}

impl Walk<'_> {
    /// Inspects all of the text as it would be expanded in `context`.
    pub(crate) fn inspect_words(&mut self, context: Context) -> Flow {
        let text = self.source.text;
        self.recorder.is_script = false;
        shword_pipeline::Expander::new()
            .settings(self.trials.settings().clone())
            .parse(context, text)?;
        if context != Context::Words {
            let word = Parser::new(self.trials.settings(), &mut self.budget)
                .read_all(text, context.grammar())?;
            let mut fields = Vec::new();
            self.whole_word(context, &word, &mut fields)?;
            return self.record_word(word.span(), &fields, CurrentWord::default());
        }
        let (mut end, mut second_line) = (0, None);
        while let Some(word) =
            Parser::new(self.trials.settings(), &mut self.budget).next_word(text, end)?
        {
            if second_line.is_none() && ends_a_line(&text[end..word.span().start]) {
                second_line = Some(word.span().start);
            }
            let mut fields = Vec::new();
            self.fields(&word, &mut fields)?;
            self.word.has_failed |= matches!(Outcome::of(&fields), Outcome::Fails(_));
            end = word.span().end;
        }
        // We take a newline for a blank, but a shell that is given this text starts a new command.
        if let Some(start) = second_line {
            let (span, text) = (Span::new(start, end), text[start..end].to_vec());
            self.recorder.command(Command {
                span,
                kind: CommandKind::Possible,
                text,
                is_hidden: false,
            })?;
        }
        Ok(())
    }

    /// Whether the caller has stages of its own, which must be given whole words.
    pub(super) fn has_own_stages(&self) -> bool {
        self.trials.caller.is_some_and(|it| !it.current_pipeline().is_bash())
    }

    /// Sets aside what was noted of the word around the one that begins.
    fn begin_word(&mut self, word: &RawWord<'_>) -> Flow<CurrentWord> {
        self.budget.spend(Limit::Work, WORK_PER_WORD + word.text().len())?;
        let CurrentWord { hazards, globs, .. } = &mut self.word;
        Ok(CurrentWord {
            hazards: std::mem::take(hazards),
            globs: std::mem::take(globs),
            ..CurrentWord::default()
        })
    }

    /// Lists the word at `span`, which gave `fields`, and goes on with the `outer` one.
    fn record_word(&mut self, span: Span, fields: &[Field], outer: CurrentWord) -> Flow {
        let hazards = std::mem::replace(&mut self.word.hazards, outer.hazards);
        let mut globs = std::mem::replace(&mut self.word.globs, outer.globs);
        if self.recorder.is_muted {
            return Ok(());
        }
        if globs.contains(&None) {
            globs = vec![None];
        }
        let place = self.place(span);
        let globs = globs.into_iter().map(|pattern| Glob { span: place, pattern }).collect();
        let word = findings::Word { span: place, outcome: Outcome::of(fields), hazards };
        Ok(self.recorder.word(self.visit(span, 0, (word, globs)))?)
    }

    /// Adds the fields of the argument `word` to `out`.
    pub(crate) fn fields(&mut self, word: &RawWord<'_>, out: &mut Vec<Field>) -> Flow {
        let (first, span, outer) = (out.len(), word.span(), self.begin_word(word)?);
        if self.has_own_stages() || self.word.has_failed {
            self.whole_word(Context::Words, word, out)?;
        } else if is_plain(word.text()) {
            self.budget.spend(Limit::Bytes, word.text().len())?;
            out.push(Field::one(word.text(), span));
        } else if word.text() == b"\"$@\"" {
            self.mention("@", Usage::Read, word.source_span(Span::new(1, 3)))?;
            self.push_arguments(span, out)?;
        } else if let Some(fields) = self.short_path(Context::Words, word) {
            push_fields(fields, span, out);
        } else {
            self.braces_and_fields(word, out).map_err(|stop| stop.or_at(span))?;
        }
        // Under `set -k`, `ls a=1` is `a=1 ls`.
        if self.knowledge.state.switches.may_be_on(Switch::KEYWORD) && word.text().contains(&b'=') {
            out.truncate(first);
            out.push(Field::any(Hole::new(Reason::Options, self.place(span)), span));
        }
        self.record_word(span, &out[first..], outer)
    }

    /// The one text that `word` gives.
    pub(crate) fn text(&mut self, word: &RawWord<'_>, usage: Use) -> Flow<Text> {
        let (span, outer) = (word.span(), self.begin_word(word)?);
        let text = if is_plain(word.text()) && !self.has_own_stages() {
            self.budget.spend(Limit::Bytes, word.text().len())?;
            word.text().into()
        } else if usage == Use::Assignment && self.has_own_stages() {
            let mut fields = Vec::new();
            self.whole_word(Context::Assignment, word, &mut fields)?;
            fields.pop().map(|it| it.text).unwrap_or_default()
        } else {
            // A word with no tilde and no subscript gives the same as a value as it does as text.
            let is_like_a_value = usage == Use::Assignment
                || usage != Use::HereDoc && !word.text().iter().any(|it| b"~[".contains(it));
            match is_like_a_value.then(|| self.short_path(Context::Assignment, word)).flatten() {
                Some(fields) => fields.into_bytes().into(),
                None => self.pieces(word, usage)?.into_text(),
            }
        };
        let field = [Field::one(text, span)];
        if usage == Use::Key {
            self.word.hazards = outer.hazards;
        } else {
            self.record_word(span, &field, outer)?;
        }
        let [Field { text, .. }] = field;
        Ok(text)
    }

    /// `word` as one text, with its quoted parts marked.
    pub(crate) fn tagged_text(&mut self, word: &RawWord<'_>) -> Flow<Maybe<TaggedText>> {
        let outer = self.begin_word(word)?;
        let pieces = self.pieces(word, Use::Text)?;
        let tagged =
            pieces.first_hole().map_or_else(|| Ok(pieces.text.clone()), |it| Err(it.clone()));
        self.record_word(word.span(), &[Field::one(pieces.into_text(), word.span())], outer)?;
        Ok(tagged)
    }

    /// Adds `"$@"`, which is written at `span`, to `out`.
    pub(super) fn push_arguments(&mut self, span: Span, out: &mut Vec<Field>) -> Flow {
        let (first, args) = (out.len(), self.choose_args());
        match args.fields() {
            Ok(fields) => {
                out.extend(fields.iter().map(|it| Field { span, declaration: None, ..it.clone() }))
            }
            Err(cause) => out.push(Field::any(cause.hole("@", self.place(span)), span)),
        }
        let size = out[first..].iter().map(|it| it.text.size()).sum();
        self.budget.spend(Limit::Work, (out.len() - first) * size_of::<Field>())?;
        Ok(self.budget.spend(Limit::Bytes, size)?)
    }

    /// What the pipeline's short path makes of `word`, if that reads only variables that are known.
    fn short_path(&mut self, context: Context, word: &RawWord<'_>) -> Option<Fields> {
        // An inspection has to list the variables, and so needs the tree of a word that has any.
        let has_variables = || word.text().iter().any(|it| b"$~{".contains(it));
        if self.has_own_stages()
            || (self.policy.lists() || self.options_lost().is_some()) && has_variables()
            || self.knowledge.state.switches.get(Switch::BRACEEXPAND).is_err() && has_variables()
        {
            return None;
        }
        self.trials.catch_up(&self.knowledge);
        let known = Known { knowledge: &self.knowledge, has_met_unknown: false.into() };
        let fields =
            expand_simple(context, word.text(), &known, self.trials.settings(), &mut self.budget);
        fields.filter(|_| !known.has_met_unknown.into_inner())
    }

    /// Has the pipeline do all of `word`, which is then known entirely or not at all.
    fn whole_word(&mut self, context: Context, word: &RawWord<'_>, out: &mut Vec<Field>) -> Flow {
        let (source, span, is_argument) =
            (self.source.text, word.span(), context == Context::Words);
        let subject = Subject::Word(word, (!is_argument).then(|| context.grammar()));
        let fields = self.attempt(subject, |engine| engine.expand_word(context, source, word))?;
        let may_glob = is_argument && word.text().iter().any(|it| b"$`*?[(".contains(it));
        match (fields, self.knowledge.state.moved_at.filter(|_| may_glob)) {
            (Ok(fields), None) => push_fields(fields, span, out),
            (Ok(_), Some(moved_at)) => {
                out.push(Field::any(Hole::new(Reason::Glob, moved_at), span))
            }
            (Err(hole), _) if is_argument => out.push(Field::any(hole, span)),
            (Err(hole), _) => out.push(Field::one(Text::hole(hole), span)),
        }
        Ok(())
    }

    /// Parses text whose tree is soon dropped, so that its work stays spent and its bytes do not.
    pub(crate) fn parse<T>(&mut self, parse: impl FnOnce(&mut Parser<'_>) -> Result<T>) -> Flow<T> {
        self.trials.catch_up(&self.knowledge);
        let mut copy = self.budget.clone();
        let parsed = parse(&mut Parser::new(self.trials.settings(), &mut copy));
        *self.budget.work_counter() = *copy.work_counter();
        Ok(parsed?)
    }

    /// Whether braces may expand in `word`, which then no longer counts as an assignment.
    pub(crate) fn has_braces(&mut self, word: &RawWord<'_>) -> Flow<bool> {
        let may_expand = self.knowledge.state.switches.may_be_on(Switch::BRACEEXPAND);
        Ok(may_expand
            && braces_of(word, &mut self.budget).map_err(|it| it.at(word.span()))?.is_some())
    }

    fn braces_and_fields(&mut self, word: &RawWord<'_>, out: &mut Vec<Field>) -> Flow {
        let (span, are_on) = (word.span(), self.knowledge.state.switches.get(Switch::BRACEEXPAND));
        let braces = if are_on == Ok(false) { None } else { braces_of(word, &mut self.budget)? };
        let as_written = |walk: &mut Self, out: &mut Vec<Field>| {
            let parsed = walk.parse(|parser| parser.parse(word, Grammar::Word))?;
            walk.fields_of_tree(&parsed, span, out)
        };
        let Some(braces) = braces else { return as_written(self, out) };
        let with_braces = |walk: &mut Self, out: &mut Vec<Field>| {
            let mut cursor = braces.cursor();
            while let Some(made) = cursor.next_word().map(<[u8]>::to_vec) {
                walk.budget.spend(Limit::Fields, 1)?;
                walk.budget.spend(Limit::Bytes, size_of::<Field>() + made.len())?;
                if is_plain(&made) {
                    out.extend((!made.is_empty()).then(|| Field::one(made, span)));
                    continue;
                }
                let to_source = |part| word.source_span(cursor.source_span(part));
                walk.word_from_braces(&made, &to_source, span, out)?;
            }
            Ok(())
        };
        let Err(cause) = are_on else { return with_braces(self, out) };
        self.one_of(cause, 2, |walk, way| match way {
            0 => with_braces(walk, &mut Vec::new()),
            _ => as_written(walk, &mut Vec::new()),
        })?;
        out.push(Field::any(Hole::new(Reason::Options, cause), span));
        Ok(())
    }

    /// Expands `made`, one of the words that the braces at `span` make.
    fn word_from_braces(
        &mut self,
        made: &[u8],
        to_source: &dyn Fn(Span) -> Span,
        span: Span,
        out: &mut Vec<Field>,
    ) -> Flow {
        match self.parse(|parser| parser.parse_derived(made, Grammar::BraceResult, to_source)) {
            Ok(parsed) if !shword_tilde::has_tail(&parsed, Mode::default()) => {
                self.fields_of_tree(&parsed, span, out)
            }
            // Braces can tear a `$(…)` apart, and what follows a `~+:` is taken from the source.
            _ => {
                let subject = Subject::Made(made, to_source);
                let fields = self.attempt(subject, |engine| {
                    let scope = engine.scope();
                    let parsed = Parser::new(scope.settings(), scope.budget())
                        .parse_all(made, Grammar::BraceResult);
                    let mut text = TaggedText::new();
                    let expanded = parsed
                        .and_then(|it| engine.host(made).expand(&it, Mode::default(), &mut text));
                    expanded.map(|_| text).map_err(|error| error.at(span))
                })?;
                match fields {
                    Ok(text) => self.split(Pieces::of(text), span, out),
                    Err(hole) => {
                        out.push(Field::any(hole, span));
                        Ok(())
                    }
                }
            }
        }
    }

    fn pieces(&mut self, word: &RawWord<'_>, usage: Use) -> Flow<Pieces> {
        let (grammar, mode) = usage.rules();
        let mut pieces = Pieces::default();
        pieces.open_brackets = (usage == Use::Operand).then_some(0);
        let parsed = self.parse(|parser| parser.parse(word, grammar));
        parsed
            .and_then(|it| self.segments(&it, mode, &mut pieces))
            .map_err(|it| it.or_at(word.span()))?;
        Ok(pieces)
    }
}

fn push_fields(fields: Fields, span: Span, out: &mut Vec<Field>) {
    match fields.len() {
        1 => out.push(Field::one(fields.into_bytes(), span)),
        _ => out.extend(fields.iter().map(|it| Field::one(it.as_bytes(), span))),
    }
}

/// Whether the blanks, comments and line continuations between two words hold the end of a line.
fn ends_a_line(gap: &[u8]) -> bool {
    let continuations = memchr::memmem::find_iter(gap, b"\\\n").count();
    gap.contains(&b'#') || memchr::memchr_iter(b'\n', gap).count() > continuations
}

/// The variables as `$name` reads them, with a note of any that is not known.
struct Known<'k, 'a> {
    knowledge: &'k Knowledge<'a>,
    has_met_unknown: std::sync::atomic::AtomicBool,
}

impl Variables for Known<'_, '_> {
    fn get(&self, name: &str) -> Option<Variable<'_>> {
        // The long way would read it again, and a seeded `RANDOM` would then skip a number.
        let Some(Ok(variable)) =
            self.knowledge.is_fixed_at(name).then(|| self.knowledge.look_up(name))
        else {
            self.has_met_unknown.store(true, std::sync::atomic::Ordering::Relaxed);
            return Some(Variable::new(Value::Unset));
        };
        let mut variable = variable?;
        // To `$name`, an array is its first element.
        if matches!(variable.value, Value::Indexed(_)) {
            variable.value = variable.value.into_text().map_or(Value::Unset, Value::Scalar);
        }
        Some(variable)
    }

    fn is_fixed(&self) -> bool {
        true
    }
}
