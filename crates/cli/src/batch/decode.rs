//! From JSON to the types of a request, with messages that say where and what.

use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Map, Value as Json};
use shword::{Attribute, Value, Variable, VariableMap, is_name};

/// A value, or the message of a `request` error.
pub(super) type Decoded<T> = Result<T, String>;

/// Says under which key an error was found.
pub(super) fn within(key: &str) -> impl Fn(String) -> String {
    move |message| format!("in `{key}`: {message}")
}

/// The message for a `name` that is none of `known`.
pub(super) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    format!("unknown {what} `{name}`; expected one of: {}", Vec::from_iter(known).join(", "))
}

fn expected(what: &str, found: &Json) -> String {
    let found = match found {
        Json::Null => "null",
        Json::Bool(_) => "a boolean",
        Json::Number(_) => "a number",
        Json::String(_) => "a string",
        Json::Array(_) => "an array",
        Json::Object(_) => "an object",
    };
    format!("expected {what}, found {found}")
}

pub(super) fn boolean(json: Json) -> Decoded<bool> {
    json.as_bool().ok_or_else(|| expected("true or false", &json))
}

pub(super) fn string(json: Json) -> Decoded<String> {
    match json {
        Json::String(string) => Ok(string),
        other => Err(expected("a string", &other)),
    }
}

pub(super) fn object(json: Json) -> Decoded<Map<String, Json>> {
    match json {
        Json::Object(members) => Ok(members),
        other => Err(expected("an object", &other)),
    }
}

pub(super) fn text(json: Json) -> Decoded<Vec<u8>> {
    match json {
        Json::String(string) => Ok(string.into_bytes()),
        Json::Object(mut members) if members.len() == 1 && members.contains_key("base64") => {
            let encoded = string(members["base64"].take()).map_err(within("base64"))?;
            BASE64_STANDARD.decode(encoded).map_err(|cause| format!("bad base64: {cause}"))
        }
        other => Err(expected(r#"a string or {"base64":"…"}"#, &other)),
    }
}

pub(super) fn texts(json: Json) -> Decoded<Vec<Vec<u8>>> {
    match json {
        Json::Array(items) => items.into_iter().map(text).collect(),
        other => Err(expected("an array", &other)),
    }
}

pub(super) fn variables(json: Json) -> Decoded<VariableMap> {
    let mut variables = VariableMap::new();
    for (name, json) in object(json)? {
        if !is_name(name.as_bytes()) {
            return Err(format!("`{name}` cannot be the name of a variable"));
        }
        let variable = variable(json).map_err(within(&name))?;
        variables.insert(name, variable);
    }
    Ok(variables)
}

fn variable(json: Json) -> Decoded<Variable<'static>> {
    let mut members = match json {
        Json::Object(members) if !members.contains_key("base64") => members,
        plain => return value("", plain).map(Variable::new),
    };
    let (letters, contents) = (members.remove("attrs"), members.remove("value"));
    if let Some(key) = members.keys().next() {
        return Err(unknown("key", key, ["attrs", "value"]));
    }
    let letters = string(letters.ok_or("`attrs` is missing")?).map_err(within("attrs"))?;
    let contents =
        value(&letters, contents.ok_or("`value` is missing")?).map_err(within("value"))?;
    let mut attributes = letters.chars().filter(|letter| !matches!(letter, 'a' | 'A'));
    attributes.try_fold(Variable::new(contents), |variable, letter| {
        let attribute = Attribute::from_letter(letter);
        let unknown = || unknown("attribute", &letter.to_string(), "a A n i l u r x".split(' '));
        Ok(variable.with(attribute.ok_or_else(unknown)?))
    })
}

fn value(letters: &str, json: Json) -> Decoded<Value<'static>> {
    Ok(match (letters.contains('a'), letters.contains('A'), json) {
        (true, true, _) => return Err("an array cannot be both `a` and `A`".into()),
        (true, _, Json::Null) => Value::UnsetIndexed,
        (_, true, Json::Null) => Value::UnsetAssociative,
        (_, _, Json::Null) => Value::Unset,
        (true, _, json) => Value::Indexed(Arc::new(elements(json, index)?)),
        (_, true, json) => Value::Associative(Arc::new(elements(json, |key| Ok(key.to_owned()))?)),
        (_, _, json) => Value::Scalar(text(json)?.into()),
    })
}

fn elements<K, Array: FromIterator<(K, Vec<u8>)>>(
    json: Json,
    parse_key: impl Fn(&str) -> Decoded<K>,
) -> Decoded<Array> {
    let members = object(json)?.into_iter();
    members.map(|(key, json)| Ok((parse_key(&key)?, text(json).map_err(within(&key))?))).collect()
}

fn index(key: &str) -> Decoded<i64> {
    let index = key.parse().ok().filter(|&index| index >= 0);
    index.ok_or_else(|| format!("the index `{key}` is not a whole number from 0 up"))
}
