//! Substitution: one walk from left to right, which hands each segment to its stage.

use std::borrow::Cow;

use shword_syntax::{Grammar, Parser};
use shword_word::ast::{Reference, Segment, SegmentKind, Word};
use shword_word::{
    Error, ErrorKind, Host, Limit, Mode, Origin, Purpose, Quoting, Result, Scope, Shape,
    TaggedText, is_name_start,
};

use crate::context::Commands;
use crate::step::Observer;
use crate::{Context, Engine, Stage, Step, Unset};

/// The work of passing one segment to its stage.
const WORK_PER_SEGMENT: usize = 15;
/// The work of reading a value as text and of dropping its tree, beside what the parser pays.
const WORK_PER_VALUE: usize = 1_000;
const WORK_PER_PARSED_BYTE: usize = 8;

/// An engine at work on one text.
pub(crate) struct Walk<'a, 'e> {
    pub(crate) engine: &'a mut Engine<'e>,
    /// What the spans of the words being expanded point into.
    pub(crate) source: &'a [u8],
    pub(crate) observer: Option<&'a mut Observer<'a>>,
    /// How many observed substitutions are in progress.
    pub(crate) depth: usize,
    pub(crate) commands: Commands,
}

impl<'e> Walk<'_, 'e> {
    #[inline]
    pub(crate) fn parser(&mut self) -> Parser<'_> {
        Parser::new(&self.engine.expander.settings, self.engine.scope.budget())
    }

    #[inline]
    pub(crate) fn report(&mut self, step: Step<'_>) {
        if let Some(observer) = &mut self.observer {
            observer(step);
        }
    }

    /// The same walk, on other text.
    #[inline]
    pub(crate) fn over<'b>(&'b mut self, source: &'b [u8]) -> Walk<'b, 'e> {
        let observer = self.observer.as_mut().map(|observer| &mut **observer as _);
        Walk { engine: self.engine, source, observer, depth: self.depth, commands: self.commands }
    }

    /// Whether nobody needs to see what happens, so that short cuts may be taken.
    #[inline]
    pub(crate) fn is_standard(&self) -> bool {
        self.observer.is_none() && self.engine.expander.stages.are_standard()
    }

    /// Parses `text`, which is not a part of the source, and runs `then` on it.
    pub(crate) fn with_value<T>(
        &mut self,
        text: &[u8],
        grammar: Grammar,
        then: impl FnOnce(&mut Walk<'_, 'e>, &Word<'_>) -> Result<T>,
    ) -> Result<T> {
        self.engine.scope.budget().spend(Limit::Work, WORK_PER_VALUE)?;
        let word = self.parse_passing(text, grammar);
        word.and_then(|word| then(&mut self.over(text), &word)).map_err(Error::without_span)
    }

    /// Parses text whose segments are soon dropped, so that only the work stays spent.
    pub(crate) fn parse_passing<'t>(
        &mut self,
        text: &'t [u8],
        grammar: Grammar,
    ) -> Result<Word<'t>> {
        let budget = self.engine.scope.budget();
        budget.spend(Limit::Work, text.len().saturating_mul(WORK_PER_PARSED_BYTE))?;
        let mut passing = budget.clone();
        let mut parser = Parser::new(&self.engine.expander.settings, &mut passing);
        let word = parser.parse_derived(text, grammar, &|span| span);
        *budget.work_counter() = *passing.work_counter();
        word
    }

    #[inline]
    fn segments(&mut self, word: &Word<'_>, mode: Mode, out: &mut TaggedText) -> Result<Shape> {
        let (mut shape, is_standard) = (Shape::Text, self.is_standard());
        for segment in &word.segments {
            let warnings = self.engine.scope.warnings().len();
            let expanded = if is_standard {
                self.substitute(segment, mode, out)
            } else {
                self.observed(segment, mode, out)
            };
            if self.engine.scope.warnings().len() > warnings {
                self.engine.scope.place_warnings(warnings, segment.span);
            }
            let expanded = expanded.and_then(|shape| self.engine.scope.settle().map(|()| shape));
            shape = shape.max(expanded.map_err(|error| error.or_at(segment.span))?);
        }
        Ok(shape)
    }

    fn observed(
        &mut self,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let Some(stage) = Stage::of(&segment.kind).filter(|_| self.observer.is_some()) else {
            return self.composed(segment, mode, out);
        };
        let mut result = TaggedText::new();
        self.depth += 1;
        let shape = self.composed(segment, mode, &mut result);
        self.depth -= 1;
        let (shape, depth) = (shape?, self.depth);
        let written = self.source.get(segment.span.range()).unwrap_or_default();
        self.report(Step::Substitution { stage, written, result: &result, depth });
        out.append(&result);
        Ok(shape)
    }

    /// Substitutes with the caller's stages, and without those that the caller dropped.
    fn composed(
        &mut self,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let stages = &self.engine.expander.stages;
        for stage in &stages.on_segments {
            if let Some(shape) = stage.substitute(segment, mode, self, out)? {
                return Ok(shape);
            }
        }
        if Stage::of(&segment.kind).is_none_or(|stage| stages.has(stage)) {
            return self.substitute(segment, mode, out);
        }
        self.as_written(segment, mode, out)
    }

    /// Leaves `segment` as it stands in the source.
    pub(crate) fn as_written(
        &mut self,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let written = self.source.get(segment.span.range()).unwrap_or_default();
        self.push(written, mode.quoted_origin(), out)
    }

    #[inline]
    pub(crate) fn built_in(
        &mut self,
        kind: &SegmentKind<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        match kind {
            SegmentKind::Literal(text) => out.write(mode.literal_origin(), |b| b.extend(&**text)),
            SegmentKind::Quoted(text) => out.push(text, mode.quoted_origin()),
            SegmentKind::DoubleQuoted(inner) => {
                return shword_quote::expand_double_quoted(inner, mode, self, out);
            }
            SegmentKind::Parameter(parameter) => {
                return shword_param::expand(parameter, mode, self, out);
            }
            SegmentKind::Arithmetic(expression) => {
                let number = self.evaluate(expression)?;
                out.push(itoa::Buffer::new().format(number).as_bytes(), mode.result_origin());
            }
            SegmentKind::Tilde(prefix) => return self.tilde(prefix, mode, out),
            SegmentKind::Subscript(subscript) => self.protected_subscript(subscript, out)?,
            SegmentKind::Invalid(error) => return Err(error.clone()),
            _ => self.command(kind, mode, out)?,
        }
        Ok(Shape::Text)
    }

    fn push(&mut self, text: &[u8], origin: Origin, out: &mut TaggedText) -> Result<Shape> {
        self.engine.scope.budget().spend(Limit::Bytes, text.len())?;
        out.push(text, origin);
        Ok(Shape::Text)
    }

    fn tilde(&mut self, prefix: &[u8], mode: Mode, out: &mut TaggedText) -> Result<Shape> {
        let Engine { expander, scope, last_account, .. } = &mut *self.engine;
        let directory = match last_account {
            Some((name, home)) if name == prefix => home.clone().map(Cow::Owned),
            _ => shword_tilde::expand(prefix, scope, expander.outside.homes())?,
        };
        if prefix.first().is_some_and(|&first| is_name_start(first)) {
            *last_account = Some((prefix.to_vec(), directory.as_deref().map(<[u8]>::to_vec)));
        }
        match directory {
            Some(directory) => self.push(&directory, Origin::Quoted, out),
            None => self.push(&[b"~", prefix].concat(), mode.literal_origin(), out),
        }
    }

    /// The segments that need the caller's leave. Each goes through the gate of `shword-cmdsubst`.
    #[inline(never)]
    fn command(&mut self, kind: &SegmentKind<'_>, mode: Mode, out: &mut TaggedText) -> Result<()> {
        if self.commands == Commands::Never {
            return Err(Error::new(ErrorKind::Denied, "no command runs in a value")
                .with_help("run it beforehand, and put its output in a variable"));
        }
        let Engine { expander, scope, processes, .. } = &mut *self.engine;
        let (runner, transport) = (expander.outside.runner(), expander.outside.transport);
        let (text, origin) = match kind {
            SegmentKind::Command(form, command) => {
                (shword_cmdsubst::run(command, *form, runner, scope)?, mode.result_origin())
            }
            SegmentKind::Process(direction, command) => {
                (processes.open(command, *direction, transport, runner, scope)?, Origin::Quoted)
            }
            SegmentKind::File(name) => (self.read_file(name)?, mode.result_origin()),
            _ => return Err(Error::new(ErrorKind::Unsupported, "no stage expands this segment")),
        };
        out.write(origin, |buffer| buffer.extend(text));
        Ok(())
    }

    /// `$(<name)`. The name is expanded as in a subshell: its assignments and errors stay there.
    fn read_file(&mut self, name: &[u8]) -> Result<Vec<u8>> {
        let runner = self.engine.expander.outside.runner();
        shword_cmdsubst::allowed(runner, "reading a file with `$(<file)`")?;
        self.engine.scope.budget().enter()?;
        let outer = self.engine.scope.assigned().clone();
        let paths = self.engine.walk(Context::Words, name, None).text(Context::Words);
        let scope = &mut self.engine.scope;
        scope.replace_assigned(outer);
        scope.budget().leave();
        match paths {
            Ok(path) if path.len() == 1 => {
                return shword_cmdsubst::read_file(&path.into_bytes(), runner, scope);
            }
            Ok(paths) => scope.warn(format!("`$(<…)` needs one name, and got {}", paths.len())),
            Err(error) => tolerate(error, scope)?,
        }
        scope.set_exit_status(1);
        Ok(Vec::new())
    }

    fn text_of(&mut self, word: &Word<'_>, quoting: Quoting) -> Result<Vec<u8>> {
        let mut text = TaggedText::new();
        self.expand(word, Mode::new(quoting, Purpose::Single), &mut text)?;
        Ok(text.into_bytes())
    }
}

