//! The ways to make a case smaller.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use shword::{Attribute, Value, Variable};
use shword_cases::{Case, DEFAULT_IFS, Place};

/// Each lists candidates, the boldest first. The cheap passes come before the costly ones.
pub(super) const PASSES: &[fn(&Case) -> Vec<Case>] =
    &[fewer_constructs, less_state, shorter_text, simpler_values, any_cut];

/// What every step must lower, so that shrinking ends.
pub(super) fn size(case: &Case) -> (usize, usize, usize) {
    let line = case.to_line();
    (case.text.len(), line.len(), line.bytes().filter(|&byte| byte != b'a').count())
}

fn edit(case: &Case, change: impl FnOnce(&mut Case)) -> Case {
    let mut case = case.clone();
    change(&mut case);
    case
}

fn with_texts(case: &Case, texts: Vec<Vec<u8>>) -> Vec<Case> {
    texts.into_iter().map(|text| edit(case, |it| it.text = text)).collect()
}

fn splice(text: &[u8], range: Range<usize>, new: &[u8]) -> Vec<u8> {
    [&text[..range.start], new, &text[range.end..]].concat()
}

/// Keeps only a bracketed or quoted construct, drops it, or leaves its end in its place.
fn fewer_constructs(case: &Case) -> Vec<Case> {
    let text = &case.text;
    let mut texts = Vec::new();
    for Range { start, end } in constructs(text) {
        texts.push(text[start..end].to_vec());
        texts.extend([&b""[..], b"a"].map(|new| splice(text, start..end, new)));
        let operator = (start + 3..end - 1).find(|&at| b"-+=#%/".contains(&text[at]));
        for inner in [start + 1].into_iter().chain(operator.map(|at| at + 1)) {
            texts.push(splice(text, start..end, &text[inner..end - 1]));
        }
    }
    texts.sort_by_key(Vec::len);
    with_texts(case, texts)
}

/// A guess at the pairs of brackets and quotes, each with any `$` before it.
fn constructs(text: &[u8]) -> Vec<Range<usize>> {
    let mut open: Vec<usize> = Vec::new();
    let mut found = Vec::new();
    for (at, &byte) in text.iter().enumerate() {
        let innermost = open.last().map(|&start| [text[start], byte]);
        if let Some(b"{}" | b"()" | b"[]" | b"\"\"" | b"''" | b"``") = innermost.as_ref() {
            let start = open.pop().unwrap_or_default();
            found.push(start - usize::from(text[..start].ends_with(b"$"))..at + 1);
        } else if b"{([\"'`".contains(&byte) {
            open.push(at);
        }
    }
    found
}

fn shorter_text(case: &Case) -> Vec<Case> {
    with_texts(case, cuts(&case.text))
}

/// `text` less a half, a quarter and so on, down to each byte.
fn cuts(text: &[u8]) -> Vec<Vec<u8>> {
    let halve = |&width: &usize| (width > 1).then(|| width.div_ceil(2));
    let widths = std::iter::successors(Some(text.len().max(1)), halve);
    let cut = |start: usize, width| splice(text, start..text.len().min(start + width), b"");
    widths.flat_map(|width| (0..text.len()).step_by(width).map(move |at| cut(at, width))).collect()
}

/// Drops any run of a few bytes, or puts a plain letter in place of an odd character.
fn any_cut(case: &Case) -> Vec<Case> {
    let text = &case.text;
    let runs = |width| (width..=text.len()).map(move |end| end - width..end);
    let widest = if text.len() > 40 { 3 } else { 7 };
    let mut texts: Vec<_> =
        (2..=widest).rev().flat_map(runs).map(|it| splice(text, it, b"")).collect();
    let odd = (1..=3).rev().flat_map(runs).filter(|run| !text[run.start].is_ascii_alphabetic());
    texts.extend(odd.map(|run| splice(text, run, b"a")));
    with_texts(case, texts)
}

