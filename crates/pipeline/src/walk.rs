//! Substitution: one walk from left to right, which hands each segment to its stage.

use shword_param::stray_slice;
use shword_syntax::{Grammar, Parser};
use shword_word::ast::{Name, Parameter, Reference, Segment, SegmentKind, Word};
use shword_word::{
    Error, Host, Limit, Mode, Naming, Purpose, Quoting, Result, Scope, Shape, TaggedText,
};

use crate::compose::{Bound, Phase, Substitution};
use crate::step::Observer;
use crate::{Context, Engine, Expander, Stage, Step, Unset};

/// The work of passing one segment to its stage.
const WORK_PER_SEGMENT: usize = 15;
/// The work of reading a value as text and of dropping its tree, beside what the parser pays.
const WORK_PER_VALUE: usize = 1_000;
const WORK_PER_PARSED_BYTE: usize = 8;

/// An engine at work on one text.
pub(crate) struct Walk<'a, 'e> {
    pub(crate) engine: &'a mut Engine<'e>,
    pub(crate) context: Context,
    /// What the spans of the words being expanded point into.
    pub(crate) source: &'a [u8],
    pub(crate) observer: Option<&'a mut Observer<'a>>,
    /// How many observed substitutions are in progress.
    pub(crate) depth: usize,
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
        Walk { engine: self.engine, context: self.context, source, observer, depth: self.depth }
    }

    /// Whether nobody needs to see what happens, so that short cuts may be taken.
    #[inline]
    pub(crate) fn is_standard(&self) -> bool {
        self.observer.is_none() && self.engine.expander.pipeline.is_standard_after_words()
    }

    /// Parses `text`, which is not a part of the source, and runs `then` on it.
    pub(crate) fn with_value<T>(
        &mut self,
        text: &[u8],
        grammar: Grammar,
        then: impl FnOnce(&mut Walk<'_, 'e>, &Word<'_>) -> Result<T>,
    ) -> Result<T> {
        self.engine.scope.budget().spend(Limit::Work, WORK_PER_VALUE)?;
        let word = self.parse_temporary(text, grammar);
        word.and_then(|word| then(&mut self.over(text), &word)).map_err(Error::without_span)
    }

    /// Parses text whose tree is soon dropped. Its work is paid for, and its memory is not, or the
    /// words of `{1..99999}$x` would add up to the `bytes` limit.
    pub(crate) fn parse_temporary<'t>(
        &mut self,
        text: &'t [u8],
        grammar: Grammar,
    ) -> Result<Word<'t>> {
        let budget = self.engine.scope.budget();
        budget.spend(Limit::Work, text.len().saturating_mul(WORK_PER_PARSED_BYTE))?;
        let mut copy = budget.clone();
        let mut parser = Parser::new(&self.engine.expander.settings, &mut copy);
        let word = parser.parse_derived(text, grammar, &|span| span);
        *budget.work_counter() = *copy.work_counter();
        word
    }

    /// `word` with its segments substituted.
    pub(crate) fn substituted(&mut self, word: &Word<'_>, mode: Mode) -> Result<TaggedText> {
        let mut text = TaggedText::new();
        self.expand(word, mode, &mut text).map_err(|error| error.or_at(word.span))?;
        Ok(text)
    }

    fn text_of(&mut self, word: &Word<'_>, quoting: Quoting) -> Result<Vec<u8>> {
        self.substituted(word, Mode::new(quoting, Purpose::Single)).map(TaggedText::into_bytes)
    }

    #[inline]
    fn segments(&mut self, word: &Word<'_>, mode: Mode, out: &mut TaggedText) -> Result<Shape> {
        let is_standard = self.is_standard();
        let mut shape = Shape::Text;
        for segment in &word.segments {
            let earlier_warnings = self.engine.scope.warnings().len();
            let expanded = if is_standard {
                self.substitute(segment, mode, out)
            } else {
                self.observed(segment, mode, out)
            };
            if self.engine.scope.warnings().len() > earlier_warnings {
                self.engine.scope.place_warnings(earlier_warnings, segment.span);
            }
            // A look-up that failed comes first: `${x:?}` must not go on to call `x` unset.
            let expanded = self.engine.scope.settle().and(expanded);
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
        if self.observer.is_none() {
            return Ok(self.composed(segment, mode, out)?.0);
        }
        let stage = Stage::of(&segment.kind);
        let depth = self.depth;
        let mut result = TaggedText::new();
        self.depth += usize::from(stage.is_some());
        let composed = self.composed(segment, mode, &mut result);
        self.depth = depth;
        let (shape, taken_by) = composed?;
        let written = self.source.get(segment.span.range()).unwrap_or_default();
        let segment = &std::panic::AssertUnwindSafe(segment);
        self.report(Step::Segment { segment, written, result: &result, depth });
        match (stage, taken_by) {
            (Some(stage), name) => {
                let name = name.unwrap_or(stage.name());
                self.report(Step::Substitution { stage, name, written, result: &result, depth });
            }
            (None, Some(name)) => {
                let after = std::slice::from_ref(&result);
                self.report(Step::Rewritten { name, span: segment.span, before: written, after });
            }
            (None, None) => {}
        }
        out.append(&result);
        Ok(shape)
    }

    /// Offers `segment` to each stage of the pipeline in turn, and tells which one took it.
    fn composed(
        &mut self,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<(Shape, Option<&'static str>)> {
        let expander = self.engine.expander;
        let owner = Stage::of(&segment.kind);
        let slots = expander.pipeline.phase(Phase::Segments).iter();
        for slot in slots.filter(|slot| slot.place.is_none() || slot.place == owner) {
            if let Some(shape) = Bound::new(slot, expander).substitute(segment, mode, self, out)? {
                return Ok((shape, Some(slot.name)));
            }
        }
        let shape = match owner {
            Some(_) => self.as_written(segment, mode, out)?,
            None => self.built_in(&segment.kind, mode, out)?,
        };
        Ok((shape, None))
    }

    /// Leaves `segment` as it stands in the source.
    pub(crate) fn as_written(
        &mut self,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let written = self.source.get(segment.span.range()).unwrap_or_default();
        self.engine.scope.budget().spend(Limit::Bytes, written.len())?;
        out.push(written, mode.quoted_origin());
        Ok(Shape::Text)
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
            SegmentKind::Parameter(parameter) => return self.parameter(parameter, mode, out),
            SegmentKind::Arithmetic(expression) => {
                let number = self.evaluate(expression)?;
                out.push(itoa::Buffer::new().format(number).as_bytes(), mode.result_origin());
            }
            SegmentKind::Tilde(prefix) => {
                let Engine { expander, scope, tildes, .. } = &mut *self.engine;
                tildes.substitute(prefix, mode, scope, expander.system.homes(), out)?;
            }
            SegmentKind::Subscript(subscript) => self.protected_subscript(subscript, out)?,
            SegmentKind::Invalid(error) => return Err(error.clone()),
            _ => self.command(kind, mode, out)?,
        }
        Ok(Shape::Text)
    }

    #[inline]
    pub(crate) fn parameter(
        &mut self,
        parameter: &Parameter<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let start = out.as_bytes().len();
        let expanded = shword_param::expand(parameter, mode, self, out);
        // Shell text is written for bash, so its slices are meant.
        if self.context != Context::Value {
            return expanded;
        }
        let shape = expanded.map_err(|error| stray_slice::with_likely_fix(error, parameter))?;
        let scope = &mut self.engine.scope;
        if let Some(warning) = stray_slice::warning(parameter, &out.as_bytes()[start..], scope) {
            scope.warn(format!("{warning}; {}", warning.help().unwrap_or_default()));
        }
        Ok(shape)
    }

    /// Expands a word such as `~+:$x`, in which a tilde that expands takes the rest along.
    #[cold]
    fn tilde_with_tail(
        &mut self,
        word: &Word<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let Engine { expander, scope, tildes, .. } = &mut *self.engine;
        let stage = expander.pipeline.place_of(Stage::Tilde).innermost();
        let quoted = match stage.as_built_in() {
            Some(_) => tildes.quote_tail(word, self.source, scope, expander.system.homes())?,
            None => None,
        };
        self.segments(quoted.as_ref().unwrap_or(word), mode, out)
    }
}

