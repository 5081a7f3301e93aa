//! Expanding a word, segment by segment.

use shword_pipeline::{Context, expand_simple};
use shword_split::Ifs;
use shword_syntax::{Grammar, Parser, RawWord};
use shword_word::ast::{Access, Name, Parameter, Segment, SegmentKind, Word};
use shword_word::{
    Attribute, Fields, Host, Limit, Mode, Origin, Purpose, Quoting, Result, Scope, Shape,
    ShellOption, Span, TaggedText, Value, Variable, Variables,
};

use super::dialect::is_common_segment;
use super::{Dialect, Flow, Subject, Walk};
use crate::field::Field;
use crate::findings::{self, Command, CommandKind, Glob, Hazard, Outcome, Usage};
use crate::reason::Reason;
use crate::state::{Cause, Knowledge, Status, Switch};
use crate::value::{Fill, Hole, Maybe, Text};
use crate::word::{Pieces, Substitution, braces_of, has_written_wildcards, is_plain, may_be_list};

const WORK_PER_WORD: usize = 40;
const WORK_PER_SEGMENT: usize = 30;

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
    globs: Vec<Option<Vec<u8>>>,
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

    /// Expands, splits and globs `word`, which has no braces left and is written at `span`.
    fn fields_of_tree(&mut self, word: &Word<'_>, span: Span, out: &mut Vec<Field>) -> Flow {
        let mut pieces = Pieces::default();
        self.segments(word, Mode::default(), &mut pieces)?;
        if pieces.shape != Shape::Text || pieces.text.has(Origin::Expanded) {
            let mut scope =
                Scope::with_budget(&self.knowledge, self.trials.settings(), self.budget.clone());
            let shape = pieces.shape;
            pieces.edit(|text| shword_split::prepare_word(word, shape, text, &mut scope))?;
        }
        let options = self.trials.settings().options;
        if pieces.first_hole().is_some()
            && !self.recorder.is_muted
            && !options.has(ShellOption::NoGlob)
        {
            self.word.globs.extend(has_written_wildcards(word, options).then_some(None));
        }
        self.split(pieces, span, out)
    }

    fn split(&mut self, pieces: Pieces, span: Span, out: &mut Vec<Field>) -> Flow {
        let whole = 0..pieces.text.as_bytes().len();
        let is_cut = pieces.text.has(Origin::Expanded) || pieces.text.has(Origin::Break);
        let ifs = if is_cut || pieces.has_unquoted_number {
            self.separators(span)
        } else {
            Ok(Vec::new())
        };
        let cuts_numbers = |ifs: &[u8]| ifs.iter().any(|it| it.is_ascii_digit() || *it == b'-');
        let is_spread = pieces.is_spread
            || pieces.has_unquoted_number && ifs.as_deref().is_ok_and(cuts_numbers);
        let hole = pieces.first_hole().cloned();
        let ifs = match (ifs, hole) {
            (Ok(ifs), _) if !is_spread => ifs,
            (_, Some(hole)) | (Err(hole), _) => {
                self.unknown(hole.reason.clone(), span)?;
                self.may_fail_as_glob(span);
                out.push(pieces.spread(whole, hole, span));
                return Ok(());
            }
            (Ok(ifs), None) => ifs,
        };
        let mut ranges = Vec::new();
        match is_cut {
            true => Ifs::with_encoding(&ifs, self.trials.settings().locale.encoding())
                .for_each_field(&pieces.text, |range| {
                    ranges.push(range);
                    self.budget.spend(Limit::Fields, usize::from(ranges.len() > 1))
                })?,
            false if pieces.text.is_empty() => {}
            false if !self.may_glob(&pieces, whole.clone()) => {
                out.push(pieces.into_field(span));
                return Ok(());
            }
            false => ranges.push(whole),
        }
        for range in ranges {
            match self.may_glob(&pieces, range.clone()) {
                true => self.glob(&pieces, range, span, out)?,
                false => out.push(pieces.field(range, span)),
            }
        }
        Ok(())
    }

    /// The characters of `IFS`, for the text at `span`.
    pub(crate) fn separators(&mut self, span: Span) -> Maybe<Vec<u8>> {
        let mut ifs = self.knowledge.look_up("IFS");
        if ifs.is_err() {
            self.choose_value("IFS");
            ifs = self.knowledge.look_up("IFS");
        }
        let text = ifs
            .map_err(|cause| cause.hole("IFS", self.place(span)))?
            .and_then(|it| it.value.into_text());
        let text = text.map_or(shword_word::DEFAULT_IFS.to_vec(), |it| it.into_owned());
        let locale_lost = (!text.is_ascii()).then(|| self.options_lost()).flatten();
        locale_lost.map_or(Ok(text), |span| Err(Hole::new(Reason::Options, span)))
    }

    fn may_glob(&self, pieces: &Pieces, range: std::ops::Range<usize>) -> bool {
        let mut runs = pieces.text.runs_in(range);
        runs.any(|(bytes, origin)| origin != Origin::Quoted && shword_glob::may_be_pattern(bytes))
            && self.knowledge.state.switches.get(Switch::NOGLOB) != Ok(true)
    }

    fn may_fail_as_glob(&mut self, span: Span) {
        if self.knowledge.state.switches.may_be_on(Switch::FAILGLOB) {
            self.may_abort(span);
        }
    }

    /// Adds the field in `range` of `pieces` to `out`, or the names that it stands for.
    fn glob(
        &mut self,
        pieces: &Pieces,
        range: std::ops::Range<usize>,
        span: Span,
        out: &mut Vec<Field>,
    ) -> Flow {
        let (state, field) = (&self.knowledge.state, pieces.field(range.clone(), span));
        let options = state.switches.expansion;
        let options = if state.switches.may_be_on(Switch::EXTGLOB) {
            options.with(ShellOption::ExtGlob)
        } else {
            options
        };
        let Some(pattern) = shword_glob::field_pattern(pieces.text.runs_in(range.clone()), options)
        else {
            out.push(field);
            return Ok(());
        };
        let blind_since =
            state.moved_at.or(state.switches.doubt_of_globs()).or(self.options_lost());
        if let Err(hole) = field.text.known() {
            self.word.globs.push(None);
            out.push(pieces.spread(range, hole, span));
        } else if self.policy.lists() || blind_since.is_some() {
            self.unknown(Reason::Glob, span)?;
            let hole = Hole::new(Reason::Glob, blind_since.unwrap_or(self.place(span)));
            // Dash has no `[^a]`, no groups and no `**`.
            let is_common = self.nesting.dialect == Dialect::Bash
                || !pattern.iter().any(|it| b"[(".contains(it));
            let ignores_case = self.knowledge.state.switches.may_be_on(Switch::NOCASEGLOB);
            out.push(if is_common && !ignores_case {
                Field::glob(&pattern, hole, span)
            } else {
                Field::any(hole, span)
            });
            self.word.globs.push(Some(pattern));
        } else {
            let tagged = pieces.text.field(range);
            match self.attempt(Subject::Value(b"", Grammar::Key, span), |engine| {
                engine.glob(tagged.clone())
            })? {
                Ok(names) => {
                    out.extend(names.into_iter().map(|it| Field::one(it.into_bytes(), span)))
                }
                Err(hole) => out.push(Field::any(hole, span)),
            }
            return Ok(());
        }
        self.may_fail_as_glob(span);
        Ok(())
    }

    fn segments(&mut self, word: &Word<'_>, mode: Mode, pieces: &mut Pieces) -> Flow {
        self.budget.spend(Limit::Work, word.segments.len() * WORK_PER_SEGMENT)?;
        if self.has_own_stages() || shword_tilde::has_tail(word, mode) {
            return self.by_trial(Subject::Parsed(word), mode, pieces);
        }
        for segment in &word.segments {
            match (&segment.kind, pieces.open_brackets) {
                (SegmentKind::Literal(text), Some(open)) => pieces.push_with_brackets(text, open),
                (SegmentKind::Literal(text), None) => pieces.text.push(text, mode.literal_origin()),
                (SegmentKind::DoubleQuoted(inner), _) if !inner.may_have_star_list() => {
                    let outer = std::mem::take(&mut pieces.shape);
                    self.segments(inner, Mode::new(Quoting::Double, mode.purpose), pieces)?;
                    // The quotes make a field even if nothing is in them, unless they hold `$@`.
                    if pieces.shape != Shape::QuotedList {
                        pieces.text.push(b"", Origin::Quoted);
                    }
                    pieces.shape = pieces.shape.max(outer);
                }
                (_, Some(1..)) => {
                    let mut value = Pieces::default();
                    self.segment(segment, mode, &mut value)?;
                    pieces.push_protected(&value.into_text());
                }
                _ => self.segment(segment, mode, pieces).map_err(|it| it.or_at(segment.span))?,
            }
        }
        Ok(())
    }

    fn segment(&mut self, segment: &Segment<'_>, mode: Mode, pieces: &mut Pieces) -> Flow {
        let (span, origin) = (segment.span, mode.result_origin());
        let is_ours = self.nesting.dialect == Dialect::Bash || is_common_segment(segment, b"");
        let (text, origin) = match (&segment.kind, Substitution::of(segment)) {
            (SegmentKind::Quoted(text), _) => {
                pieces.text.push(text, mode.quoted_origin());
                return Ok(());
            }
            (SegmentKind::Parameter(parameter), _) if is_ours => {
                (self.plain_parameter(parameter, span)?, origin)
            }
            (SegmentKind::Tilde(prefix), _) if prefix.is_empty() => {
                (self.home(span)?, Origin::Quoted)
            }
            (_, Some(it)) if self.recorder.is_script => {
                self.list_command(&it)?;
                (Some(self.substitute(&it)?), if it.is_process() { Origin::Quoted } else { origin })
            }
            _ => (None, origin),
        };
        let Some(text) = text else {
            return self.by_trial(Subject::Segment(segment), mode, pieces);
        };
        if let Some(hole) = text.holes().next() {
            self.policy.allow(|| crate::policy::not_known(&hole.reason).at(span))?;
            if self.knowledge.state.switches.may_be_on(Switch::NOUNSET) {
                self.may_exit(span);
            }
        }
        self.budget.spend(Limit::Bytes, text.size())?;
        pieces.push(&text, origin);
        Ok(())
    }

    /// What the `~` at `span` gives, if `HOME` is known.
    fn home(&mut self, span: Span) -> Flow<Option<Text>> {
        let is_plain = |home: &Variable<'_>| !home.attributes.has(Attribute::Nameref);
        let home = self.knowledge.look_up("HOME").ok().flatten().filter(is_plain);
        let Some(home) = home.and_then(|it| it.value.into_text()).filter(|it| !it.is_empty())
        else {
            return Ok(None);
        };
        let home = Text::from(home);
        self.mention("HOME", Usage::Read, span).map(|()| Some(home))
    }

    /// What `parameter` gives, if it is only `$name`, `$1`, `$#` or `$?` and needs no trial.
    fn plain_parameter(&mut self, parameter: &Parameter<'_>, span: Span) -> Flow<Option<Text>> {
        let Parameter { reference, access: Access::Bare | Access::Braced, operator: None, .. } =
            parameter
        else {
            return Ok(None);
        };
        let (name, place) = (&reference.name, self.place(span));
        let number = |number: Result<i64, Cause>| {
            Text::of_number(number.map_err(|it| it.hole(&name.to_string(), place)))
        };
        let text = match name {
            _ if reference.subscript.is_some() => None,
            Name::Variable(name) => self.variable(name, place),
            Name::Positional(0) => self
                .knowledge
                .has_own("BASH_ARGV0")
                .then(|| self.variable("BASH_ARGV0", place))
                .flatten(),
            &Name::Positional(position) => {
                let args = self.choose_args();
                match (args.first(position), args.count()) {
                    (Some(first), _) => first.last().map(|it| it.text.clone()),
                    (None, Some(_)) => None,
                    (None, None) => {
                        Some(Text::hole(args.cause(place).hole(&name.to_string(), place)))
                    }
                }
            }
            Name::ArgCount => {
                let args = self.choose_args();
                Some(number(args.count().map(|it| it as i64).ok_or_else(|| args.cause(place))))
            }
            Name::LastStatus => Some(match self.knowledge.state.status {
                Status::Known(code) => number(Ok(code.into())),
                _ => number(Err(Cause::Shell)),
            }),
            _ => None,
        };
        match name {
            _ if text.is_none() || self.recorder.is_muted => {}
            Name::Variable(name) => self.mention(name, Usage::Read, span)?,
            _ => self.mention(&name.to_string(), Usage::Read, span)?,
        }
        Ok(text)
    }

    /// What `$name` gives at `place` of the script. `None` for a nameref, and for one that is unset.
    pub(crate) fn variable(&mut self, name: &str, place: Span) -> Option<Text> {
        if let Ok(variable) = self.knowledge.look_up(name) {
            let variable = variable.filter(|it| !it.attributes.has(Attribute::Nameref));
            return variable?.value.into_text().map(Text::from);
        }
        match self.knowledge.has(name, Attribute::Nameref) {
            true => None,
            false if self.choose_value(name) => self.variable(name, place),
            false => Some(self.knowledge.entry(name).contents.blurred().read(name, place)),
        }
    }

    /// Has the pipeline expand `subject`, which is a segment or all of a word.
    fn by_trial(&mut self, subject: Subject<'_>, mode: Mode, pieces: &mut Pieces) -> Flow {
        let (source, mut text) = (self.source.text, TaggedText::new());
        let hazards = self.word.hazards.len();
        let shape = self.attempt(subject, |engine| {
            text.clear();
            let shape = match subject {
                Subject::Segment(segment) => engine.host(source).expand(
                    &Word::new(vec![segment.clone()], segment.span),
                    mode,
                    &mut text,
                ),
                Subject::Parsed(word) => engine.host(source).expand(word, mode, &mut text),
                _ => Ok(Shape::Text),
            };
            shape.map_err(|error| error.or_at(subject.span()))
        })?;
        let hole = match shape {
            Ok(shape) => {
                pieces.text.append(&text);
                pieces.shape = pieces.shape.max(shape);
                return Ok(());
            }
            Err(hole) => hole,
        };
        if mode.purpose == Purpose::Fields
            && shword_glob::field_pattern(text.runs(), self.trials.settings().options).is_some()
        {
            self.word.globs.push(None);
        }
        let Subject::Segment(segment) = subject else {
            pieces.is_spread = true;
            pieces.push_hole(hole, Origin::Quoted);
            return Ok(());
        };
        // A nameref can lead to `list[@]`.
        let is_nameref =
            self.word.hazards[hazards..].iter().any(|it| it.kind == findings::HazardKind::Nameref);
        pieces.is_spread |= hole.failure.is_some() || is_nameref || may_be_list(segment);
        let origin = match segment.kind {
            SegmentKind::DoubleQuoted(_) | SegmentKind::Process(..) => Origin::Quoted,
            SegmentKind::Tilde(ref prefix) if is_plain(prefix) => Origin::Quoted,
            _ => mode.result_origin(),
        };
        let fill = self.fill_of(segment);
        pieces.push_hole(hole.with(fill), origin);
        Ok(())
    }

    /// What `segment` is sure to give, whatever the variables hold.
    fn fill_of(&self, segment: &Segment<'_>) -> Fill {
        let SegmentKind::Parameter(Parameter { reference, access, operator: None, .. }) =
            &segment.kind
        else {
            let is_number = matches!(segment.kind, SegmentKind::Arithmetic(_));
            return if is_number { Fill::Number } else { Fill::Any };
        };
        let is_element = matches!(
            reference.subscript.as_deref(),
            Some(shword_word::ast::Subscript::Element { .. })
        );
        match (access, &reference.name) {
            (Access::Length, _) | (Access::Bare | Access::Braced, Name::ShellPid) => Fill::Number,
            (Access::Bare | Access::Braced, Name::BackgroundPid) => Fill::NumberOrNothing,
            (Access::Braced, Name::Variable(name))
                if is_element && self.knowledge.holds_counters(name) =>
            {
                Fill::NumberOrNothing
            }
            _ => Fill::Any,
        }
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
