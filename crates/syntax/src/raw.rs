use std::borrow::Cow;
use std::ops::Range;

use shword_word::Span;

/// A change that reading makes to the text.
#[derive(Debug)]
pub(crate) struct Edit {
    pub(crate) range: Range<usize>,
    pub(crate) replacement: Vec<u8>,
}

impl Edit {
    pub(crate) fn remove(range: Range<usize>) -> Self {
        Self { range, replacement: Vec::new() }
    }
}

/// A word as the shell has read it: its quotes are still there, but its line continuations are
/// gone and its `$'…'` are decoded. This is the text in which braces expand.
#[derive(Clone, Debug)]
pub struct RawWord<'a> {
    text: Cow<'a, [u8]>,
    span: Span,
    /// For each edit, where its replacement is in `text` and what it replaced in the source.
    edits: Vec<(Span, Span)>,
}

impl<'a> RawWord<'a> {
    /// The part `range` of `source` after `edits`, which are in order and inside it.
    #[inline]
    pub(crate) fn new(source: &'a [u8], range: Range<usize>, edits: &[Edit]) -> Self {
        let span = Span::from(range.clone());
        if edits.is_empty() {
            return Self { text: Cow::Borrowed(&source[range]), span, edits: Vec::new() };
        }
        let mut text = Vec::with_capacity(range.len());
        let mut placed = Vec::with_capacity(edits.len());
        let mut copied = range.start;
        for edit in edits {
            text.extend_from_slice(&source[copied..edit.range.start]);
            let start = text.len();
            text.extend_from_slice(&edit.replacement);
            placed.push((Span::new(start, text.len()), edit.range.clone().into()));
            copied = edit.range.end;
        }
        text.extend_from_slice(&source[copied..range.end]);
        Self { text: Cow::Owned(text), span, edits: placed }
    }

    /// The text.
    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The text, if reading left it as it is in the source.
    #[inline]
    pub fn as_written(&self) -> Option<&'a [u8]> {
        match self.text {
            Cow::Borrowed(text) if self.edits.is_empty() => Some(text),
            _ => None,
        }
    }

    /// Where the word is in the source.
    #[inline]
    pub fn span(&self) -> Span {
        self.span
    }

    /// Where `part` of the [text](Self::text) is in the source.
    pub fn source_span(&self, part: Span) -> Span {
        part.traced(|offset| self.source_of(offset))
    }

    /// What the byte at `offset` came from.
    fn source_of(&self, offset: usize) -> Span {
        let edits_before = self.edits.partition_point(|(new, _)| new.start <= offset);
        let start = match self.edits[..edits_before].last() {
            Some((new, old)) if offset < new.end => return *old,
            Some((new, old)) => old.end + (offset - new.end),
            None => self.span.start + offset,
        };
        Span::new(start, start + 1)
    }

    /// The inside of a word such as `{name}`, whose first and last bytes are as they are written.
    pub(crate) fn without_first_and_last_byte(&self) -> Self {
        let inside = 1..self.text.len() - 1;
        let text = match &self.text {
            Cow::Borrowed(text) => Cow::Borrowed(&text[inside]),
            Cow::Owned(text) => Cow::Owned(text[inside].to_vec()),
        };
        let shifted = |&(new, old): &(Span, Span)| (Span::new(new.start - 1, new.end - 1), old);
        let span = Span::new(self.span.start + 1, self.span.end - 1);
        Self { text, span, edits: self.edits.iter().map(shifted).collect() }
    }

    /// This word with text of its own.
    pub fn into_owned(self) -> RawWord<'static> {
        RawWord { text: Cow::Owned(self.text.into_owned()), span: self.span, edits: self.edits }
    }
}
