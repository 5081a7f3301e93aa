//! `unset`.

use std::sync::Arc;

use shword_word::{Attribute, Key, Limit, Span, Value, name_len};

use super::{Flags, Otherwise, finish, unmodelled};
use crate::advice::{self, syntax};
use crate::field::{Field, all_known};
use crate::findings::Usage;
use crate::run::{Call, Dialect, Flow, Walk};
use crate::state::{Kind, Status, size_of_value};
use crate::value::Maybe;

pub(super) fn unset(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    if all_known(flags.operands).is_err() || flags.has_any("f") && flags.has_any("nv") {
        return unmodelled(walk, call, Otherwise::Assign);
    }
    for operand in flags.operands {
        let text = operand.exact().unwrap_or_default();
        if !flags.has_any("nv") {
            unset_function(walk, text, flags.has_any("f"));
        }
        if let Some((name, key)) =
            written_element(walk, call, operand).filter(|_| flags.has_only("v"))
        {
            unset_element(walk, &name, Some(Ok(key)), operand.span)?;
            continue;
        }
        match walk.reference(text)? {
            _ if flags.has_any("f") => {}
            None if flags.has_any("v") => {
                return Err(advice::bad_name(text).at(operand.span).into());
            }
            None => {}
            Some((_, Some(_))) if flags.has_any("n") => {
                return unmodelled(walk, call, Otherwise::Assign);
            }
            Some((name, _)) if flags.has_any("n") => {
                let is_nameref = walk.knowledge.has(&name, Attribute::Nameref);
                is_nameref.then(|| unset_variable(walk, &name, operand.span)).transpose()?;
            }
            Some((name, subscript)) => unset_reference(walk, &name, subscript, operand.span)?,
        }
    }
    finish(walk, Status::SUCCESS)
}

/// Removes the function `name` if it `is_asked_for`, or if there is no variable of that name.
fn unset_function(walk: &mut Walk<'_>, name: &[u8], is_asked_for: bool) {
    let mut meanings = walk.knowledge.function(name).to_vec();
    let is_variable =
        |it: shword_word::Variable<'_>| it.value != Value::Unset || !it.attributes.is_empty();
    match walk
        .knowledge
        .look_up(&String::from_utf8_lossy(name))
        .map(|it| it.is_some_and(is_variable))
    {
        _ if meanings == [None] => return,
        Ok(true) if !is_asked_for => return,
        // Dash never takes the name for a function's.
        is_variable
            if is_asked_for || is_variable.is_ok() && walk.nesting.dialect == Dialect::Bash =>
        {
            meanings.clear()
        }
        _ => meanings.retain(Option::is_some),
    }
    meanings.push(None);
    walk.knowledge.set_function(name, &meanings);
}

/// The associative array and the key of `operand`, if it is written as `name[…]` after a plain
/// `unset`. Only then does bash take the key as it is: with `k='$(id)'`, `unset m["$k"]` runs
/// nothing, and `unset "m[$k]"` runs `id`.
fn written_element(walk: &Walk<'_>, call: &Call<'_>, operand: &Field) -> Option<(String, Key)> {
    let written = |field: &Field| walk.source.text.get(field.span.range()).unwrap_or_default();
    let (word, text) = (written(operand), operand.exact()?);
    let name = std::str::from_utf8(&word[..name_len(word)]).ok()?;
    let key = text.strip_prefix(name.as_bytes())?.strip_prefix(b"[")?.strip_suffix(b"]")?;
    let before = walk.source.text.get(call.span.start..call.name().span.start).unwrap_or_default();
    let is_plain = written(call.name()) == b"unset"
        && (call.step == 0 || before.trim_ascii_end() == b"command");
    let is_element =
        word[name.len()..].starts_with(b"[") && word.ends_with(b"]") && !key.is_empty();
    (is_plain && is_element && walk.is_associative(name))
        .then(|| (walk.name_behind(name).into_owned(), Key::Text(key.to_vec())))
}

fn unset_reference(
    walk: &mut Walk<'_>,
    name: &str,
    subscript: Option<Vec<u8>>,
    span: Span,
) -> Flow {
    let Some((name, behind)) = walk.follow_nameref(name, span)? else { return Ok(()) };
    let Some(subscript) = subscript.or(behind) else { return unset_variable(walk, &name, span) };
    let is_all = matches!(&subscript[..], b"@" | b"*") && !walk.is_associative(&name);
    let key =
        if is_all { None } else { Some(walk.key_of_value(&name, &subscript.into(), span)?) };
    unset_element(walk, &name, key, span)
}

fn unset_variable(walk: &mut Walk<'_>, name: &str, span: Span) -> Flow {
    walk.mention(name, Usage::Assigned, span)?;
    walk.refuse_read_only(name)?;
    // In dash, a caller's local variable stays local.
    let state = &walk.knowledge.state;
    walk.heed_dialect(state.hider_of(name).is_some() && !state.is_local(name), span)?;
    if walk.knowledge.outline(name).1 < Kind::Anything {
        walk.knowledge.remove(name, walk.place(span));
    }
    Ok(())
}

/// Removes the element `key` of `name`, or with no key all of them.
fn unset_element(walk: &mut Walk<'_>, name: &str, key: Option<Maybe<Key>>, span: Span) -> Flow {
    walk.mention(name, Usage::Assigned, span)?;
    walk.refuse_read_only(name)?;
    walk.choose_value(name);
    let (value, key) = match (walk.knowledge.look_up(name), key.transpose()) {
        (Ok(variable), Ok(key)) => (variable.map_or(Value::Unset, |it| it.value), key),
        (_, key) => {
            // If it is text, `unset 'a[0]'` takes its attributes too.
            let is_plain = walk.knowledge.outline(name).0.is_empty() || walk.is_associative(name);
            let place = key.err().map_or(walk.place(span), |hole| hole.span);
            walk.knowledge.forget(name, place, if is_plain { Kind::Text } else { Kind::Anything });
            return Ok(());
        }
    };
    let key = match (&value, key) {
        (Value::Scalar(_), Some(Key::Index(0))) => return unset_variable(walk, name, span),
        (Value::Scalar(_), _) => {
            return Err(syntax(format!("{name} is not an array"), "leave out the subscript").into());
        }
        (value, _) if !value.is_set() => return Ok(()),
        (Value::Indexed(_), Some(Key::Index(index))) => {
            let too_far =
                || syntax("this counts back past the array's start", "use a smaller subscript");
            Some(Key::Index(value.absolute_index(index).ok_or_else(too_far)?))
        }
        (_, key) => key,
    };
    let work = if value.is_associative() { size_of_value(&value) } else { 0 };
    drop(value);
    walk.budget.spend(Limit::Work, work)?;
    walk.change_value(name, span, |value| match (value, key) {
        (Value::Indexed(array), Some(Key::Index(index))) => {
            drop(Arc::make_mut(array).remove(&index))
        }
        (Value::Indexed(array), _) => *array = Arc::default(),
        (Value::Associative(array), Some(Key::Text(key))) => {
            *array = Arc::new(array.iter_inserted().filter(|entry| entry.0 != key).collect());
        }
        _ => {}
    });
    Ok(())
}
