//! `${x-word}`, `${x=word}`, `${x?word}` and `${x+word}`.

use shword_word::ast::{Condition, Missing, Word};
use shword_word::{
    Error, ErrorKind, Host, Mode, Origin, Purpose, Quoting, Result, Shape, TaggedText,
};

use crate::assign::assign_to;
use crate::output::{Maker, Output, separator};
use crate::subject::{Content, Route, Subject};

#[inline]
pub(crate) fn expand<'v, H: Host<'v> + ?Sized>(
    subject: Subject<'_, 'v>,
    condition: Condition,
    missing: Missing,
    word: &Word<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let content = &subject.content;
    let is_missing =
        content.is_unset() || missing == Missing::UnsetOrEmpty && is_empty(&subject, output);
    match (condition, is_missing) {
        (Condition::Default, true) | (Condition::Alternative, false) => operand(word, output),
        (Condition::Assign, true) => assign_default(&subject, word, output),
        (Condition::Require, true) => Err(required(&subject, word, output.host)?),
        _ => output.plain(content),
    }
}

/// A list is empty if its items would join to nothing. Where it is not split, one that a value
/// named never is.
#[inline]
fn is_empty<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, '_>,
    output: &mut Output<'_, H>,
) -> bool {
    let is_whole = output.mode.is_quoted() || output.mode.purpose == Purpose::Assignment;
    match &subject.content {
        Content::List(..) if is_whole && subject.route == Route::Indirect => false,
        Content::Unset => true,
        Content::Text(text) => text.is_empty(),
        Content::List(join, items) => {
            let (between, _) = separator(*join, Maker::plain(items), output.mode, output.scope());
            (items.len() == 1 || between.is_empty()) && items.iter().all(<[u8]>::is_empty)
        }
    }
}

/// Expands the word in place of the parameter.
#[inline]
fn operand<'v, H: Host<'v> + ?Sized>(word: &Word<'_>, output: &mut Output<'_, H>) -> Result<Shape> {
    if let Some(text) = word.as_literal() {
        return output.text(text);
    }
    let purpose = match output.mode.purpose {
        Purpose::Fields => Purpose::Operand,
        other => other,
    };
    let mode = Mode::new(output.mode.quoting, purpose);
    if mode != Mode::new(Quoting::Unquoted, Purpose::Operand) {
        output.host.expand(word, mode, output.text)?;
        return Ok(Shape::Text);
    }
    let mut text = TaggedText::new();
    let shape = output.host.expand(word, mode, &mut text)?;
    if shape == Shape::List && output.scope().ifs().first().is_some_and(|&first| first != b' ') {
        text = join_with_spaces(&output.host.split(&text)?);
    }
    output.text.append(&text);
    Ok(Shape::Text)
}

/// Bash splits an unquoted `$@` inside the operand, and hands the fields on as one text.
fn join_with_spaces(fields: &[TaggedText]) -> TaggedText {
    let mut joined = TaggedText::new();
    for (position, field) in fields.iter().enumerate() {
        if position > 0 {
            joined.push(b" ", Origin::Expanded);
        }
        joined.append(field);
    }
    joined
}

fn assign_default<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    word: &Word<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let mut text = TaggedText::new();
    output.host.expand(word, Mode::new(output.mode.quoting, Purpose::Assignment), &mut text)?;
    let stored = assign_to(subject, text.into_bytes(), output.host)?;
    output.text(&stored)
}

#[cold]
fn required<'v>(
    subject: &Subject<'_, 'v>,
    word: &Word<'_>,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<Error> {
    let mut text = TaggedText::new();
    host.expand(word, Mode::new(Quoting::Unquoted, Purpose::Single), &mut text)?;
    let message = match text.as_bytes() {
        [] if subject.content.is_unset() => format!("{subject} is not set"),
        [] => format!("{subject} is empty"),
        reason => format!("{subject}: {}", String::from_utf8_lossy(reason)),
    };
    Ok(Error::new(ErrorKind::Unset, message).with_help(format!("give {subject} a value")))
}
