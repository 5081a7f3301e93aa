//! `${x@Q}` and the other letters.

use shword_quote::{decode_ansi_c, double_quote, quote_in, quote_key};
use shword_word::ast::{Case, Join, Name, Reach};
use shword_word::{
    Attribute, Error, ErrorKind, Host, Limit, Locale, Origin, Purpose, Quoting, Result, Scope,
    Shape, ShellOption, Value, Variable,
};

use crate::case;
use crate::output::{ListKind, Output, copy};
use crate::subject::{Content, Items, Route, Subject};

/// The work of quoting or decoding one byte.
const WORK_PER_BYTE: usize = 15;

pub(crate) fn expand<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    letter: &[u8],
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let content = &subject.content;
    let array = match content {
        Content::List(join, items @ Items::Elements(value)) if is_array(value) => {
            Some((*join, items))
        }
        _ => None,
    };
    let needs_value = !matches!(letter, b"a" | b"A") || !is_whole_array(subject, output.scope());
    if needs_value && subject.is_unbound(output.mode) && output.scope().has(ShellOption::NoUnset) {
        return Err(subject.unbound());
    }
    match (letter, array) {
        (b"a", _) => attributes(subject, output),
        (b"A", _) => declaration(subject, output),
        ([b'a' | b'A', ..], _) => Err(unknown_letter(letter)),
        _ if content.is_unset() => Ok(output.shape_of(content)),
        (b"K", Some((join, items))) => {
            let pairs = pairs(items, PairStyle::Words, output.scope())?;
            output.list(join, ListKind::Transform, [pairs], copy)
        }
        (b"k", Some((join, items))) => {
            let keys = items.keys();
            let words = keys.iter().zip(items.iter()).flat_map(|(key, text)| [&key[..], text]);
            output.list(join, ListKind::Transform, words, copy)
        }
        (b"P", None) if one_text(content).is_some() => {
            let text = output.host.expand_prompt(one_text(content).unwrap_or_default())?;
            output.text(&text).map(|_| output.shape_of(content))
        }
        (&[letter], _) if b"UuLQEPKk".contains(&letter) => {
            let render = |text: &[u8], host: &mut H, buffer: &mut Vec<u8>| {
                transform_text(letter, text, host, buffer)
            };
            output.each(content, list_kind(subject), render)
        }
        _ => Err(unknown_letter(letter)),
    }
}

fn list_kind(subject: &Subject<'_, '_>) -> ListKind {
    if subject.is_indirect_args() { ListKind::IndirectArgs } else { ListKind::Transform }
}

fn one_text<'c>(content: &'c Content<'_>) -> Option<&'c [u8]> {
    match content {
        Content::Text(text) | Content::List(_, Items::Elements(Value::Scalar(text))) => Some(text),
        _ => None,
    }
}

fn is_array(value: &Value<'_>) -> bool {
    value.is_indexed() || value.is_associative()
}

/// Whether `subject` is the bare name of an array that has elements, if not element 0.
fn is_whole_array<'v>(subject: &Subject<'_, 'v>, scope: &Scope<'v>) -> bool {
    subject.key.is_none()
        && variable(subject, scope).is_some_and(|(_, found)| Items::Elements(found.value).len() > 0)
}

fn transform_text<'v>(
    letter: u8,
    text: &[u8],
    host: &mut (impl Host<'v> + ?Sized),
    buffer: &mut Vec<u8>,
) -> Result<()> {
    let scope = host.scope();
    match letter {
        b'U' => case::change_all(Case::Upper, text, scope, buffer),
        b'L' => case::change_all(Case::Lower, text, scope, buffer),
        b'u' => case::change(Case::Upper, Reach::First, None, text, scope, buffer),
        b'P' => copy(&host.expand_prompt(text)?, host, buffer),
        b'E' => {
            scope.budget().spend(Limit::Work, text.len() * WORK_PER_BYTE)?;
            copy(&decode_ansi_c(text, scope.settings().locale.encoding()), host, buffer)
        }
        _ => quoted(quote_in, text, scope, buffer),
    }
}

/// Appends `text` as `quote` writes it.
fn quoted(
    quote: fn(&Locale, &[u8], &mut Vec<u8>),
    text: &[u8],
    scope: &mut Scope<'_>,
    buffer: &mut Vec<u8>,
) -> Result<()> {
    scope.budget().spend(Limit::Work, (text.len() + 8) * WORK_PER_BYTE)?;
    let start = buffer.len();
    quote(&scope.settings().locale, text, buffer);
    scope.budget().spend(Limit::Bytes, buffer.len() - start)
}

