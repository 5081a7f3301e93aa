use std::fmt;

use shword_word::{Origin, TaggedText};

use crate::glyph;

const MOST_BYTES: usize = 160;

/// The start of a text: all of it, unless it is longer than 160 bytes.
///
/// It prints between `‹` and `›`, with whitespace visible and nothing that a terminal would obey.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The bytes that are kept, with their origins.
    pub text: TaggedText,
    /// How many more there are.
    pub omitted: usize,
}

impl Excerpt {
    /// The start of `text`.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        Self::of_runs([(text, Origin::Literal)].into_iter(), text.len())
    }

    pub(crate) fn of_tagged(text: &TaggedText) -> Self {
        Self::of_runs(text.runs(), text.as_bytes().len())
    }

    /// The start of `runs`, which have `len` bytes together.
    pub(crate) fn of_runs<'t>(runs: impl Iterator<Item = (&'t [u8], Origin)>, len: usize) -> Self {
        let mut text = TaggedText::new();
        // Runs can be empty, so their number needs a bound of its own.
        for (bytes, origin) in runs.take(2 * MOST_BYTES) {
            let kept = start_of(bytes, MOST_BYTES - text.as_bytes().len());
            text.push(kept, origin);
            if kept.len() < bytes.len() {
                break;
            }
        }
        Self { omitted: len - text.as_bytes().len(), text }
    }
}

/// At most `most` bytes of `bytes`, without half a character at the end.
fn start_of(bytes: &[u8], most: usize) -> &[u8] {
    let is_boundary = |&end: &usize| bytes.get(end).is_none_or(|byte| byte & 0xc0 != 0x80);
    let end = (most.saturating_sub(3)..=most).rfind(is_boundary).unwrap_or(most);
    &bytes[..end.min(bytes.len())]
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        glyph::bracketed(self).iter().try_for_each(|glyph| f.write_str(&glyph.text))
    }
}
