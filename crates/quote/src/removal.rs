//! Quote removal.

use shword_word::ast::{SegmentKind, Word};
use shword_word::{Host, Mode, Origin, Purpose, Quoting, Result, Shape, TaggedText};

/// The text of `word` without its quotes, or `None` if it holds an expansion.
pub fn unquote(word: &Word<'_>) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    for segment in &word.segments {
        match &segment.kind {
            SegmentKind::Literal(part) | SegmentKind::Quoted(part) => text.extend_from_slice(part),
            SegmentKind::DoubleQuoted(inner) => text.extend(unquote(inner)?),
            _ => return None,
        }
    }
    Some(text)
}

/// Appends the expansion of `"…"`, whose inside is `inner`.
///
/// The quotes make a field even if nothing is in them, unless they hold a list such as `"$@"`.
/// It fails if `host` fails on the inside.
#[inline]
pub fn expand_double_quoted<'v>(
    inner: &Word<'_>,
    mode: Mode,
    host: &mut (impl Host<'v> + ?Sized),
    out: &mut TaggedText,
) -> Result<Shape> {
    let shape = match mode.purpose {
        Purpose::Fields | Purpose::Operand if inner.may_have_star_list() => {
            with_star_lists(inner, host, out)?
        }
        purpose => host.expand(inner, Mode::new(Quoting::Double, purpose), out)?,
    };
    if shape != Shape::QuotedList {
        out.push(b"", Origin::Quoted);
    }
    Ok(shape)
}

/// Bash leaves the separators of `"${*:1}"` unquoted, so a `$@` in the same quotes splits them too.
/// With `IFS=:` and `set -- x y`, `"${*:1}$@"` is the three fields `x`, `yx` and `y`.
fn with_star_lists<'v>(
    inner: &Word<'_>,
    host: &mut (impl Host<'v> + ?Sized),
    out: &mut TaggedText,
) -> Result<Shape> {
    let mut text = TaggedText::new();
    let shape = host.expand(inner, Mode::new(Quoting::Double, Purpose::BesideList), &mut text)?;
    if shape != Shape::Text && text.has(Origin::Expanded) {
        out.append_fields(&host.split(&text)?, Origin::Break);
    } else {
        out.append(&text.retagged(Origin::Expanded, Origin::Quoted));
    }
    Ok(shape)
}
