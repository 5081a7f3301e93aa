//! `${x-word}`, `${x=word}`, `${x?word}` and `${x+word}`.

use shword_word::ast::{Access, Condition, Join, Missing, Parameter, Word};
use shword_word::{
    Error, ErrorKind, Host, Mode, Origin, Purpose, Quoting, Result, Shape, TaggedText,
};

use crate::assign::assign_to;
use crate::indirect::indirect;
use crate::output::{ListKind, Output, joins_without_spaces, plain_text, separator};
use crate::resolve::resolve;
use crate::subject::{Content, Items, Route, Subject};

#[inline]
pub(crate) fn expand<'v, H: Host<'v> + ?Sized>(
    subject: Subject<'_, 'v>,
    parameter: &Parameter<'_>,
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
        (Condition::Assign, true) => assign_default(&subject, parameter, word, output),
        (Condition::Require, true) => Err(required(&subject, word, output.host)?),
        _ => output.plain(content),
    }
}

/// Whether `${x:-word}` takes `subject` for empty. A list is if its items would join to nothing,
/// unless bash has quoted them on the way: with `set -- ''`, `${@:-d}` is `d`, but `v=${@:-d}`
/// assigns nothing.
#[inline]
pub(crate) fn is_empty<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, '_>,
    output: &mut Output<'_, H>,
) -> bool {
    let mode = output.mode;
    let (join, items) = match &subject.content {
        Content::Unset => return true,
        Content::Text(text) => return text.is_empty(),
        Content::List(join, items) => (*join, items),
    };
    let has_quoted_items = match items {
        _ if mode.is_quoted() => subject.route == Route::Indirect,
        _ if !mode.is_assigned() => output.protects_items(join, ListKind::plain(items)),
        Items::Args(_) => join == Join::At || !output.scope().ifs().is_empty(),
        Items::Elements(value) => value.is_indexed() || value.is_associative(),
    };
    let (between, _) = separator(join, ListKind::plain(items), mode, output.scope());
    !has_quoted_items
        && (items.len() == 1 || between.is_empty())
        && items.iter().inspect(|_| output.scope().owe(8)).all(<[u8]>::is_empty)
}

/// Expands the word in place of the parameter.
#[inline]
fn operand<'v, H: Host<'v> + ?Sized>(word: &Word<'_>, output: &mut Output<'_, H>) -> Result<Shape> {
    let is_template = output.mode.purpose == Purpose::Template;
    if let Some(text) = plain_text(word, output.host).filter(|_| !is_template) {
        return output.text(text);
    }
    let purpose = match output.mode.purpose {
        Purpose::Fields => Purpose::Operand,
        Purpose::Single if !output.mode.is_quoted() => Purpose::Operand,
        Purpose::Assignment => Purpose::AssignedOperand,
        other => other,
    };
    let mode = Mode::new(output.mode.quoting, purpose);
    if mode.is_quoted() || mode.is_assigned() {
        let start = output.text.as_bytes().len();
        let shape = output.host.expand(word, mode, output.text)?;
        if shape != Shape::Text && output.text.as_bytes().len() == start {
            output.keep_empty_field();
        }
        return Ok(shape);
    }
    let mut text = TaggedText::new();
    let shape = output.host.expand(word, mode, &mut text)?;
    if purpose == Purpose::QuotedPattern {
        text = text.retagged(Origin::Literal, Origin::Expanded);
    }
    let outer = shape_outside(shape, &text);
    let text = rejoin_lists(text, shape, purpose, output.host)?;
    output.text.append(&text);
    Ok(if shape != Shape::Text && text.has(Origin::Break) { Shape::QuotedList } else { outer })
}

/// Whether an unquoted operand counts as a list in the word around it. `${u-"$@"}` with no
/// arguments does not.
fn shape_outside(shape: Shape, text: &TaggedText) -> Shape {
    match shape {
        Shape::QuotedList if !text.has(Origin::Quoted) => Shape::Text,
        _ => shape.min(Shape::List),
    }
}

/// Splits `text`, an operand or a pattern, if its `shape` says that it holds a list, and joins the
/// fields again with spaces, as bash does. With `set -- x` and `v='a  b'`, the pattern of
/// `${s#"$@"$v}` is `xa b`, with one space.
///
/// It fails if splitting passes a limit.
#[inline]
pub fn rejoin_lists<'v>(
    text: TaggedText,
    shape: Shape,
    purpose: Purpose,
    host: &mut (impl Host<'v> + ?Sized),
) -> Result<TaggedText> {
    let gap = match shape {
        Shape::Text => return Ok(text),
        _ if shape == Shape::QuotedList || purpose == Purpose::QuotedPattern => {
            if !text.has(Origin::Expanded) {
                return Ok(text);
            }
            Origin::Break
        }
        Shape::List if !text.is_empty() && joins_without_spaces(host.scope()) => Origin::Expanded,
        _ => return Ok(text),
    };
    let mut joined = TaggedText::new();
    joined.append_fields(&host.split(&text)?, gap);
    if joined.is_empty() && gap == Origin::Expanded {
        joined.push(b"", Origin::Quoted);
    }
    Ok(joined)
}

fn assign_default<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    parameter: &Parameter<'_>,
    word: &Word<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let is_template = output.mode.purpose == Purpose::Template;
    let purpose = if is_template { Purpose::Template } else { Purpose::Assignment };
    let mode = Mode::new(output.mode.quoting, purpose);
    let mut text = TaggedText::new();
    let shape = output.host.expand(word, mode, &mut text)?;
    let shape = if mode.is_quoted() { shape } else { shape_outside(shape, &text) };
    // Bash evaluates the subscript a second time: with `i=0`, `${a[i++]:=x}` assigns to `a[1]`.
    let again = match parameter.access {
        _ if subject.key.is_none() || subject.route == Route::Indirect => None,
        Access::Indirect => Some(indirect(&parameter.reference, output.host)?),
        _ => Some(resolve(&parameter.reference, output.host)?),
    };
    let target = again.as_ref().unwrap_or(subject);
    let stored = assign_to(target, text.as_bytes().to_vec(), output.host)?;
    output.keep_empty_field();
    // The default is the template's own text, unless an attribute such as `-u` has changed it.
    if is_template && stored == text.as_bytes() {
        output.text.append(&text);
        return Ok(shape);
    }
    output.text(&stored).map(|_| shape)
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