fn less_state(case: &Case) -> Vec<Case> {
    let plain = Case::default();
    let mut cases = vec![
        edit(case, |it| it.variables.retain(|name, _| name == "IFS" || mentions(case, name))),
        edit(case, |it| it.options = plain.options),
        edit(case, |it| it.args.clear()),
        edit(case, |it| it.files.clear()),
        edit(case, |it| it.directory_stack.clear()),
        edit(case, |it| it.locale = plain.locale),
        edit(case, |it| it.place = Place::Words),
        edit(case, |it| drop(it.variables.insert("IFS".into(), DEFAULT_IFS.into()))),
    ];
    let names = case.variables.keys().filter(|name| *name != "IFS");
    cases.extend(names.map(|name| edit(case, |it| drop(it.variables.remove(name)))));
    cases.extend(case.changed_options().map(|option| edit(case, |it| it.toggle(option))));
    cases.extend((0..case.args.len()).map(|at| edit(case, |it| drop(it.args.remove(at)))));
    cases.extend((0..case.files.len()).map(|at| edit(case, |it| drop(it.files.remove(at)))));
    cases
}

fn mentions(case: &Case, name: &str) -> bool {
    case.text.windows(name.len()).any(|window| window == name.as_bytes())
}

fn simpler_values(case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    for (name, variable) in &case.variables {
        let set = |new| edit(case, |it| drop(it.variables.insert(name.clone(), new)));
        cases.extend(simpler_variables(variable).into_iter().map(set));
    }
    for (at, arg) in case.args.iter().enumerate() {
        cases.extend(simpler(arg).map(|new| edit(case, |it| it.args[at] = new)));
    }
    if let Place::Pattern(subject) = &case.place {
        cases.extend(simpler(subject).map(|new| edit(case, |it| it.place = Place::Pattern(new))));
    }
    cases
}

fn simpler(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    [b"a".to_vec()].into_iter().chain(cuts(text))
}

fn simpler_variables(variable: &Variable<'static>) -> Vec<Variable<'static>> {
    let scalar = |text: Vec<u8>| Value::Scalar(Cow::Owned(text));
    let mut values = vec![scalar(b"a".to_vec())];
    match &variable.value {
        Value::Scalar(text) => values.extend(cuts(text).into_iter().map(scalar)),
        Value::Indexed(array) => {
            let entries: Vec<_> = array.iter().map(|(&key, text)| (key, text.clone())).collect();
            values.push(Variable::indexed(array.values().cloned()).value);
            for list in simpler_entries(&entries) {
                values.push(Variable::indexed(list.iter().map(|(_, text)| text.clone())).value);
                values.push(Value::Indexed(Arc::new(list.into_iter().collect())));
            }
        }
        Value::Associative(array) => {
            let entries: Vec<_> = array.iter_inserted().map(|(k, v)| (k, v.to_vec())).collect();
            let lists = simpler_entries(&entries).into_iter();
            values.extend(lists.map(|list| Variable::associative(list).value));
        }
        _ => {}
    }
    let with = |value, attributes| {
        let mut variable = Variable::new(value);
        variable.attributes = attributes;
        variable
    };
    let attributes = variable.attributes;
    let fewer =
        Attribute::ALL.iter().map(|&it| with(variable.value.clone(), attributes.without(it)));
    fewer.chain(values.into_iter().map(|value| with(value, attributes))).collect()
}

fn simpler_entries<K: Clone>(entries: &[(K, Vec<u8>)]) -> Vec<Vec<(K, Vec<u8>)>> {
    let without = |at: usize| [&entries[..at], &entries[at + 1..]].concat();
    let mut lists: Vec<_> = (0..entries.len()).map(without).collect();
    for (at, (key, text)) in entries.iter().enumerate() {
        let with = |new| [&entries[..at], &[(key.clone(), new)], &entries[at + 1..]].concat();
        lists.extend(simpler(text).map(with));
    }
    lists
}
