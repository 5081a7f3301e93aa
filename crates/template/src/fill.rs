//! The job of filling in references.

use shword_pipeline::{Context, Engine};
use shword_word::ast::{Condition, Operator, Segment, SegmentKind};
use shword_word::{Error, ErrorKind, Origin, Result, TaggedText};

use crate::delimit::Reference;
use crate::filter::Filter;
use crate::held::Held;
use crate::output::Output;
use crate::pass::{Job, Reuse, Surroundings};
use crate::{Quote, Unset};

pub(crate) struct Filler<'f> {
    pub(crate) engine: Engine<'f>,
    /// The stage of `engine` that sees each parameter.
    pub(crate) filter: &'f Filter,
    pub(crate) held: Held,
}

impl Job for Filler<'_> {
    fn take(&mut self, reference: &Reference<'_>, at: Surroundings<'_, '_>) -> Result<Reuse> {
        let rules = &self.filter.rules;
        let context = if rules.forms.is_value() { Context::Value } else { Context::HereDoc };
        let known_warnings = self.engine.scope().warnings().len();
        *self.engine.scope().budget() = at.budget;
        self.held.charge(self.engine.scope())?;
        let expanded = self.engine.expand_parsed(context, reference.text, &reference.word);

        let mut seen = self.filter.take_seen();
        if seen.is_volatile {
            self.held.update(self.engine.scope());
        }
        let mut refused = self.engine.take_unset();
        if rules.unset != Unset::Refuse {
            refused.clear();
        }
        match expanded {
            Ok(result) if refused.is_empty() => write(&result, reference, at.output)?,
            Ok(_) => {}
            // A `${NAME:?}` on an empty variable is listed with the unset ones.
            Err(error) if rules.unset == Unset::Refuse && error.kind() == ErrorKind::Unset => {
                refused.push(error);
            }
            Err(error) => return Err(error),
        }
        let scope = self.engine.scope();
        seen.warnings.extend(scope.warnings()[known_warnings..].iter().map(|warning| {
            Error::new(ErrorKind::Parameter, warning.message().to_owned()).at(reference.word.span)
        }));

        let is_reported =
            !refused.is_empty() || (!seen.warnings.is_empty() && at.report.has_room());
        seen.warnings.into_iter().for_each(|cause| at.report.warn(cause, at.input));
        refused.into_iter().for_each(|cause| at.report.refuse(cause, at.input));
        Ok(if seen.is_volatile && !scope.assigned().is_empty() {
            Reuse::NothingSoFar
        } else if seen.is_volatile || is_reported || rules.quote == Quote::Shell {
            // In a script, the quoting depends on the place.
            Reuse::No
        } else {
            Reuse::Yes
        })
    }
}

/// Writes `result`, in which [`Origin::Literal`] marks the template's own text.
fn write(result: &TaggedText, reference: &Reference<'_>, output: &mut Output<'_>) -> Result<()> {
    if result.as_bytes().is_empty() {
        // In a script, an empty value is still a word.
        return if may_give_nothing(reference) { Ok(()) } else { output.push_value(b"") };
    }
    let mut runs = result.runs().peekable();
    let mut value = Vec::new();
    while let Some((text, origin)) = runs.next() {
        if origin == Origin::Literal {
            output.push(text);
            continue;
        }
        value.extend_from_slice(text);
        if !value.is_empty() && runs.peek().is_none_or(|&(_, next)| next == Origin::Literal) {
            output.push_value(&value)?;
            value.clear();
        }
    }
    Ok(())
}

/// Whether the template itself asks for nothing: `${A:+text}`, `${A:-}`, or a line continuation.
fn may_give_nothing(reference: &Reference<'_>) -> bool {
    match &reference.word.segments[..] {
        [Segment { kind: SegmentKind::Parameter(parameter), .. }] => {
            let Some(Operator::Test { condition, word, .. }) = parameter.operator.as_deref() else {
                return false;
            };
            *condition == Condition::Alternative
                || (*condition == Condition::Default && word.segments.is_empty())
        }
        [Segment { kind: SegmentKind::Literal(_), .. }] | [] => true,
        _ => false,
    }
}
