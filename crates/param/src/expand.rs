//! Hands a parameter to the module that knows its operator.

use std::borrow::Cow;

use shword_word::ast::{Access, Condition, Extent, Join, Name, Operator, Parameter};
use shword_word::{Host, Limit, Mode, Result, Shape, ShellOption, TaggedText, Value};

use crate::indirect::{indirect, indirect_for_editing};
use crate::output::Output;
use crate::resolve::resolve;
use crate::subject::{Content, Items, Route, Subject};
use crate::{case, condition, listing, replace, slice, transform, trim};

/// The work of looking up one parameter.
const WORK_PER_PARAMETER: usize = 40;

/// Appends the expansion of `parameter` to `out`. Operands are expanded by `host`, if needed.
///
/// It fails on a `${x:?}` with no value, an unset variable under `nounset`, a bad subscript, length
/// or name, an assignment to a read-only variable, an operand that fails, or a limit.
#[inline]
pub fn expand<'v>(
    parameter: &Parameter<'_>,
    mode: Mode,
    host: &mut (impl Host<'v> + ?Sized),
    out: &mut TaggedText,
) -> Result<Shape> {
    host.scope().budget().spend(Limit::Work, WORK_PER_PARAMETER)?;
    let reference = &parameter.reference;
    let output = &mut Output { host, mode, text: out };
    let mut subject = match parameter.access {
        Access::Length => return listing::length(reference, output),
        Access::Keys => return listing::keys(reference, output),
        Access::Names(join) => return listing::names(reference, join, output),
        Access::Indirect => match parameter.operator.as_deref() {
            None | Some(Operator::Test { .. }) => indirect(reference, output.host)?,
            Some(Operator::Trim { extent: Extent::Shortest, pattern, .. })
                if pattern.segments.is_empty() =>
            {
                indirect(reference, output.host)?
            }
            Some(operator) => indirect_for_editing(reference, operator, output.host)?,
        },
        _ => resolve(reference, output.host)?,
    };
    if let Content::List(_, Items::Elements(Value::Associative(array))) = &subject.content {
        output.scope().budget().spend(Limit::Work, array.len() * listing::WORK_PER_NAME)?;
    }
    // With `a=(x y)` and `declare -n r='a[@]'`, `"$r"` is two fields, but `"${r}"` is `x y`.
    if let (Route::Nameref, Content::List(join, items)) = (subject.route, &subject.content) {
        let assigns = matches!(
            parameter.operator.as_deref(),
            Some(Operator::Test { condition: Condition::Assign, .. }) if items.len() == 0
        );
        if parameter.access != Access::Bare && !assigns {
            subject.content = Content::from_text(output.joined(*join, items).map(Cow::Owned));
        }
    }
    if let Content::Text(Cow::Owned(copied)) = &subject.content {
        output.scope().budget().spend(Limit::Work, copied.len() / 2)?;
    }
    let least = if subject.is_indirect_list(mode) { Shape::List } else { Shape::Text };
    let shape = match parameter.operator.as_deref() {
        Some(Operator::Test { condition, missing, word }) => {
            condition::expand(subject, parameter, *condition, *missing, word, output)
        }
        // It checks for itself, since some of its letters need no value.
        Some(Operator::Transform(letter)) => transform::expand(&subject, letter, output),
        None if parameter.access == Access::Bare => bare(&subject, output),
        _ if subject.is_unbound(mode) && output.scope().has(ShellOption::NoUnset) => {
            Err(subject.unbound())
        }
        None => output.plain(&subject.content),
        Some(operator) => apply(operator, &subject, output),
    };
    Ok(shape?.max(least))
}

/// `$x`. It differs from `${x}` in two ways: under `nounset`, a nameref to a missing element is no
/// error, and an unquoted `$*` is split as a list.
#[inline]
fn bare<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let is_unbound = subject.is_unbound(output.mode) && subject.route != Route::Nameref;
    if is_unbound && output.scope().has(ShellOption::NoUnset) {
        return Err(subject.unbound());
    }
    let shape = output.plain(&subject.content)?;
    let is_list = matches!(subject.name, Name::Args(Join::Star)) && output.mode == Mode::default();
    Ok(if is_list { Shape::List } else { shape })
}

fn apply<'v, H: Host<'v> + ?Sized>(
    operator: &Operator<'_>,
    subject: &Subject<'_, 'v>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let content = &subject.content;
    match operator {
        Operator::Slice { offset, length }
            if subject.route != Route::Indirect || !content.is_unset() =>
        {
            slice::expand(subject, offset, length.as_ref(), output)
        }
        // With no value, the operands are not even expanded.
        _ if content.is_unset() => Ok(output.shape_of(content)),
        Operator::Trim { end, extent, pattern } => {
            trim::expand(subject, *end, *extent, pattern, output)
        }
        Operator::Replace { occurrence, pattern, replacement } => {
            replace::expand(content, *occurrence, pattern, replacement, output)
        }
        Operator::Case { case, reach, pattern } => {
            case::expand(content, *case, *reach, pattern, output)
        }
        _ => Err(crate::alone::unsupported("this operator")),
    }
}
