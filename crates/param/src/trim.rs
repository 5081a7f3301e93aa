//! `${x#pattern}` and `${x%pattern}`.

use shword_word::ast::{End, Extent, Join, Word};
use shword_word::{Host, Quoting, Result, Scope, Shape};

use crate::condition::is_empty;
use crate::output::{ListKind, Output, copy};
use crate::patterns::{Compiled, Role, compile};
use crate::subject::{Content, Items, Subject};

pub(crate) fn expand<'v, H: Host<'v> + ?Sized>(
    subject: &Subject<'_, 'v>,
    end: End,
    extent: Extent,
    pattern: &Word<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let content = &subject.content;
    let is_quoted = match content {
        Content::List(Join::Star, Items::Args(_)) => output.mode.quoting == Quoting::Double,
        _ => output.mode.is_quoted(),
    };
    let kind = match content {
        Content::Text(text) if text.is_empty() => return Ok(Shape::Text),
        _ if extent == Extent::Shortest && pattern.segments.is_empty() => {
            return output.plain(content);
        }
        Content::List(..) if !is_quoted && is_empty(subject, output) => {
            return output.plain(content);
        }
        _ if subject.is_indirect_args() => ListKind::IndirectArgs,
        Content::List(_, Items::Args(_)) => ListKind::TrimOfArgs,
        _ => ListKind::TrimOfElements,
    };
    let pattern = compile(pattern, Role::Trim, output)?;
    output.each(content, kind, |text: &[u8], host: &mut H, buffer: &mut Vec<u8>| {
        copy(trimmed(text, end, extent, &pattern, host.scope())?, host, buffer)
    })
}

/// What is left of `text` without the match at its `end`.
#[inline]
pub(crate) fn trimmed<'t>(
    text: &'t [u8],
    end: End,
    extent: Extent,
    pattern: &Compiled<'_>,
    scope: &mut Scope<'_>,
) -> Result<&'t [u8]> {
    let extent = match extent {
        Extent::Shortest => shword_pattern::Extent::Shortest,
        Extent::Longest => shword_pattern::Extent::Longest,
    };
    pattern.search(scope, |search| {
        Ok(match end {
            End::Prefix => &text[search.prefix(text, extent)?.unwrap_or(0)..],
            End::Suffix => &text[..search.suffix(text, extent)?.unwrap_or(text.len())],
        })
    })
}