/// The variable that `subject` is, or is a part of.
fn variable<'s, 'v>(
    subject: &'s Subject<'_, 'v>,
    scope: &Scope<'v>,
) -> Option<(&'s str, Variable<'v>)> {
    let (Name::Variable(name), Route::Direct | Route::Indirect) = (&subject.name, subject.route)
    else {
        return None;
    };
    let variable = scope.get(name).filter(|found| !found.attributes.has(Attribute::Nameref))?;
    // After `declare -i n; r=n`, `${n@a}` is `i`, but `${!r@a}` is empty, since `n` has no value.
    let has_subscript = subject.key.is_some() || matches!(subject.content, Content::List(..));
    let is_found = subject.route == Route::Direct || has_subscript || variable.value.is_set();
    is_found.then_some((name, variable))
}

/// `@a`: the letters of `declare`, once for each item.
fn attributes<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let letters = variable(subject, output.scope()).map(|(_, found)| found.letters());
    let letters = letters.unwrap_or_default();
    match &subject.content {
        Content::List(
            join,
            items @ (Items::Args(_) | Items::Elements(Value::Indexed(_) | Value::Associative(_))),
        ) => {
            output.list(*join, list_kind(subject), std::iter::repeat_n(letters, items.len()), copy)
        }
        content => output.text(letters.as_bytes()).map(|_| output.shape_of(content)),
    }
}

/// `@A`: a command that would set the parameter again.
fn declaration<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let content = &subject.content;
    if let Content::List(join, items @ Items::Args([_, ..])) = content {
        command_words(Some(*join), &["set", "--"], output);
        let render = |text: &[u8], host: &mut H, buffer: &mut Vec<u8>| {
            quoted(quote_in, text, host.scope(), buffer)
        };
        return output.list(*join, list_kind(subject), items.iter(), render);
    }
    let Some((name, variable)) = variable(subject, output.scope()) else {
        return Ok(output.shape_of(content));
    };
    let letters = variable.letters();
    let mut assignment = name.as_bytes().to_vec();
    let mut join = None;
    match content {
        Content::Text(text) | Content::List(_, Items::Elements(Value::Scalar(text))) => {
            assignment.push(b'=');
            quoted(quote_in, text, output.scope(), &mut assignment)?;
        }
        Content::List(list_join, items) if is_array(&variable.value) => {
            join = Some(*list_join);
            if variable.value.is_set() {
                let pairs = pairs(items, PairStyle::Assignments, output.scope())?;
                assignment.extend([b"=(", &pairs[..], b")"].concat());
            }
        }
        _ if letters.is_empty() => return Ok(output.shape_of(content)),
        _ => {}
    }
    if !letters.is_empty() {
        command_words(join, &["declare", &format!("-{letters}")], output);
    }
    output.text(&assignment).map(|_| output.shape_of(content))
}

/// Writes `words` with a space after each. Bash does not quote those spaces, so `"${a[@]@A}"` is
/// the three fields `declare`, `-a` and `a=(…)`.
fn command_words<'v, H: Host<'v> + ?Sized>(
    join: Option<Join>,
    words: &[&str],
    output: &mut Output<'_, H>,
) {
    let ifs = output.scope().ifs();
    let origin = output.mode.result_origin();
    let splits = match (output.mode.quoting, output.mode.purpose) {
        (Quoting::Double, _) => join == Some(Join::At) && (ifs.is_empty() || ifs.contains(&b' ')),
        (Quoting::Unquoted, Purpose::Fields | Purpose::Operand) => join.is_some() && ifs.is_empty(),
        _ => false,
    };
    let is_bare = join.is_some() && output.mode.purpose == Purpose::BesideList;
    let gap = match (splits, is_bare) {
        (true, _) => Origin::Break,
        (_, true) => Origin::Expanded,
        _ => origin,
    };
    for word in words {
        output.text.push(word.as_bytes(), origin);
        output.text.push(b" ", gap);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PairStyle {
    /// `key "value"`.
    Words,
    /// `[key]="value"`.
    Assignments,
}

/// The keys and values of an array, quoted for reuse.
fn pairs(items: &Items<'_>, style: PairStyle, scope: &mut Scope<'_>) -> Result<Vec<u8>> {
    let (before, after) = if style == PairStyle::Words { ("", " ") } else { ("[", "]=") };
    let mut pairs = Vec::new();
    for (key, text) in items.keys().iter().zip(items.iter()) {
        pairs.extend_from_slice(before.as_bytes());
        quoted(quote_key, key, scope, &mut pairs)?;
        pairs.extend_from_slice(after.as_bytes());
        quoted(double_quote, text, scope, &mut pairs)?;
        pairs.push(b' ');
    }
    // Only an associative array keeps the last space: `${m[@]@K}` is `k "v" `.
    if !matches!(items, Items::Elements(Value::Associative(_))) {
        pairs.pop();
    }
    Ok(pairs)
}

#[cold]
fn unknown_letter(letter: &[u8]) -> Error {
    let shown = String::from_utf8_lossy(&letter[..letter.len().min(20)]);
    Error::new(ErrorKind::Syntax, format!("bad substitution: there is no operator @{shown}"))
        .with_help("follow the @ with one of U u L Q E P A K k a")
}
