//! The stage that decides which parameters expand, at any depth of a reference.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use shword_param::stray_slice::{self, with_likely_fix};
use shword_pipeline::Substitution;
use shword_word::ast::{Access, Condition, Name, Operator, Segment, SegmentKind, Subscript, Word};
use shword_word::{
    Attribute, Error, Host, Mode, Result, Scope, Shape, TaggedText, Value, Variable,
};

use crate::renderer::Rules;

pub(crate) struct Filter {
    pub(crate) rules: Rules,
    seen: Mutex<Seen>,
}

/// What came up while one reference was expanded.
#[derive(Default)]
pub(crate) struct Seen {
    /// Whether it may have assigned something, or may give another result next time.
    pub(crate) is_volatile: bool,
    pub(crate) warnings: Vec<Error>,
}

impl Filter {
    pub(crate) fn new(rules: Rules) -> Self {
        Self { rules, seen: Mutex::default() }
    }

    /// What came up since the last call.
    pub(crate) fn take_seen(&self) -> Seen {
        std::mem::take(&mut self.seen())
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The filter as the expander holds it. The expander's own stage for parameters is left out, so
/// those that the filter passes on stay as they are written.
pub(crate) struct SharedFilter(pub(crate) Arc<Filter>);

impl Substitution for SharedFilter {
    fn substitute(
        &self,
        segment: &Segment<'_>,
        mode: Mode,
        host: &mut dyn Host<'_>,
        out: &mut TaggedText,
    ) -> Result<Option<Shape>> {
        let Self(filter) = self;
        if !only_reads(&segment.kind, host.scope()) {
            filter.seen().is_volatile = true;
        }
        let parameter = match &segment.kind {
            SegmentKind::Parameter(parameter) if filter.rules.expands(parameter) => parameter,
            _ => return Ok(None),
        };
        let start = out.as_bytes().len();
        let expanded = host.substitute(segment, mode, out);
        // A here-document is written for bash, so its slices are meant. Of those in a config value,
        // the pipeline has warned.
        if filter.rules.is_here_doc() || filter.rules.forms.is_value() {
            return expanded.map(Some);
        }
        let shape = expanded.map_err(|error| with_likely_fix(error, parameter))?;
        if let Some(warning) =
            stray_slice::warning(parameter, &out.as_bytes()[start..], host.scope())
        {
            filter.seen().warnings.push(warning.at(segment.span));
        }
        Ok(Some(shape))
    }
}

/// Whether the segment, apart from its operands, depends on the variables alone and changes none.
/// Subscripts, offsets, namerefs and prompts can all hide arithmetic, and so an assignment.
fn only_reads(kind: &SegmentKind<'_>, scope: &Scope<'_>) -> bool {
    let parameter = match kind {
        SegmentKind::Parameter(parameter) => parameter,
        SegmentKind::Literal(_) | SegmentKind::Quoted(_) | SegmentKind::DoubleQuoted(_) => {
            return true;
        }
        _ => return false,
    };
    let Name::Variable(name) = &parameter.reference.name else { return false };
    let variable = scope.get(name);
    let has_safe_operator = match parameter.operator.as_deref() {
        Some(Operator::Test { condition: Condition::Assign, .. }) => {
            let has_text = |found: &Variable<'_>| matches!(&found.value, Value::Scalar(text) if !text.is_empty());
            variable.as_ref().is_some_and(has_text) && parameter.reference.subscript.is_none()
        }
        Some(Operator::Slice { offset, length }) => {
            is_number(offset) && length.iter().all(is_number)
        }
        Some(Operator::Transform(letter)) => **letter != *b"P",
        Some(Operator::Test { .. } | Operator::Trim { .. } | Operator::Replace { .. }) => true,
        None | Some(Operator::Case { .. }) => true,
        Some(_) => false,
    };
    has_safe_operator
        && parameter.access != Access::Indirect
        && !matches!(parameter.reference.subscript.as_deref(), Some(Subscript::Element { .. }))
        && variable.is_none_or(|found| !found.attributes.has(Attribute::Nameref))
}

fn is_number(word: &Word<'_>) -> bool {
    word.as_literal().is_some_and(|text| text.iter().all(|byte| b" -0123456789".contains(byte)))
}
