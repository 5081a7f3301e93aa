//! The short path, for text in which no stage has to know of another: plain text, quotes, a
//! leading `~/`, simple parameters and plain arithmetic, with nothing to split or glob.
//!
//! It builds no tree and tags no bytes. It has no effects and no errors either: at anything else
//! it gives `None`, and the walk starts from the beginning.

mod direct;
mod metered;
mod program;
mod surroundings;
#[cfg(test)]
mod tests;
mod write;

use std::borrow::Cow;

use shword_syntax::token::{Region, Tokens};
use shword_word::Fields;

use crate::Context;
use crate::utf8::{as_str, into_string};
pub use metered::expand_simple;
pub(crate) use program::Program;
pub(crate) use surroundings::{FromEnvironment, Prepared, Surroundings};
use write::{Writer, size_within};

/// The room that a result gets beyond the length of its text, so that most are allocated once.
const EXTRA_CAPACITY: usize = 112;

/// How deep defaults may nest. It is far below the `depth` of the tightest limits.
const DEEPEST_NESTING: usize = 6;

/// Whether a result would go on to be split and globbed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Protection {
    Protected,
    Exposed,
}

/// The fields of `text`, which is read and expanded in one pass.
#[inline]
pub(crate) fn fields(world: &impl Surroundings, context: Context, text: &[u8]) -> Option<Fields> {
    match context.rules().short_path? {
        Region::Argument => arguments(world, text),
        _ => Some(Fields::from_one(single_field(world, context, Tokens::new(text))?.into_owned())),
    }
}

fn arguments(world: &impl Surroundings, text: &[u8]) -> Option<Fields> {
    let mut writer = Writer::new(world, text.len())?;
    let mut fields = Fields::with_capacity(0, text.len() + EXTRA_CAPACITY);
    write_arguments(&mut writer, text, &mut fields)?;
    Some(fields)
}

#[inline(always)]
fn write_arguments(
    writer: &mut Writer<'_, impl Surroundings>,
    text: &[u8],
    fields: &mut Fields,
) -> Option<()> {
    let mut tokens = Tokens::new(text);
    while tokens.begin_argument() {
        fields.write(|out| writer.whole_word(&mut tokens, Region::Argument, out))?;
    }
    Some(())
}

/// The arguments in `text` as strings. One that is plain text is copied straight from there.
#[inline(always)]
pub(crate) fn strings(world: &impl Surroundings, text: &[u8]) -> Option<Vec<String>> {
    let text = as_str(text)?;
    let mut writer = Writer::new(world, text.len())?;
    let mut tokens = Tokens::of_str(text);
    // Most arguments are longer than this, so the list seldom has to grow.
    let mut strings = Vec::with_capacity(text.len().min(160) / 4 + 2);
    while tokens.begin_argument() {
        let start = tokens.offset();
        let has_home = tokens.take_home(Region::Argument)?;
        let plain = tokens.plain(Region::Argument);
        if !has_home && tokens.end_argument() {
            strings.push(text.get(start..start + plain.len())?.to_owned());
            continue;
        }
        let mut field = Vec::with_capacity((text.len() - start).min(EXTRA_CAPACITY));
        writer.word(has_home, plain, &mut tokens, Region::Argument, &mut field)?;
        strings.push(into_string(field).ok()?);
    }
    Some(strings)
}

/// `text` as a config value.
#[inline(always)]
pub(crate) fn value(world: &impl Surroundings, text: &str) -> Option<String> {
    string(world, Context::Value, text)
}

/// Whether `text` is a config value in which surely nothing expands.
#[inline(always)]
pub(crate) fn is_plain_value(world: &impl Surroundings, text: &str) -> bool {
    let mut tokens = Tokens::of_str(text);
    tokens.take_home(Region::Value) == Some(false)
        && tokens.plain(Region::Value).len() == text.len()
        && world.limits().is_some()
}

/// Appends `text` as a config value to `out`.
#[inline(always)]
pub(crate) fn write_value(world: &impl Surroundings, text: &str, out: &mut Vec<u8>) -> Option<()> {
    out.reserve(text.len() + EXTRA_CAPACITY);
    Writer::new(world, text.len())?.whole_word(&mut Tokens::of_str(text), Region::Value, out)
}

/// `text` as the right side of an assignment.
#[inline(always)]
pub(crate) fn assignment(world: &impl Surroundings, text: &[u8]) -> Option<String> {
    string(world, Context::Assignment, as_str(text)?)
}

#[inline(always)]
fn string(world: &impl Surroundings, context: Context, text: &str) -> Option<String> {
    match single_field(world, context, Tokens::of_str(text))? {
        Cow::Borrowed(_) => Some(text.to_owned()),
        Cow::Owned(field) => into_string(field).ok(),
    }
}

/// The one field of a text, in a context that does not split. It is borrowed if nothing expands.
#[inline(always)]
fn single_field<'t>(
    world: &impl Surroundings,
    context: Context,
    tokens: Tokens<'t>,
) -> Option<Cow<'t, [u8]>> {
    // Each arm gets a loop of its own, in which the region is a constant.
    match context.rules().short_path? {
        Region::Value => in_region(world, Region::Value, tokens),
        Region::Unquoted => in_region(world, Region::Unquoted, tokens),
        Region::HereDoc => in_region(world, Region::HereDoc, tokens),
        _ => None,
    }
}

#[inline(always)]
fn in_region<'t>(
    world: &impl Surroundings,
    region: Region,
    mut tokens: Tokens<'t>,
) -> Option<Cow<'t, [u8]>> {
    let text = tokens.text();
    let has_home = region != Region::HereDoc && tokens.take_home(region)?;
    let plain = tokens.plain(region);
    if plain.len() == text.len() {
        return world
            .limits()
            .and_then(|limits| size_within(limits, text.len()))
            .and(Some(text.into()));
    }
    let mut writer = Writer::new(world, text.len())?;
    let mut field = Vec::with_capacity(text.len() + EXTRA_CAPACITY);
    writer.word(has_home, plain, &mut tokens, region, &mut field)?;
    Some(Cow::Owned(field))
}
