use std::collections::BTreeSet;
use std::convert::Infallible;
use std::fmt;
use std::ops::Range;

use shword_word::{
    Budget, DEFAULT_IFS, Encoding, Error, Fields, Limit, Origin, Result, Scope, TaggedText,
};

use crate::splitter::Splitter;

/// How many bytes are looked through at once.
const BLOCK: usize = u64::BITS as usize;

/// What a character does to a field. The lowest bit is set for all but text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Text = 0,
    WhiteSpace = 1,
    Delimiter = 3,
    /// A byte that may begin a delimiter of several bytes.
    Wide = 5,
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

    /// The separators that are in force in `scope`. The only error is that of the `work` limit.
    #[inline]
    pub fn of(scope: &mut Scope<'_>) -> Result<Self> {
        let value = scope.ifs();
        // Characters outside ASCII go into a set.
        let work_per_byte = if value.is_ascii() { 4 } else { 100 };
        scope.budget().spend(Limit::Work, value.len().saturating_mul(work_per_byte))?;
        Ok(Self::with_encoding(&value, scope.settings().locale.encoding()))
    }

    /// The fields of `text`, as if it were the value of an unquoted variable.
    pub fn split_bytes(&self, text: impl AsRef<[u8]>) -> Fields {
        let text = TaggedText::with_run(text, Origin::Expanded);
        let mut fields = Fields::new();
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

    /// Like [`split`](Self::split), and fails if the fields would pass the `bytes` limit.
    pub fn split_within(&self, text: &TaggedText, budget: &mut Budget) -> Result<Vec<TaggedText>> {
        let mut fields = Vec::new();
        self.for_each_field(text, |range| {
            budget.spend(Limit::Bytes, 2 * size_of::<TaggedText>())?;
            fields.push(text.field(range));
            Ok::<(), Error>(())
        })?;
        Ok(fields)
    }

    /// Appends the fields of `text` to `fields`, and fails if they pass the `fields` limit.
    // As a function of its own, its loop keeps its state in registers.
    #[inline(never)]
    pub fn split_into(
        &self,
        text: &TaggedText,
        fields: &mut Fields,
        budget: &mut Budget,
    ) -> Result<()> {
        let bytes = text.as_bytes();
        self.for_each_field(
            text,
            #[inline(always)]
            |range| {
                fields.push_part(bytes, range);
                budget.spend(Limit::Fields, 1)
            },
        )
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
    pub(crate) fn leading_separator_len(&self, text: &[u8]) -> usize {
        let is_white = |byte: &&u8| self.classes[usize::from(**byte)] == Class::WhiteSpace;
        let white = text.iter().take_while(is_white).count();
        match (0 < white && white < text.len()).then(|| self.classify(&text[white..])) {
            Some((Class::Delimiter, len)) => white + len,
            _ => white,
        }
    }

    /// The offsets of the bytes of `text` that may be more than part of a field.
    ///
    /// They are found a block at a time with no branch, since the processor would guess wrong at
    /// the end of nearly every field.
    #[inline]
    pub(crate) fn specials(&self, text: &[u8]) -> impl Iterator<Item = usize> {
        let mut blocks = text.chunks(BLOCK).enumerate();
        let mut start = 0;
        let mut bits = 0;
        std::iter::from_fn(move || {
            while bits == 0 {
                let (number, block) = blocks.next()?;
                (start, bits) = (number * BLOCK, self.special_bits(block));
            }
            let offset = start + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(offset)
        })
    }

    /// A bit for each byte of `block`, lowest first.
    #[inline(never)]
    fn special_bits(&self, block: &[u8]) -> u64 {
        let bit = |byte: u8| u64::from(self.classes[usize::from(byte)] as u8 & 1);
        let bits_of = |bytes: &[u8]| bytes.iter().rfold(0, |bits, &byte| bits * 2 + bit(byte));
        // With a known length, the loop is unrolled.
        <&[u8; BLOCK]>::try_from(block).map_or_else(|_| bits_of(block), |whole| bits_of(whole))
    }

    /// The class and the length of the first character of `text`.
    #[inline]
    pub(crate) fn classify(&self, text: &[u8]) -> (Class, usize) {
        match self.classes[usize::from(text[0])] {
            Class::Wide => self.classify_wide(text),
            class => (class, 1),
        }
    }

    #[cold]
    fn classify_wide(&self, text: &[u8]) -> (Class, usize) {
        let len = Encoding::Utf8.char_len(text);
        (if self.wide.contains(&text[..len]) { Class::Delimiter } else { Class::Text }, len)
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
