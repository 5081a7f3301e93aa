//! Assignment, with what namerefs and attributes do to it.

use std::sync::Arc;

use shword_word::ast::{Case, Name};
use shword_word::{
    Attribute, Attributes, Error, ErrorKind, Host, Key, Limit, Result, Target, Value, Variable,
    is_name,
};

use crate::case::change_all;
use crate::resolve::{check_key, invalid_name, through_nameref};
use crate::subject::{Content, Route, Subject};

/// Beyond its text, an assignment takes about this many bytes, and this much work.
const COST_PER_ASSIGNMENT: usize = 100;

/// Assigns `text` to the variable `name`, or to its element `key`, and returns what was stored.
///
/// Namerefs are followed, a read-only variable is an error, and the attributes `i`, `l` and `u`
/// change the text. It also fails on a bad name or subscript, a circle of namerefs, or a limit.
pub fn assign<'v>(
    name: &str,
    key: Option<&Key>,
    text: Vec<u8>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Vec<u8>> {
    match (host.scope().follow(name), key) {
        (Target::Variable(name, variable), _) if is_name(name.as_bytes()) => {
            store(&name, variable.unwrap_or(Variable::new(Value::Unset)), key, text, host)
        }
        (Target::Variable(name, _), _) => Err(invalid_name(name.as_bytes())),
        (Target::Element(target), None) => assign_to(&through_nameref(&target, host)?, text, host),
        (Target::Element(target), Some(_)) => Err(invalid_name(&target)),
        (Target::Circle, _) => {
            Err(Error::new(ErrorKind::Parameter, format!("the nameref {name} leads in a circle"))
                .with_help("make it name a variable that is not a nameref"))
        }
    }
}

/// Assigns `text` to what an expansion names.
pub(crate) fn assign_to<'v>(
    subject: &Subject<'_, 'v>,
    text: Vec<u8>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Vec<u8>> {
    let refusal = || {
        Error::new(ErrorKind::Parameter, format!("${{{subject}}} cannot be assigned to"))
            .with_help("write :- for a default that is not assigned")
    };
    let Name::Variable(name) = &subject.name else { return Err(refusal()) };
    let key = match &subject.content {
        Content::List(..) if subject.route == Route::Indirect => return Err(refusal()),
        _ if subject.route == Route::Indirect && subject.key.is_some() => return Err(refusal()),
        Content::List(join, _) if host.scope().value_of(name).is_associative() => {
            Some(Key::Text(join.to_string().into_bytes()))
        }
        Content::List(..) => return Err(refusal()),
        _ => subject.key.clone(),
    };
    assign(name, key.as_ref(), text, host)
}

fn store<'v>(
    name: &str,
    old: Variable<'v>,
    key: Option<&Key>,
    text: Vec<u8>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Vec<u8>> {
    let attributes = old.attributes;
    if attributes.has(Attribute::ReadOnly) {
        return Err(Error::new(ErrorKind::ReadOnly, format!("{name} is read-only"))
            .with_help("assign to another variable"));
    }
    let key = key.map(|key| absolute_key(name, &old.value, key)).transpose()?;
    // While this copy lives, changing the array would copy all of it.
    drop(old);
    let text = with_attributes(attributes, text, host)?;
    let scope = host.scope();
    scope.budget().spend(Limit::Work, COST_PER_ASSIGNMENT + text.len())?;
    let key_len = if let Some(Key::Text(key)) = &key { key.len() } else { 0 };
    let work = work_to_unshare(&scope.get_mut(name).value);
    scope.budget().spend(Limit::Work, work)?;
    let variable = scope.get_mut(name);
    let is_new = key.as_ref().is_some_and(|key| variable.value.element(key).is_none());
    match key {
        Some(key) => variable.value.set_element(key, text.clone()),
        None => variable.value.set_text(text.clone()),
    }
    if is_new {
        scope.budget().spend(Limit::Bytes, COST_PER_ASSIGNMENT + key_len)?;
    }
    Ok(text)
}

/// An array is copied before it changes if the caller, or an expansion in progress, still has it.
fn work_to_unshare(value: &Value<'_>) -> usize {
    let work = |bytes: usize| 3 * COST_PER_ASSIGNMENT + 4 * bytes;
    match value {
        Value::Indexed(array) if Arc::strong_count(array) > 1 => {
            array.values().map(|text| work(text.len())).sum()
        }
        Value::Associative(array) if Arc::strong_count(array) > 1 => {
            array.iter_inserted().map(|(key, text)| work(key.len()) + work(text.len())).sum()
        }
        _ => 0,
    }
}

fn absolute_key(name: &str, value: &Value<'_>, key: &Key) -> Result<Key> {
    // After `x=a`, `x[-1]=b` makes an array and replaces its element 0.
    if matches!((value, key), (Value::Scalar(_), Key::Index(-1))) {
        return Ok(Key::Index(0));
    }
    check_key(name, value, key)?;
    Ok(match *key {
        Key::Index(index) => Key::Index(value.absolute_index(index).unwrap_or(index)),
        Key::Text(_) => key.clone(),
    })
}

fn with_attributes<'v>(
    attributes: Attributes,
    text: Vec<u8>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Vec<u8>> {
    if attributes.has(Attribute::Nameref) {
        return match host.parse_reference(&text)? {
            Some(reference) if matches!(reference.name, Name::Variable(_)) => Ok(text),
            _ => Err(invalid_name(&text)),
        };
    }
    if attributes.has(Attribute::Integer) {
        return Ok(host.evaluate_value(&text)?.to_string().into_bytes());
    }
    let case = match (attributes.has(Attribute::Uppercase), attributes.has(Attribute::Lowercase)) {
        (true, _) => Case::Upper,
        (_, true) => Case::Lower,
        _ => return Ok(text),
    };
    let mut changed = Vec::new();
    change_all(case, &text, host.scope(), &mut changed)?;
    Ok(changed)
}
