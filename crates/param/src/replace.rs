//! `${x/pattern/replacement}`.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use shword_pattern::{Anchor, Metered};
use shword_word::ast::{End, Occurrence, Word};
use shword_word::{
    Host, Limit, Mode, Origin, Purpose, Quoting, Result, Scope, Shape, ShellOption, TaggedText,
};

use crate::condition::rejoin_lists;
use crate::output::{ListKind, Output, plain_text};
use crate::patterns::{Compiled, compile};
use crate::subject::Content;

pub(crate) fn expand<'v, H: Host<'v> + ?Sized>(
    content: &Content<'v>,
    occurrence: Occurrence,
    pattern: &Word<'_>,
    replacement: &Word<'_>,
    output: &mut Output<'_, H>,
) -> Result<Shape> {
    let pattern = compile(pattern, occurrence.into(), output)?;
    let replacement = Replacement::of(replacement, output.mode.purpose, output.host)?;
    output.each(content, ListKind::Rewrite, |text: &[u8], host: &mut H, buffer: &mut Vec<u8>| {
        replace(text, &pattern, occurrence, &replacement, host.scope(), buffer)
    })
}

pub(crate) fn replace(
    text: &[u8],
    pattern: &Compiled<'_>,
    occurrence: Occurrence,
    replacement: &Replacement<'_>,
    scope: &mut Scope<'_>,
    buffer: &mut Vec<u8>,
) -> Result<()> {
    let room = usize::try_from(scope.budget().left(Limit::Bytes)).unwrap_or(usize::MAX);
    // What the result takes if the rest of the text has no match.
    let mut size = text.len();
    let mut copied = 0;
    let mut ampersands = 0_usize;
    buffer.reserve(text.len().min(room));
    pattern.search(scope, |search| {
        for_each_match(search, text, pattern, |found| {
            size = (size - found.len()).saturating_add(replacement.len_for(found.len()));
            ampersands += replacement.ampersands.len();
            if size.max(ampersands) > room {
                return ControlFlow::Break(());
            }
            buffer.extend_from_slice(&text[copied..found.start]);
            copied = found.end;
            replacement.write(&text[found], buffer);
            match occurrence {
                Occurrence::First => ControlFlow::Break(()),
                Occurrence::Every => ControlFlow::Continue(()),
            }
        })
    })?;
    scope.budget().spend(Limit::Bytes, size.max(ampersands))?;
    buffer.extend_from_slice(&text[copied..]);
    Ok(())
}

#[inline]
fn for_each_match(
    search: &mut Metered<'_>,
    text: &[u8],
    pattern: &Compiled<'_>,
    mut visit: impl FnMut(Range<usize>) -> ControlFlow<()>,
) -> Result<(), shword_pattern::Error> {
    let anchor = match pattern.anchor {
        None => return search.for_each_match(text, visit),
        Some(End::Prefix) => Anchor::Start,
        Some(End::Suffix) => Anchor::End,
    };
    let _ = search.find_at(text, anchor)?.map(&mut visit);
    Ok(())
}

/// What to put in the place of a match.
pub(crate) struct Replacement<'w> {
    text: Cow<'w, [u8]>,
    /// The offsets in `text` at which an `&` stood, where the match itself goes.
    ampersands: Vec<usize>,
}

impl<'w> Replacement<'w> {
    /// `text`, in which nothing stands for the match.
    pub(crate) fn plain(text: impl Into<Cow<'w, [u8]>>) -> Self {
        Self { text: text.into(), ampersands: Vec::new() }
    }

    fn of<'v>(
        word: &'w Word<'_>,
        outer: Purpose,
        host: &mut (impl Host<'v> + ?Sized),
    ) -> Result<Self> {
        if let Some(text) = plain_text(word, host).filter(|text| !text.contains(&b'&')) {
            return Ok(Self::plain(text));
        }
        let mut tagged = TaggedText::new();
        // With `patsub_replacement` off, bash splits a `$@` here: with `set -- 'a  b'` and `x=_`,
        // `"${x/_/$@}"` is `a b`, with one space.
        let has_ampersands = host.scope().has(ShellOption::PatsubReplacement);
        let splits = !has_ampersands && !word.may_have_star_list();
        let purpose = match outer {
            _ if splits => Purpose::Fields,
            Purpose::QuotedPattern => outer,
            _ => Purpose::Single,
        };
        let shape = match host.expand(word, Mode::new(Quoting::Unquoted, purpose), &mut tagged)? {
            Shape::List if splits => Shape::QuotedList,
            shape => shape,
        };
        let tagged = rejoin_lists(tagged, shape, purpose, host)?;
        let is_special = |byte| tagged.as_bytes().contains(byte);
        if !has_ampersands || !b"&\\".iter().any(is_special) {
            return Ok(Self::plain(tagged.into_bytes()));
        }
        host.scope().budget().spend(Limit::Work, tagged.as_bytes().len() * 16)?;
        Ok(Self::with_ampersands(&tagged))
    }

    /// Bash quotes an `&` by putting a backslash before it, which a value that ends in one then
    /// escapes. With `x=abc` and `r='\'`, `${x/b/$r"&"}` is `a\bc`.
    fn with_ampersands(tagged: &TaggedText) -> Self {
        let is_special = |byte: &u8| matches!(byte, b'&' | b'\\');
        let escaped = tagged.runs().flat_map(|(bytes, origin)| {
            bytes.iter().flat_map(move |byte| {
                let escape = (origin == Origin::Quoted && is_special(byte)).then_some(b'\\');
                escape.into_iter().chain([*byte])
            })
        });
        let mut text = Vec::new();
        let mut ampersands = Vec::new();
        let mut bytes = escaped.peekable();
        while let Some(byte) = bytes.next() {
            match byte {
                b'&' => ampersands.push(text.len()),
                b'\\' => text.push(bytes.next_if(is_special).unwrap_or(byte)),
                _ => text.push(byte),
            }
        }
        Self { text: Cow::Owned(text), ampersands }
    }

    #[inline]
    fn len_for(&self, match_len: usize) -> usize {
        self.text.len().saturating_add(self.ampersands.len().saturating_mul(match_len))
    }

    #[inline]
    fn write(&self, matched: &[u8], buffer: &mut Vec<u8>) {
        let mut written = 0;
        for &offset in &self.ampersands {
            buffer.extend_from_slice(&self.text[written..offset]);
            buffer.extend_from_slice(matched);
            written = offset;
        }
        match self.text[written..] {
            [] => {}
            [byte] => buffer.push(byte),
            ref rest => buffer.extend_from_slice(rest),
        }
    }
}
