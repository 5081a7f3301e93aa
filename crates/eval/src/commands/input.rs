//! The builtins that bring in text: `read`, `mapfile`, `getopts` and `wait -p`.

use shword_split::Ifs;
use shword_syntax::script::AssignmentOperator;
use shword_word::{Encoding, Limit, Origin, TaggedText, is_name};

use super::{Flags, Otherwise, finish, skip, unmodelled};
use crate::advice;
use crate::field::Field;
use crate::reason::Reason;
use crate::run::{Call, Flow, Walk};
use crate::state::{Input, Kind, Status};
use crate::value::{Hole, Text};

/// The byte at which `-d` ends a line. `None` if it is not known, or is more than one byte.
fn delimiter(flags: &Flags<'_>) -> Option<u8> {
    let Some(given) = flags.value(b'd') else { return Some(b'\n') };
    Some(given.exact()?.first().copied().unwrap_or(0)).filter(u8::is_ascii)
}

/// Takes `count` of the bytes of the input. `count` sees all that is left, if that is known.
fn take(walk: &mut Walk<'_>, count: impl FnOnce(&[u8]) -> Option<usize>) -> Flow<Option<Vec<u8>>> {
    let state = walk.state();
    let Input::Text(text, start) = &mut state.streams.descriptors.input else { return Ok(None) };
    let Some(taken) = count(&text[*start..]).map(|count| text[*start..][..count].to_vec()) else {
        return Ok(None);
    };
    // Bash reads by characters, and has uses of its own for two control bytes.
    if state.streams.is_fragile
        || std::str::from_utf8(&taken).is_err()
        || taken.iter().any(|it| matches!(it, 0 | 1 | 0x7f))
    {
        return Ok(None);
    }
    *start += taken.len();
    state.changes += 1;
    walk.budget.spend(Limit::Bytes, taken.len())?;
    walk.budget.spend(Limit::Work, 10 * taken.len())?;
    Ok(Some(taken))
}

/// Passes over `call`, which reads input that is not known, and gives the hole for that.
fn take_unknown(walk: &mut Walk<'_>, call: &Call<'_>) -> Flow<Hole> {
    if let Input::Text(..) = walk.knowledge.state.streams.descriptors.input {
        let form = format!("this form of `{}`", call.name().text.known_bytes().escape_ascii());
        walk.unsupported(&form, call.span)?;
    }
    let printed = walk.knowledge.state.streams.printed.clone();
    skip(walk, call)?;
    walk.state().streams.printed = printed;
    walk.state().changes += 1;
    walk.take_unknown_input(call.span)?;
    Ok(Hole::new(Reason::Command, walk.place(call.span)))
}

pub(super) fn read(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    // Dash has no `REPLY`.
    walk.heed_dialect(flags.operands.is_empty(), call.span)?;
    let reply = [Field::one("REPLY", call.span)];
    let names = if flags.operands.is_empty() { &reply } else { flags.operands };
    let ifs = walk.separators(call.span).ok().filter(|ifs| ifs.is_ascii());
    let delimiter = delimiter(flags).filter(|_| ifs.is_some() && flags.has_only("adprs"));
    let line = take(walk, |input| {
        let len = memchr::memchr(delimiter?, input).map_or(input.len(), |end| end + 1);
        (flags.has_any("r") || !input[..len].contains(&b'\\')).then_some(len)
    })?;
    let Some(mut line) = line else {
        let hole = take_unknown(walk, call)?;
        return match flags.value(b'a') {
            Some(array) => store_array(walk, call, array, vec![Field::any(hole, call.span)]),
            None => {
                names.iter().try_for_each(|name| walk.store_by_name(name, Text::hole(hole.clone())))
            }
        };
    };
    let is_whole = line.last().copied() == delimiter;
    line.truncate(line.len() - usize::from(is_whole));
    // `REPLY` gets the line as it is.
    let ifs = ifs.filter(|_| !flags.operands.is_empty() || flags.has_any("a")).unwrap_or_default();
    match flags.value(b'a') {
        Some(array) => {
            let fields =
                split(&line, &ifs, usize::MAX).into_iter().map(|it| Field::one(it, call.span));
            store_array(walk, call, array, fields.collect())?;
        }
        None => {
            let mut fields = split(&line, &ifs, names.len()).into_iter();
            names.iter().try_for_each(|name| {
                walk.store_by_name(name, fields.next().unwrap_or_default().into())
            })?;
        }
    }
    finish(walk, Status::of(is_whole))
}

