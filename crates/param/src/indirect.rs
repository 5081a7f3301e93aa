//! `${!x}`: the parameter that a value names.

use std::borrow::Cow;

use shword_word::ast::{Name, Operator, Reference};
use shword_word::{
    Attribute, Error, ErrorKind, Host, Limit, Result, Scope, Target, Value, Variable,
};

use crate::listing::WORK_PER_NAME;
use crate::resolve::{invalid_name, resolve, resolve_value};
use crate::subject::{Content, Route, Subject};

/// What `${!reference}` names.
pub(crate) fn indirect<'r, 'v>(
    reference: &'r Reference<'_>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Subject<'r, 'v>> {
    if let Name::Variable(name) = &reference.name {
        let is_nameref = |variable: Variable<'_>| variable.attributes.has(Attribute::Nameref);
        if reference.subscript.is_none() && host.scope().get(name).is_some_and(is_nameref) {
            return nameref_target(name, host.scope()).ok_or_else(|| no_name_in(reference));
        }
        if !matches!(host.scope().follow(name), Target::Variable(_, Some(_))) {
            return Err(no_name_in(reference));
        }
    }
    let text = match resolve(reference, host)?.content {
        Content::Text(text) => text,
        Content::List(_, items) if items.len() > 0 => {
            host.scope().budget().spend(Limit::Work, items.len() * WORK_PER_NAME)?;
            let between = host.scope().ifs().first().copied().unwrap_or(b' ');
            Cow::Owned(items.iter().collect::<Vec<_>>().join(&between))
        }
        _ => {
            return Ok(Subject::new(
                Name::Variable(format!("!{reference}").into()),
                Content::Unset,
            ));
        }
    };
    host.scope().budget().spend(Limit::Work, text.len())?;
    match host.parse_reference(&text)? {
        Some(target) => resolve_value(&target, Route::Indirect, host),
        None => Err(invalid_name(&text)),
    }
}

/// What an operator such as `#` works on in `${!reference#…}`. Bash looks the name up a second
/// time, and then follows a nameref to an array: with `a=(x y)` and `declare -n r=a`, `${!r}` is
/// `a`, but `${!r#z}` is `x`.
pub(crate) fn indirect_for_editing<'r, 'v>(
    reference: &'r Reference<'_>,
    operator: &Operator<'_>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Subject<'r, 'v>> {
    let subject = indirect(reference, host)?;
    let nameref = match (&reference.name, &reference.subscript) {
        (Name::Variable(name), None) => host.scope().get(name),
        _ => None,
    };
    let Some(nameref) = nameref.filter(|found| found.attributes.has(Attribute::Nameref)) else {
        let has_subscript = subject.key.is_some() && subject.route == Route::Indirect
            || reference.subscript.is_some();
        let describes =
            matches!(operator, Operator::Transform(it) if matches!(**it, [b'a' | b'A']));
        let looks_again = has_subscript && (describes || !subject.content.is_unset());
        return if looks_again { indirect(reference, host) } else { Ok(subject) };
    };
    let text = nameref.value.into_text().unwrap_or_default();
    let Some(target) = host.parse_reference(&text)? else { return Ok(subject) };
    let value = host.scope().value_of(&target.name.to_string());
    if target.subscript.is_some() || matches!(value, Value::Indexed(_) | Value::Associative(_)) {
        return resolve_value(&target, Route::Indirect, host);
    }
    Ok(subject)
}

/// For a nameref, `${!x}` is the name that it leads to.
fn nameref_target<'r, 'v>(name: &str, scope: &mut Scope<'v>) -> Option<Subject<'r, 'v>> {
    let text = match scope.follow(name) {
        Target::Variable(_, Some(last)) if last.attributes.has(Attribute::Nameref) => return None,
        Target::Variable(target, _) => target.into_owned().into_bytes(),
        Target::Element(text) => text,
        Target::Circle => return None,
    };
    let name = Name::Variable(Cow::Owned(String::from_utf8_lossy(&text).into_owned()));
    Some(Subject::new(name, Content::Text(Cow::Owned(text))))
}

#[cold]
fn no_name_in(reference: &Reference<'_>) -> Error {
    let message = format!("{reference} is not set, so ${{!{reference}}} has no name to look up");
    Error::new(ErrorKind::Parameter, message).with_help("set it to the name of a variable")
}
