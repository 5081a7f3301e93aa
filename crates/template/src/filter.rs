//! The stage that decides which parameters expand, at any depth of a reference.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use shword_pipeline::Substitution;
use shword_word::ast::{
    Access, Condition, Name, Operator, Parameter, Reference, Segment, SegmentKind, Subscript, Word,
};
use shword_word::{
    Attribute, Error, ErrorKind, Host, Mode, Result, Scope, Shape, TaggedText, Value, Variable,
};

use crate::renderer::Rules;
use crate::{Forms, Unset};

pub(crate) struct Filter {
    pub(crate) rules: Rules,
    seen: Mutex<Seen>,
}

/// What came up while one reference was expanded.
#[derive(Default)]
pub(crate) struct Seen {
    /// The variables that are unset, unless those simply expand.
    pub(crate) unset: Vec<Error>,
    /// Whether it may have assigned something, or may give another result next time.
    pub(crate) is_volatile: bool,
    /// Whether a `${NAME:?}` failed on a variable that is set, and empty.
    pub(crate) lacks_required: bool,
}

impl Filter {
    pub(crate) fn new(rules: Rules) -> Self {
        Self { rules, seen: Mutex::default() }
    }

    /// What came up since the last call.
    pub(crate) fn take_seen(&self) -> Seen {
        std::mem::take(&mut self.seen())
    }

    pub(crate) fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn selects(&self, parameter: &Parameter<'_>) -> bool {
        match (&parameter.reference.name, self.rules.forms) {
            (_, Forms::Braced) if parameter.access == Access::Bare => false,
            (Name::Variable(name), _) => self.rules.selects(name.as_bytes()),
            (_, forms) => forms == Forms::HereDoc,
        }
    }
}

/// The filter as the expander holds it.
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
            SegmentKind::Parameter(parameter) if filter.selects(parameter) => parameter,
            _ => return Ok(None),
        };
        let (reference, condition) = (&parameter.reference, condition_of(parameter));
        if filter.rules.unset == Unset::Expand {
            return shword_param::expand(parameter, mode, host, out).map(Some);
        }
        let is_missing = names_unset_variable(parameter, host.scope());
        // This is stricter than `nounset`, which lets `${list[@]}` pass.
        let expanded = match condition {
            None if is_missing => Err(unset(reference)),
            _ => shword_param::expand(parameter, mode, host, out),
        };
        // `nounset` is on, and finds the elements and the indirect variables that are unset. An
        // error that has a place already comes from an operand.
        let error = match expanded {
            Err(error) if error.kind() == ErrorKind::Unset && error.span().is_none() => error,
            expanded => return expanded.map(Some),
        };
        let is_kept = filter.rules.unset == Unset::Keep;
        if is_kept && condition == Some(Condition::Require) && !is_missing {
            filter.seen().lacks_required = true;
            return Err(error);
        }
        let is_direct = condition.is_none() && parameter.access != Access::Indirect;
        let is_own = is_direct && (is_missing || reference.subscript.is_some());
        let cause = if is_own { unset(reference) } else { error };
        filter.seen().unset.push(cause.at(segment.span));
        Ok((!is_kept).then_some(Shape::Text))
    }
}

fn condition_of(parameter: &Parameter<'_>) -> Option<Condition> {
    match parameter.operator.as_deref()? {
        Operator::Test { condition, .. } => Some(*condition),
        _ => None,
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

fn names_unset_variable(parameter: &Parameter<'_>, scope: &Scope<'_>) -> bool {
    match (&parameter.reference.name, parameter.access) {
        (_, Access::Names(_)) => false,
        (Name::Variable(name), _) => !scope.get(name).is_some_and(|found| found.value.is_set()),
        _ => false,
    }
}

fn unset(reference: &Reference<'_>) -> Error {
    Error::new(ErrorKind::Unset, format!("{reference} is not set"))
        .with_help(format!("set it, or give it a default: ${{{reference}:-default}}"))
}