/// `line` in at `most` so many fields. If it has more, the last takes all the rest, with what
/// separates them: `IFS=. read a b <<<1.2.3` gives `b` the `2.3`.
fn split<'l>(line: &'l [u8], ifs: &[u8], most: usize) -> Vec<&'l [u8]> {
    let mut ranges = Vec::new();
    let text = TaggedText::with_run(line, Origin::Expanded);
    let Ok(()) = Ifs::with_encoding(ifs, Encoding::Bytes).for_each_field(&text, |range| {
        ranges.push(range);
        Ok::<(), std::convert::Infallible>(())
    });
    if ranges.len() > most {
        let is_blank = |it: &u8| matches!(it, b' ' | b'\t'..=b'\r') && ifs.contains(it);
        ranges.truncate(most);
        ranges[most - 1].end = line.iter().rposition(|it| !is_blank(it)).map_or(0, |last| last + 1);
    }
    ranges.into_iter().map(|range| &line[range]).collect()
}

pub(super) fn mapfile(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    let default = Field::one("MAPFILE", call.span);
    let (array, delimiter) = (flags.operands.first().unwrap_or(&default), delimiter(flags));
    let is_modelled = flags.has_only("dt") && flags.operands.len() < 2 && delimiter.is_some();
    let Some(text) = take(walk, |input| is_modelled.then_some(input.len()))? else {
        let hole = take_unknown(walk, call)?;
        return store_array(walk, call, array, vec![Field::any(hole, call.span)]);
    };
    let lines = text.split_inclusive(|&byte| Some(byte) == delimiter).map(|line| {
        let is_trimmed = flags.has_any("t") && line.last().copied() == delimiter;
        Field::one(&line[..line.len() - usize::from(is_trimmed)], call.span)
    });
    store_array(walk, call, array, lines.collect())?;
    finish(walk, Status::SUCCESS)
}

/// Makes `fields` the elements of the indexed array that `name` names.
fn store_array(walk: &mut Walk<'_>, call: &Call<'_>, name: &Field, fields: Vec<Field>) -> Flow {
    let Some(written) = name.exact() else { return unmodelled(walk, call, Otherwise::Assign) };
    let variable = String::from_utf8_lossy(written);
    if !is_name(written) {
        return Err(advice::bad_name(written).at(name.span).into());
    } else if walk.is_associative(&variable) {
        return Err(advice::syntax("this array has keys", "name an indexed one")
            .at(name.span)
            .into());
    }
    walk.store_list(
        &variable,
        AssignmentOperator::Set,
        fields.into_iter().map(Into::into).collect(),
        name.span,
    )
}

pub(super) fn getopts(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    let [Field { count: crate::field::Count::One, .. }, name, ..] = flags.operands else {
        return unmodelled(walk, call, Otherwise::Assign);
    };
    skip(walk, call)?;
    let hole = Hole::new(Reason::Command, walk.place(call.span));
    walk.store_text("OPTARG", Text::hole(hole.clone()), call.span)?;
    // It is unset after an option that takes no value.
    walk.knowledge.forget("OPTARG", hole.span, Kind::Text);
    walk.store_text("OPTIND", Text::of_number(Err(hole.clone())), call.span)?;
    walk.store_by_name(name, Text::hole(hole))
}

pub(super) fn wait(walk: &mut Walk<'_>, call: &Call<'_>, flags: &Flags<'_>) -> Flow {
    skip(walk, call)?;
    let hole = Hole::new(Reason::Command, walk.place(call.span));
    flags.value(b'p').map_or(Ok(()), |name| walk.store_by_name(name, Text::hole(hole)))
}
