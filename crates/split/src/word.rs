//! What bash does to a word between substituting it and splitting it.

use shword_word::ast::{Access, Name, Segment, SegmentKind, Word};
use shword_word::{Origin, Result, Scope, Settings, Shape, TaggedText};

use crate::Ifs;

/// Applies bash's two quirks to `text`, which is what `word` gave, before it is split.
///
/// - A plain `$` after the last substitution turns splitting off: with `x='a b'`, `$x$` is the
///   one field `a b$`.
/// - If the word holds a list, its [leading separator](drop_leading_separator) is dropped.
///
/// The only error is that of the `work` limit.
#[inline]
pub fn prepare_word(
    word: &Word<'_>,
    shape: Shape,
    text: &mut TaggedText,
    scope: &mut Scope<'_>,
) -> Result<()> {
    if shape != Shape::Text {
        return drop_leading_separator(text, scope);
    }
    if ends_with_plain_dollar(word, scope.settings()) {
        *text = text.retagged(Origin::Expanded, Origin::Literal);
    }
    Ok(())
}

/// Drops the white space at the start of `text`, which holds a list, with one delimiter after it.
/// With `IFS=' :'` and `$1` as ` :a`, `$1` gives an empty field and `a`, but `$@` gives only `a`.
///
/// The only error is that of the `work` limit.
pub fn drop_leading_separator(text: &mut TaggedText, scope: &mut Scope<'_>) -> Result<()> {
    let Some((first @ [b' ' | b'\t'..=b'\r', ..], Origin::Expanded)) = text.runs().next() else {
        return Ok(());
    };
    let kept = &first[Ifs::of(scope)?.leading_separator_len(first)..];
    let mut rest = TaggedText::with_run(kept, Origin::Expanded);
    text.runs().skip(1).for_each(|(bytes, origin)| rest.push(bytes, origin));
    *text = rest;
    Ok(())
}

/// Whether `text` is one field as it stands, as far as a quick look tells. `false` only means that
/// it has to be split to find out.
#[inline]
pub fn is_surely_one_field(text: &TaggedText, scope: &Scope<'_>) -> bool {
    if text.is_empty() || text.has(Origin::Break) {
        return false;
    }
    if !text.has(Origin::Expanded) {
        return true;
    }
    let ifs = scope.ifs();
    let mut expanded = text.runs().filter(|(_, origin)| *origin == Origin::Expanded);
    // On longer text the splitter's table is faster than this search.
    text.as_bytes().len() * ifs.len() <= 256
        && expanded.all(|(bytes, _)| !bytes.iter().any(|byte| ifs.contains(byte)))
}

/// Whether a plain `$`, or a `$!` that is unset, follows the last substitution of `word`.
#[inline]
fn ends_with_plain_dollar(word: &Word<'_>, settings: &Settings) -> bool {
    let is_plain_dollar = |segment: &Segment<'_>| match &segment.kind {
        SegmentKind::Parameter(it) if it.reference.name == Name::BackgroundPid => {
            Some(it.access == Access::Bare && settings.background_pid.is_none())
        }
        SegmentKind::Literal(text) => text.contains(&b'$').then_some(true),
        SegmentKind::Quoted(_) | SegmentKind::DoubleQuoted(_) => None,
        SegmentKind::Tilde(_) | SegmentKind::Process(..) => None,
        _ => Some(false),
    };
    word.segments.iter().skip(1).rev().find_map(is_plain_dollar).unwrap_or(false)
}
