//! What becomes of a reference to a variable that is unset.

use shword_word::ast::{Access, Condition, Name, Operator, Parameter, Reference};
use shword_word::ast::{Segment, SegmentKind};
use shword_word::{Error, ErrorKind, Mode, Result, Scope, Shape, TaggedText};

use crate::walk::Walk;

/// More than this many kept references are not listed, since a loop of braces could make millions.
const MOST_LISTED: usize = 10_000;

/// What becomes of a reference to an unset variable that has no default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unset {
    /// It expands as in bash: to nothing, or under `nounset` to an error.
    #[default]
    Expand,
    /// It stays as it is written, and so does a `${NAME:?}`.
    Keep,
    /// It is an error that names the variable. This is stricter than `nounset`, which lets
    /// `${list[@]}` pass.
    Refuse,
}

/// What [`Unset::Keep`] has to remember during an expansion.
#[derive(Debug, Default)]
pub(crate) struct Kept {
    /// Why each reference was kept.
    pub(crate) causes: Vec<Error>,
    count: usize,
    /// How many substitutions are in progress.
    nesting: usize,
    /// Whether a `${NAME:?}` failed on a variable that is set and empty, which stays an error.
    lacks_required: bool,
}

impl Kept {
    fn note(&mut self, cause: Error) {
        self.count += 1;
        if self.causes.len() < MOST_LISTED {
            self.causes.push(cause);
        }
    }
}

impl Walk<'_, '_> {
    /// Runs the built-in stage for `segment` under a `rule` that is not [`Unset::Expand`].
    #[inline(never)]
    pub(crate) fn substitute_if_set(
        &mut self,
        rule: Unset,
        segment: &Segment<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let mut result = TaggedText::new();
        let kept_before = self.engine.kept.count;
        self.engine.kept.nesting += 1;
        let expanded = match &segment.kind {
            SegmentKind::Parameter(parameter) => self.set_parameter(parameter, mode, &mut result),
            kind => self.built_in(kind, mode, &mut result),
        };
        let kept = &mut self.engine.kept;
        kept.nesting -= 1;
        let error = match expanded {
            Ok(shape) => {
                out.append(&result);
                return Ok(shape);
            }
            Err(error) => error,
        };
        let is_outermost = kept.nesting == 0;
        let must_fail = rule == Unset::Refuse || kept.lacks_required;
        kept.lacks_required &= !is_outermost;
        match error.kind() {
            _ if must_fail => return Err(error),
            // An error that has a place already comes from arithmetic inside an operand.
            ErrorKind::Unset if is_outermost || is_own(&error, segment) => {
                kept.note(error.or_at(segment.span));
            }
            // In `${x:$n}` with no `n`, the `$n` was kept, and is no number.
            ErrorKind::Arithmetic if is_outermost && kept.count > kept_before => {}
            _ => return Err(error),
        }
        self.as_written(segment, mode, out)
    }

    /// Expands `parameter`, or fails with an error that names what is unset. `nounset` is on, and
    /// finds the elements and the targets of `${!x}` that are unset.
    fn set_parameter(
        &mut self,
        parameter: &Parameter<'_>,
        mode: Mode,
        out: &mut TaggedText,
    ) -> Result<Shape> {
        let reference = &parameter.reference;
        let is_missing = names_unset_variable(parameter, &self.engine.scope);
        let condition = match parameter.operator.as_deref() {
            Some(Operator::Test { condition, .. }) => Some(*condition),
            _ if is_missing => return Err(not_set(reference)),
            _ => None,
        };
        match self.parameter(parameter, mode, out) {
            Err(error) if error.kind() == ErrorKind::Unset && error.span().is_none() => {
                if condition == Some(Condition::Require) && !is_missing {
                    self.engine.kept.lacks_required = true;
                }
                let is_element = condition.is_none()
                    && parameter.access != Access::Indirect
                    && reference.subscript.is_some();
                Err(if is_element { not_set(reference) } else { error })
            }
            expanded => expanded,
        }
    }
}

fn is_own(error: &Error, segment: &Segment<'_>) -> bool {
    matches!(segment.kind, SegmentKind::Parameter(_)) && error.span().is_none()
}

fn names_unset_variable(parameter: &Parameter<'_>, scope: &Scope<'_>) -> bool {
    match (&parameter.reference.name, parameter.access) {
        (_, Access::Names(_)) => false,
        (Name::Variable(name), _) => !scope.get(name).is_some_and(|found| found.value.is_set()),
        _ => false,
    }
}

#[cold]
fn not_set(reference: &Reference<'_>) -> Error {
    Error::new(ErrorKind::Unset, format!("{reference} is not set"))
        .with_help(format!("set it, or give it a default: ${{{reference}:-default}}"))
}
