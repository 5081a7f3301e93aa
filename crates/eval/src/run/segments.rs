//! The segments of a word. Text, `$name` and `$(…)` are done here, and the rest by a trial.

use shword_word::ast::{Access, Name, Parameter, Segment, SegmentKind, Word};
use shword_word::{
    Attribute, Host, Limit, Mode, Origin, Purpose, Quoting, Result, Shape, Span, TaggedText,
    Variable,
};

use super::dialect::is_common_segment;
use super::{Dialect, Flow, Subject, Walk};
use crate::findings::{self, Usage};
use crate::state::{Cause, Status, Switch};
use crate::value::{Fill, Text};
use crate::word::{Pieces, Substitution, is_plain, may_be_list};

const WORK_PER_SEGMENT: usize = 30;

impl Walk<'_> {
    pub(super) fn segments(&mut self, word: &Word<'_>, mode: Mode, pieces: &mut Pieces) -> Flow {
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

    /// What `$name` gives at `place` of the script. `None` for a nameref, and for one that is
    /// unset.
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
