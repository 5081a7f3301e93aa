use std::collections::BTreeSet;
use std::convert::Infallible;
use std::fmt;
use std::ops::Range;

use shword_word::{DEFAULT_IFS, Encoding, Fields, Origin, TaggedText};

use crate::splitter::Splitter;

/// What a character does to a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Text,
    WhiteSpace,
    Delimiter,
    /// A byte that may begin a delimiter of several bytes.
    Wide,
}

/// A value of `IFS`, ready to split with. The default is space, tab and newline.
#[derive(Clone)]
pub struct Ifs {
    classes: [Class; 256],
    /// The delimiters outside ASCII, under UTF-8.
    wide: BTreeSet<Vec<u8>>,
}

impl Ifs {
    /// The separators in `value`, which is read as UTF-8.
    pub fn new(value: impl AsRef<[u8]>) -> Self {
        Self::with_encoding(value.as_ref(), Encoding::Utf8)
    }

    /// The separators in `value`.
    #[inline]
    pub fn with_encoding(value: &[u8], encoding: Encoding) -> Self {
        let mut ifs = Self { classes: [Class::Text; 256], wide: BTreeSet::new() };
        for character in encoding.chars(value) {
            let first = usize::from(character[0]);
            match character[0] {
                b' ' | b'\t'..=b'\r' => ifs.classes[first] = Class::WhiteSpace,
                0x80.. if encoding == Encoding::Utf8 => {
                    ifs.classes[0x80..].fill(Class::Wide);
                    ifs.wide.insert(character.to_vec());
                }
                _ => ifs.classes[first] = Class::Delimiter,
            }
        }
        ifs
    }

    /// The fields of `text`, as if it were the value of an unquoted variable.
    pub fn split_bytes(&self, text: impl AsRef<[u8]>) -> Fields {
        let (text, mut fields) = (TaggedText::with_run(text, Origin::Expanded), Fields::new());
        let Ok(()) = self.for_each_field(&text, |range| {
            fields.push(&text.as_bytes()[range]);
            Ok::<(), Infallible>(())
        });
        fields
    }

    /// The fields of `text`, each with its tags.
    pub fn split(&self, text: &TaggedText) -> Vec<TaggedText> {
        let mut fields = Vec::new();
        let Ok(()) = self.for_each_field(text, |range| {
            fields.push(text.field(range));
            Ok::<(), Infallible>(())
        });
        fields
    }

    /// Calls `visit` with the place of each field in `text`, until it fails. Nothing is copied.
    #[inline]
    pub fn for_each_field<E>(
        &self,
        text: &TaggedText,
        visit: impl FnMut(Range<usize>) -> Result<(), E>,
    ) -> Result<(), E> {
        Splitter::new(self, visit).run(text)
    }

    /// The length of the white space at the start of `text`, with one delimiter that follows it.
    #[doc(hidden)]
    pub fn gap_len(&self, text: &[u8]) -> usize {
        let is_white = |byte: &&u8| self.classes[usize::from(**byte)] == Class::WhiteSpace;
        let white = text.iter().take_while(is_white).count();
        match (0 < white && white < text.len()).then(|| self.classify(&text[white..])) {
            Some((Class::Delimiter, len)) => white + len,
            _ => white,
        }
    }

    /// How many bytes at the start of `text` are sure to be part of a field.
    #[inline]
    pub(crate) fn text_len(&self, text: &[u8]) -> usize {
        let is_special = |&byte: &u8| self.classes[usize::from(byte)] != Class::Text;
        text.iter().position(is_special).unwrap_or(text.len())
    }

    /// The class and the length of the first character of `text`.
    #[inline]
    pub(crate) fn classify(&self, text: &[u8]) -> (Class, usize) {
        match self.classes[usize::from(text[0])] {
            Class::Wide => {
                let len = Encoding::Utf8.char_len(text);
                (if self.wide.contains(&text[..len]) { Class::Delimiter } else { Class::Text }, len)
            }
            class => (class, 1),
        }
    }
}

impl Default for Ifs {
    fn default() -> Self {
        Self::new(DEFAULT_IFS)
    }
}

impl fmt::Debug for Ifs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ifs").finish_non_exhaustive()
    }
}
