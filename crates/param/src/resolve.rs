//! From a name to a value: special parameters, namerefs and subscripts.

use std::borrow::Cow;

use shword_word::ast::{Name, Reference, Subscript};
use shword_word::{Error, ErrorKind, Host, Key, Result, Scope, ShellOption, Target, Value};

use crate::subject::{Content, Items, Route, Subject, unbound};

/// The value of the variable `name` or of its element `key`, as arithmetic reads it: through
/// namerefs.
///
/// It fails under `nounset` if the variable is unset, and if the subscript in a nameref does.
#[inline]
pub fn read<'v>(
    name: &str,
    key: Option<&Key>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Option<Cow<'v, [u8]>>> {
    let (is_set, text) = match (host.scope().follow(name), key) {
        (Target::Variable(_, Some(variable)), None) => {
            (variable.value.is_set(), variable.value.into_text())
        }
        (Target::Variable(_, Some(variable)), Some(key)) => {
            let is_set = variable.value.is_set() && *key != Key::Text(Vec::new());
            (is_set, element(name, &variable.value, key, host.scope()))
        }
        (Target::Element(text), None) => {
            let Subject { name, content, .. } = through_nameref(&text, host)?;
            let is_set = host.scope().value_of(&name.to_string()).is_set();
            (is_set, if let Content::Text(text) = content { Some(text) } else { None })
        }
        _ => (false, None),
    };
    if !is_set && host.scope().has(ShellOption::NoUnset) {
        return Err(unbound(&name));
    }
    Ok(text)
}

/// What `reference` names.
#[inline]
pub(crate) fn resolve<'r, 'v>(
    reference: &'r Reference<'_>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Subject<'r, 'v>> {
    let Name::Variable(name) = &reference.name else {
        return Ok(Subject::new(reference.name.clone(), special(&reference.name, host.scope())));
    };
    match (host.scope().follow(name), reference.subscript.as_deref()) {
        (Target::Variable(name, variable), None) => {
            let text = variable.and_then(|variable| variable.value.into_text());
            Ok(Subject::new(Name::Variable(name), Content::from_text(text)))
        }
        (Target::Variable(name, variable), Some(subscript)) => {
            subscripted(name, variable.map_or(Value::Unset, |v| v.value), subscript, host)
        }
        (Target::Element(text), None) => through_nameref(&text, host),
        (_, Some(subscript)) => subscripted(Cow::Borrowed(name), Value::Unset, subscript, host),
        (Target::Circle, None) => Ok(Subject::new(reference.name.clone(), Content::Unset)),
    }
}

fn subscripted<'r, 'v>(
    name: Cow<'r, str>,
    value: Value<'v>,
    subscript: &Subscript<'_>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Subject<'r, 'v>> {
    let key = match subscript {
        Subscript::All(join) => {
            let content = Content::List(*join, Items::Elements(value));
            return Ok(Subject::new(Name::Variable(name), content));
        }
        Subscript::Element { text, .. } if value.is_associative() => {
            Key::Text(host.expand_key(text)?)
        }
        Subscript::Element { index, .. } => {
            // The subscript may assign to the array, which a second owner would force to be copied.
            drop(value);
            Key::Index(host.evaluate(index)?)
        }
    };
    let text = element(&name, &host.scope().value_of(&name), &key, host.scope());
    Ok(Subject { key: Some(key), ..Subject::new(Name::Variable(name), Content::from_text(text)) })
}

fn element<'v>(
    name: &str,
    value: &Value<'_>,
    key: &Key,
    scope: &mut Scope<'v>,
) -> Option<Cow<'v, [u8]>> {
    if let Err(error) = check_key(name, value, key) {
        scope.warn(error.message());
        return None;
    }
    value.element(key).map(|text| Cow::Owned(text.to_vec()))
}

