//! Hands a parameter to the module that knows its operator.

use std::borrow::Cow;

use shword_word::ast::{Access, Operator, Parameter};
use shword_word::{Host, Limit, Mode, Result, Shape, ShellOption, TaggedText};

use crate::output::Output;
use crate::resolve::{indirect, resolve};
use crate::subject::{Content, Route};
use crate::{case, condition, listing, replace, slice, transform, trim};

/// The work of looking up one parameter.
const WORK_PER_PARAMETER: usize = 40;

/// Appends the expansion of `parameter` to `out`. Operands are expanded by `host`, if needed.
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
        Access::Indirect => indirect(reference, output.host)?,
        _ => resolve(reference, output.host)?,
    };
    // In braces, a nameref to `a[@]` gives one text.
    if subject.route == Route::Nameref
        && parameter.access != Access::Bare
        && let Content::List(join, items) = &subject.content
    {
        subject.content = Content::from_text(output.joined(*join, items).map(Cow::Owned));
    }
    if let Content::Text(Cow::Owned(copied)) = &subject.content {
        output.scope().budget().spend(Limit::Work, copied.len() / 2)?;
    }
    match parameter.operator.as_deref() {
        Some(Operator::Test { condition, missing, word }) => {
            condition::expand(subject, *condition, *missing, word, output)
        }
        // It checks for itself, since some of its letters need no value.
        Some(Operator::Transform(letter)) => transform::expand(&subject, letter, output),
        _ if subject.is_unbound() && output.scope().has(ShellOption::NoUnset) => {
            Err(subject.unbound())
        }
        None => output.plain(&subject.content),
        Some(operator) => apply(operator, &subject.content, output),
    }
}

fn apply<'v, H: Host<'v> + ?Sized>(
    operator: &Operator<'_>,
    content: &Content<'v>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    match operator {
        Operator::Slice { offset, length } => {
            slice::expand(content, offset, length.as_ref(), output)
        }
        // With no value, the operands are not even expanded.
        _ if content.is_unset() => Ok(output.nothing(content)),
        Operator::Trim { end, extent, pattern } => {
            trim::expand(content, *end, *extent, pattern, output)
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
