//! Questions about variables: `${#x}`, `${!a[@]}` and `${!prefix@}`.

use shword_word::ast::{Join, Name, Reference};
use shword_word::{Host, Limit, Result, Shape, ShellOption, Target, Value};

use crate::output::{ListKind, Output, copy};
use crate::resolve::{check_key, resolve};
use crate::subject::{Content, Route, unbound};

/// The work of listing and sorting one name or key.
pub(crate) const WORK_PER_NAME: usize = 300;

pub(crate) fn length<'v, H: Host<'v> + ?Sized>(
    reference: &Reference<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let length = match (&reference.name, &reference.subscript) {
        (Name::Variable(name), Some(_)) => length_in_array(name, reference, output.host)?,
        // With `a=(xyz)` and `declare -n r='a[0]'`, `${#r}` is 0, and under `nounset` it is 3.
        (Name::Variable(name), None)
            if !output.scope().has(ShellOption::NoUnset)
                && matches!(output.scope().follow(name), Target::Element(_)) =>
        {
            0
        }
        _ => {
            let subject = resolve(reference, output.host)?;
            match subject.content {
                Content::Unset
                    if subject.route != Route::Nameref
                        && output.scope().has(ShellOption::NoUnset) =>
                {
                    return Err(subject.unbound());
                }
                Content::Text(text) => count(&text, output.host)?,
                Content::List(_, items) if matches!(subject.name, Name::Args(_)) => items.len(),
                Content::List(join, items) => {
                    count(&output.joined(join, &items).unwrap_or_default(), output.host)?
                }
                Content::Unset => 0,
            }
        }
    };
    output.text(itoa::Buffer::new().format(length).as_bytes())
}

fn length_in_array<'v>(
    name: &str,
    reference: &Reference<'_>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<usize> {
    match host.scope().value_of(name) {
        Value::Indexed(_) | Value::Associative(_) => {}
        _ if host.scope().has(ShellOption::NoUnset) => return Err(unbound(&name)),
        Value::Scalar(_) => {}
        _ => return Ok(0),
    }
    let subject = resolve(reference, host)?;
    match (subject.content, subject.key) {
        (Content::Text(text), _) => count(&text, host),
        (Content::List(_, items), _) => Ok(items.len()),
        (_, Some(key)) => check_key(name, &host.scope().value_of(name), &key).map(|()| 0),
        (Content::Unset, None) => Ok(0),
    }
}

fn count<'v>(text: &[u8], host: &mut (impl Host<'v> + ?Sized)) -> Result<usize> {
    host.scope().budget().spend(Limit::Work, text.len())?;
    Ok(host.scope().settings().locale.encoding().count(text))
}

pub(crate) fn keys<'v, H: Host<'v> + ?Sized>(
    reference: &Reference<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let Content::List(join, items) = resolve(reference, output.host)?.content else {
        return Ok(Shape::Text);
    };
    output.scope().budget().spend(Limit::Work, items.len() * WORK_PER_NAME)?;
    output.list(join, ListKind::Keys, items.keys(), copy)
}

pub(crate) fn names<'v, H: Host<'v> + ?Sized>(
    reference: &Reference<'_>,
    join: Join,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let prefix = reference.name.to_string();
    let scope = output.scope();
    let mut names = scope.names();
    scope.budget().spend(Limit::Work, names.len() * WORK_PER_NAME)?;
    names.retain(|name| {
        name.starts_with(&prefix) && scope.get(name).is_some_and(|found| found.value.is_set())
    });
    output.list(join, ListKind::Names, names, copy)
}
