//! `${x:offset:length}`, on text, arrays and arguments.

use std::ops::Range;

use shword_word::ast::{Join, Word};
use shword_word::{Encoding, Error, ErrorKind, Host, Limit, Result, Shape, Value};

use crate::output::{ListKind, Output, copy};
use crate::subject::{Content, Items, Subject};

pub(crate) fn expand<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    offset: &Word<'_>,
    length: Option<&Word<'_>>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let content = &subject.content;
    match content {
        Content::Text(text) | Content::List(_, Items::Elements(Value::Scalar(text))) => {
            let offset = output.host.evaluate(offset)?;
            substring(text, offset, length, output)?;
            Ok(output.shape_of(content))
        }
        Content::List(join, items) if matches!(items, Items::Args(_)) || items.len() > 0 => {
            let offset = output.host.evaluate(offset)?;
            let kind =
                if subject.is_indirect_args() { ListKind::IndirectArgs } else { ListKind::Slice };
            sublist(*join, kind, items, offset, length, output).map(|_| output.shape_of(content))
        }
        _ => Ok(output.shape_of(content)),
    }
}

/// Where `offset` is if negative ones count back from `end`, provided that it is at most `last`.
fn position(offset: i64, end: i128, last: i128) -> Option<i64> {
    let position = i128::from(offset) + if offset < 0 { end } else { 0 };
    i64::try_from(position).ok().filter(|_| (0..=last).contains(&position))
}

fn substring<'v, H: Host<'v> + ?Sized>(
    text: &[u8],
    offset: i64,
    length: Option<&Word<'_>>,
    output: &mut Output<'_, H>,
) -> Result<()> {
    let encoding = output.scope().settings().locale.encoding();
    output.scope().budget().spend(Limit::Work, text.len() / 8)?;
    let count = encoding.count(text) as i64;
    let Some(start) = position(offset, count.into(), count.into()) else { return Ok(()) };
    let end = match length.map(|length| output.host.evaluate(length)).transpose()? {
        None => count,
        Some(length @ 0..) => start.saturating_add(length).min(count),
        Some(length) if count + length >= start => count + length,
        Some(length) => return Err(ends_before_start(length)),
    };
    let mut range = start as usize..end as usize;
    if count as usize != text.len() {
        output.scope().budget().spend(Limit::Work, text.len() * 4)?;
        range = byte_range(text, range, encoding);
    }
    output.keep_empty_field();
    output.text(&text[range]).map(drop)
}

/// Where those of `characters` that `text` has are in it.
pub(crate) fn byte_range(
    text: &[u8],
    characters: Range<usize>,
    encoding: Encoding,
) -> Range<usize> {
    let bytes_in = |text, count| encoding.chars(text).take(count).map(<[u8]>::len).sum::<usize>();
    let start = bytes_in(text, characters.start);
    start..start + bytes_in(&text[start..], characters.len())
}

fn sublist<'v, H: Host<'v> + ?Sized>(
    join: Join,
    kind: ListKind,
    items: &Items<'v>,
    offset: i64,
    length: Option<&Word<'_>>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let highest = match items {
        Items::Elements(Value::Indexed(array)) => array.keys().last().map_or(0, |&i| i.into()),
        _ => items.len() as i128,
    };
    let last = highest + i128::from(matches!(items, Items::Args(_)));
    let Some(start) = position(offset, highest + 1, last) else {
        return Ok(output.list_shape(join));
    };
    let count = match length.map(|length| output.host.evaluate(length)).transpose()? {
        None => usize::MAX,
        // Of an associative array, even `${m[@]:1:0}` gives one element.
        Some(0) if matches!(items, Items::Elements(Value::Associative(_))) => 1,
        Some(length) => usize::try_from(length).map_err(|_| negative_count(length))?,
    };
    let shell_name = output.scope().settings().shell_name();
    let rest: Box<dyn Iterator<Item = &[u8]>> = match items {
        Items::Args(args) => match (start as usize).checked_sub(1) {
            Some(skipped) => Box::new(args[skipped..].iter().map(Vec::as_slice)),
            None => Box::new([shell_name].into_iter().chain(items.iter())),
        },
        Items::Elements(Value::Indexed(array)) => {
            Box::new(array.range(start..).map(|(_, text)| text.as_slice()))
        }
        // An associative array counts from 1.
        Items::Elements(_) => Box::new(items.iter().skip((start as usize).saturating_sub(1))),
    };
    output.list(join, kind, rest.take(count), copy)
}

#[cold]
fn ends_before_start(length: i64) -> Error {
    let message = format!("with a length of {length}, the substring ends before it starts");
    Error::new(ErrorKind::Parameter, message)
        .with_help("a negative length counts back from the end; use a smaller offset or length")
}

#[cold]
fn negative_count(length: i64) -> Error {
    Error::new(ErrorKind::Parameter, format!("a list cannot have a length of {length}"))
        .with_help("give the number of items to take")
}