/// Makes a warning of an error that bash would only print. A refusal of ours stays an error.
fn tolerate(error: Error, scope: &mut Scope<'_>) -> Result<()> {
    if matches!(error.kind(), ErrorKind::Denied | ErrorKind::Limit(_) | ErrorKind::Io) {
        return Err(error.without_span());
    }
    scope.warn(error.message());
    Ok(())
}

impl<'e> Host<'e> for Walk<'_, 'e> {
    #[inline]
    fn scope(&mut self) -> &mut Scope<'e> {
        &mut self.engine.scope
    }

    fn expand(&mut self, word: &Word<'_>, mode: Mode, out: &mut TaggedText) -> Result<Shape> {
        let budget = self.engine.scope.budget();
        budget.spend(Limit::Work, word.segments.len() * WORK_PER_SEGMENT)?;
        budget.enter()?;
        let shape = self.segments(word, mode, out);
        self.engine.scope.budget().leave();
        shape
    }

    #[inline]
    fn substitute(
        &mut self,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        match self.engine.expander.unset {
            rule if rule != Unset::Expand && Stage::of(&segment.kind).is_some() => {
                self.substitute_if_set(rule, segment, mode, out)
            }
            _ => self.built_in(&segment.kind, mode, out),
        }
    }

    #[inline]
    fn changes_plain_text(&self) -> bool {
        !self.engine.expander.stages.on_segments.is_empty()
    }

    fn split(&mut self, text: &TaggedText) -> Result<Vec<TaggedText>> {
        let (mut text, mut fields) = (text.clone(), Vec::new());
        self.drop_leading_gap(&mut text)?;
        self.ifs()?.for_each_field(&text, |range| {
            self.engine.scope.budget().spend(Limit::Bytes, 2 * size_of::<TaggedText>())?;
            fields.push(text.field(range));
            Ok::<(), Error>(())
        })?;
        Ok(fields)
    }

    #[inline]
    fn evaluate(&mut self, expression: &Word<'_>) -> Result<i64> {
        let written = expression.as_literal();
        if let Some(text) = written.filter(|_| !self.changes_plain_text()) {
            return self.evaluate_written(expression, text);
        }
        let text = self.text_of(expression, Quoting::Double)?;
        if written == Some(&text) {
            return self.evaluate_written(expression, &text);
        }
        self.evaluate_value(&text).map_err(|error| error.at(expression.span))
    }

    fn evaluate_value(&mut self, value: &[u8]) -> Result<i64> {
        shword_arith::evaluate_with(value, self).map_err(Error::without_span)
    }

    fn expand_key(&mut self, subscript: &[u8]) -> Result<Vec<u8>> {
        self.with_value(subscript, Grammar::Key, |walk, key| walk.text_of(key, Quoting::Unquoted))
    }

    fn parse_reference(&mut self, value: &[u8]) -> Result<Option<Reference<'static>>> {
        let work = WORK_PER_VALUE + value.len() * WORK_PER_PARSED_BYTE;
        self.engine.scope.budget().spend(Limit::Work, work)?;
        let reference = self.parser().parse_reference(value).map_err(Error::without_span)?;
        Ok(reference.map(Reference::into_owned))
    }

    fn expand_prompt(&mut self, value: &[u8]) -> Result<Vec<u8>> {
        let machine = self.engine.expander.outside.machine();
        let decoded = shword_prompt::decode(value, &mut self.engine.scope, machine)?;
        let expanded = self.with_value(&decoded, Grammar::DoubleQuoted, |walk, prompt| {
            walk.text_of(prompt, Quoting::Double)
        });
        expanded.or_else(|error| tolerate(error, &mut self.engine.scope).map(|()| decoded))
    }
}