fn is_foreign(segment: &Segment<'_>, naming: &Naming) -> bool {
    let SegmentKind::Parameter(parameter) = &segment.kind else { return false };
    matches!(&parameter.reference.name, Name::Variable(name) if naming.is_foreign(name))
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
        let shape = if shword_tilde::has_tail(word, mode) {
            self.tilde_with_tail(word, mode, out)
        } else {
            self.segments(word, mode, out)
        };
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
        let Expander { settings, unset, .. } = self.engine.expander;
        match *unset {
            _ if settings.naming.as_ref().is_some_and(|naming| is_foreign(segment, naming)) => {
                self.as_written(segment, mode, out)
            }
            rule if rule != Unset::Expand && Stage::of(&segment.kind).is_some() => {
                self.substitute_if_set(rule, segment, mode, out)
            }
            _ => self.built_in(&segment.kind, mode, out),
        }
    }

    #[inline]
    fn changes_plain_text(&self) -> bool {
        // An observer must see the `a` of `${x:-a}` too, to tell that it was used.
        self.observer.is_some() || self.engine.expander.pipeline.sees_plain_text()
    }

    fn split(&mut self, text: &TaggedText) -> Result<Vec<TaggedText>> {
        self.split_operand(text)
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

    #[cfg(not(feature = "prompt"))]
    fn expand_prompt(&mut self, _: &[u8]) -> Result<Vec<u8>> {
        Err(crate::optional::missing("prompt", "`${…@P}`"))
    }

    #[cfg(feature = "prompt")]
    fn expand_prompt(&mut self, value: &[u8]) -> Result<Vec<u8>> {
        let machine = self.engine.expander.system.machine();
        let decoded = shword_prompt::decode(value, &mut self.engine.scope, machine)?;
        let expanded = self.with_value(&decoded, Grammar::DoubleQuoted, |walk, prompt| {
            walk.text_of(prompt, Quoting::Double)
        });
        expanded.or_else(|error| {
            crate::commands::warn_unless_refusal(error, self.scope()).map(|()| decoded)
        })
    }
}
