use std::fmt;

use shword_word::{Origin, Span, TaggedText};

use crate::glyph;

pub(crate) const MOST_BYTES: usize = 160;

/// The start of a text: all of it, unless it is longer than 160 bytes.
///
/// It prints between `‹` and `›`, with whitespace visible and nothing that a terminal would obey.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The bytes that are kept, with their origins.
    pub text: TaggedText,
    /// How many more there are.
    pub omitted: usize,
    /// For each stretch of the text, where it ends and what it was written as.
    pub(crate) places: Vec<(usize, Span)>,
}

/// Bytes of an [`Excerpt`] that came the same way from the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece<'t> {
    /// The bytes. Empty quotes are a piece with none.
    pub bytes: &'t [u8],
    /// Which way they came.
    pub origin: Origin,
    /// Where they, or the substitution that made them, are written in the explained text.
    pub span: Option<Span>,
}

impl Excerpt {
    /// The start of `text`.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        Self::of_runs([(text, Origin::Literal)].into_iter(), text.len())
    }

    /// The text in pieces. In a whole word or a field they have places: `a$x` has two pieces.
    pub fn pieces(&self) -> Vec<Piece<'_>> {
        let (mut pieces, mut start) = (Vec::new(), 0);
        for (mut rest, origin) in self.text.runs() {
            loop {
                let place = self.places.iter().find(|(end, _)| *end > start);
                let len = place.map_or(rest.len(), |(end, _)| rest.len().min(end - start));
                let span = place.or(self.places.last()).map(|(_, span)| *span);
                pieces.push(Piece { bytes: &rest[..len], origin, span });
                (rest, start) = (&rest[len..], start + len);
                if rest.is_empty() {
                    break;
                }
            }
        }
        pieces
    }

    /// This excerpt, with all of it from `span`.
    pub(crate) fn at(self, span: Span) -> Self {
        Self { places: vec![(usize::MAX, span)], ..self }
    }

    /// Whether this is the start of `text`, and as long with what it leaves out.
    pub(crate) fn stands_for(&self, text: &[u8]) -> bool {
        text.strip_prefix(self.text.as_bytes()).map(<[u8]>::len) == Some(self.omitted)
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
        Self { omitted: len - text.as_bytes().len(), text, places: Vec::new() }
    }
}

/// Two excerpts are equal if their texts are, wherever they are written.
impl PartialEq for Excerpt {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.omitted == other.omitted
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