/// Refuses an empty key, `@` or `*` as an index, and an index that counts back past the start.
pub(crate) fn check_key(name: &str, value: &Value<'_>, key: &Key) -> Result<()> {
    let (problem, help) = match key {
        Key::Text(key) if key.is_empty() => ("an empty key".to_owned(), "a key needs a character"),
        Key::Text(key) if matches!(key[..], [b'@' | b'*']) && !value.is_associative() => {
            ("a whole list".to_owned(), "name one element")
        }
        &Key::Index(index) if value.absolute_index(index).is_none() => {
            (format!("the index {index}"), "a negative index cannot count back past the start")
        }
        _ => return Ok(()),
    };
    let message = format!("{problem} is a bad subscript for {name}");
    Err(Error::new(ErrorKind::Parameter, message).with_help(help))
}

/// The element or the elements that the value of a nameref names.
pub(crate) fn through_nameref<'r, 'v>(
    text: &[u8],
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Subject<'r, 'v>> {
    match host.parse_reference(text)? {
        Some(reference) if reference.subscript.is_some() => {
            resolve_value(&reference, Route::Nameref, host)
        }
        _ => {
            let name = Name::Variable(Cow::Owned(String::from_utf8_lossy(text).into_owned()));
            Ok(Subject::new(name, Content::Unset))
        }
    }
}

/// Like [`resolve`], for a reference that a value holds, and so may lead back to itself.
pub(crate) fn resolve_value<'r, 'v>(
    reference: &Reference<'_>,
    route: Route,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Subject<'r, 'v>> {
    host.scope().budget().enter()?;
    let subject = resolve(reference, host).map_err(Error::without_span);
    host.scope().budget().leave();
    let Subject { name, key, content, route: inner } = subject?;
    let route = if inner == Route::Nameref { inner } else { route };
    Ok(Subject { name: Reference { name, subscript: None }.into_owned().name, key, content, route })
}

#[cold]
pub(crate) fn invalid_name(text: &[u8]) -> Error {
    let shown = String::from_utf8_lossy(&text[..text.len().min(80)]);
    Error::new(ErrorKind::Parameter, format!("{shown:?} is not the name of a variable"))
        .with_help("a name has letters, digits and _, and may have a subscript, as in list[2]")
}

fn special<'v>(name: &Name<'_>, scope: &Scope<'v>) -> Content<'v> {
    let settings = scope.settings();
    match *name {
        Name::Positional(0) => Content::Text(Cow::Borrowed(settings.shell_name())),
        Name::Positional(number) => {
            Content::from_text(settings.args.get(number - 1).map(|arg| Cow::Borrowed(&arg[..])))
        }
        Name::Args(join) => Content::List(join, Items::Args(&settings.args)),
        Name::ArgCount => Content::from_number(settings.args.len()),
        Name::LastStatus => Content::from_number(scope.last_status()),
        // WebAssembly has no processes, and asking for the id of one panics.
        Name::ShellPid if cfg!(target_family = "wasm") => {
            Content::from_number(settings.shell_pid.unwrap_or(0))
        }
        Name::ShellPid => Content::from_number(settings.shell_pid.unwrap_or_else(std::process::id)),
        Name::BackgroundPid => settings.background_pid.map_or(Content::Unset, Content::from_number),
        Name::Flags => Content::Text(match &settings.flags {
            Some(flags) => Cow::Borrowed(flags.as_bytes()),
            None => Cow::Owned(flags_of_options(scope)),
        }),
        _ => Content::Unset,
    }
}

/// What `$-` is in a script with these options, where `h` is always on.
fn flags_of_options(scope: &Scope<'_>) -> Vec<u8> {
    let flag = |letter, option| scope.has(option).then_some(letter);
    let letters = [
        flag(b'f', ShellOption::NoGlob),
        Some(b'h'),
        flag(b'u', ShellOption::NoUnset),
        flag(b'B', ShellOption::BraceExpand),
    ];
    letters.into_iter().flatten().collect()
}
