//! The short path, for text in which no stage has to know of another: plain text, quotes, a
//! leading `~/`, simple parameters and plain arithmetic, with nothing to split or glob.
//!
//! It builds no tree and tags no bytes. It has no effects and no errors either: at anything else
//! it gives `None`, and the walk starts from the beginning.

mod read;
mod record;
#[cfg(test)]
mod tests;
mod write;

use shword_word::{Budget, Fields, Limit, Limits, Scope, Variables};

use crate::{Context, Expander};
use read::Reader;
pub(crate) use record::Recording;
use write::Writer;

/// With these, little is wasted before giving up, and the walk would pass no limit that is at
/// least [`Limits::tight`].
const LONGEST_TEXT: usize = 1024;
const LIMITS: Limits =
    Limits::tight().with(Limit::Bytes, 1 << 16).with(Limit::Depth, 20).with(Limit::Work, 1 << 20);

/// Enough for most results, so that the buffer is allocated once.
const FIRST_CAPACITY: usize = 160;

/// Whether a result would go on to be split and globbed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Protection {
    Protected,
    Exposed,
}

/// Takes the parts of a field, from left to right.
trait Sink {
    fn text(&mut self, text: &[u8]);
    fn home(&mut self) -> Option<()>;
    /// Takes the parameter that `text` begins with, and gives its length.
    fn parameter(&mut self, text: &str, protection: Protection) -> Option<usize>;
    fn arithmetic(&mut self, expression: &str, protection: Protection) -> Option<()>;
}

/// The fields of `text`, which is read and expanded in one pass.
#[inline]
pub(crate) fn fields(expander: &Expander<'_>, context: Context, text: &[u8]) -> Option<Fields> {
    if context != Context::Words {
        return single_field(expander, context, text).map(Fields::from_one);
    }
    words(expander, text)
}

fn words(expander: &Expander<'_>, text: &[u8]) -> Option<Fields> {
    let (mut reader, variables) =
        (Reader::new(Context::Words, text)?, expander.current_variables());
    (is_allowed(expander) && variables.is_fixed()).then_some(())?;
    let scope = &mut scope(expander, variables);
    let mut fields = Fields::with_capacity(0, FIRST_CAPACITY);
    while reader.has_word() {
        fields.write(|buffer| reader.field(&mut Writer { scope, buffer }))?;
    }
    Some(fields)
}

/// The one field of `text`, in a context that does not split.
pub(crate) fn single_field(
    expander: &Expander<'_>,
    context: Context,
    text: &[u8],
) -> Option<Vec<u8>> {
    let (mut reader, variables) = (Reader::new(context, text)?, expander.current_variables());
    (is_allowed(expander) && variables.is_fixed()).then_some(())?;
    let mut field = Vec::with_capacity(FIRST_CAPACITY);
    reader.field(&mut Writer { scope: &mut scope(expander, variables), buffer: &mut field })?;
    Some(field)
}

#[inline]
fn is_allowed(expander: &Expander<'_>) -> bool {
    let is_roomy = |limit| expander.settings.limits.get(limit) >= Limits::tight().get(limit);
    expander.pipeline.is_bash()
        && expander.unset == crate::Unset::Expand
        && [Limit::Fields, Limit::Bytes, Limit::Depth, Limit::Work].into_iter().all(is_roomy)
}

#[inline(always)]
fn scope<'e>(expander: &'e Expander<'_>, variables: &'e dyn Variables) -> Scope<'e> {
    Scope::with_budget(variables, &expander.settings, Budget::new(LIMITS))
}
