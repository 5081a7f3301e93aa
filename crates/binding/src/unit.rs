//! shword counts bytes, and the strings of other languages do not.

use shword::{Encoding, Span};

/// What the indexes of a language's string count. A byte that is not UTF-8 is one lone surrogate
/// in both kinds of string, and so counts as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Python's `bytes`.
    Bytes,
    /// Python's `str`.
    CodePoints,
    /// JavaScript's strings, in which `😀` takes two.
    Utf16,
}

impl Unit {
    /// `span`, which counts the bytes of `text`, in this unit.
    pub fn span(self, text: &[u8], span: Span) -> [usize; 2] {
        let indexes = self.indexes(text);
        [span.start, span.end].map(|offset| indexes.of(offset))
    }

    /// Whether an index into `text` is the offset of a byte.
    pub(crate) fn counts_bytes(self, text: &[u8]) -> bool {
        self == Self::Bytes || text.is_ascii()
    }

    pub(crate) fn indexes(self, text: &[u8]) -> Indexes {
        let mut indexes = Vec::new();
        if !self.counts_bytes(text) {
            let mut index = 0;
            for character in Encoding::Utf8.chars(text) {
                indexes.extend(character.iter().map(|_| index));
                index += if self == Self::Utf16 && character.len() == 4 { 2 } else { 1 };
            }
            indexes.push(index);
        }
        Indexes(indexes)
    }
}

/// The index of each byte of a text, and of its end. It is empty if they are the offsets.
pub(crate) struct Indexes(Vec<usize>);

impl Indexes {
    pub(crate) fn of(&self, offset: usize) -> usize {
        self.0.get(offset).or(self.0.last()).copied().unwrap_or(offset)
    }
}
