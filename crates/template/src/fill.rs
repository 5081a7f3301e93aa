//! The job of filling in references.

use shword_pipeline::{Context, Engine};
use shword_word::ast::{Condition, Operator, Segment, SegmentKind};
use shword_word::{Error, ErrorKind, Limit, Origin, Result, TaggedText};

use crate::Unset;
use crate::delimit::Reference;
use crate::filter::Filter;
use crate::held::Held;
use crate::output::{Output, Piece};
use crate::pass::{Job, Reuse, Surroundings};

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
        let mut pieces = Vec::new();
        match expanded {
            Ok(result) if refused.is_empty() => pieces = pieces_of(&result, reference, at.output)?,
            Ok(_) => {}
            // A `${NAME:?}` on an empty variable is listed with the unset ones.
            Err(error) if rules.unset == Unset::Refuse && error.kind() == ErrorKind::Unset => {
                refused.push(error);
            }
            Err(error) => return Err(error),
        }
        let scope = self.engine.scope();
        for (piece, text) in &pieces {
            if *piece == Piece::Value {
                scope.budget().spend(Limit::Bytes, quoting_cost(text))?;
            }
            at.output.push_piece(*piece, text, at.input.offset());
        }
        seen.warnings.extend(scope.warnings()[known_warnings..].iter().map(|warning| {
            Error::new(ErrorKind::Parameter, warning.message().to_owned()).at(reference.word.span)
        }));

        let is_reported =
            !refused.is_empty() || (!seen.warnings.is_empty() && at.report.has_room());
        seen.warnings.into_iter().for_each(|cause| at.report.warn(cause, at.input));
        refused.into_iter().for_each(|cause| at.report.refuse(cause, at.input));
        Ok(if seen.is_volatile && !scope.assigned().is_empty() {
            Reuse::NothingSoFar
        } else if seen.is_volatile || is_reported || pieces.len() > 1 {
            Reuse::No
        } else {
            let (piece, text) = pieces.pop().unwrap_or((Piece::Text, Vec::new()));
            Reuse::Yes(piece, text)
        })
    }
}

/// The parts of `result`, in which [`Origin::Literal`] marks the template's own text.
fn pieces_of(
    result: &TaggedText,
    reference: &Reference<'_>,
    output: &Output<'_>,
) -> Result<Vec<(Piece, Vec<u8>)>> {
    // In a script, an empty value is still a word.
    if result.as_bytes().is_empty() && !may_give_nothing(reference) {
        return Ok(vec![(output.piece_for(b"")?, Vec::new())]);
    }
    let mut pieces: Vec<(Piece, Vec<u8>)> = Vec::new();
    for (text, origin) in result.runs().filter(|(text, _)| !text.is_empty()) {
        let piece = if origin == Origin::Literal { Piece::Text } else { output.piece_for(text)? };
        match pieces.last_mut() {
            Some((last, joined)) if *last == piece => joined.extend_from_slice(text),
            _ => pieces.push((piece, text.to_vec())),
        }
    }
    Ok(pieces)
}

/// The most memory that quoting `value` takes. A `"` grows to the six bytes of `&quot;`.
fn quoting_cost(value: &[u8]) -> usize {
    let may_grow = |byte: &&u8| byte.is_ascii_punctuation() || byte.is_ascii_control();
    value.len() + 5 * value.iter().filter(may_grow).count()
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
